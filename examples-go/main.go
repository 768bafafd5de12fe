// Fits a model with settings given by name, and predicts with it. Run it after `make lib`:
//
//	cd examples-go && go run .
package main

/*
#cgo CFLAGS: -I${SRCDIR}/../include
#cgo LDFLAGS: ${SRCDIR}/../target/release/libdhc.a -lm -lpthread -ldl
#include <dhc.h>
#include <stdlib.h>
*/
import "C"

import (
	"fmt"
	"log"
	"runtime"
	"unsafe"
)

func check(status C.dhc_status) {
	if status != C.DHC_OK {
		log.Fatal(C.GoString(C.dhc_status_message(status)))
	}
}

// set takes a number, or the name of a choice.
func set(config *C.dhc_config, name string, value any) error {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	var problem *C.char
	switch value := value.(type) {
	case string:
		choice := C.CString(value)
		defer C.free(unsafe.Pointer(choice))
		C.dhc_config_set_choice(config, cName, choice, &problem)
	case float64:
		C.dhc_config_set(config, cName, C.double(value), &problem)
	default:
		return fmt.Errorf("%s: give a float64 or a string", name)
	}
	if problem != nil {
		return fmt.Errorf("%s: %s", name, C.GoString(problem))
	}
	return nil
}

// A struct that is passed to C may point only to pinned memory.
func pointsOf(values []float32, dim int, pinner *runtime.Pinner) *C.dhc_points {
	pinner.Pin(&values[0])
	n := len(values) / dim
	return &C.dhc_points{struct_size: C.sizeof_dhc_points, data: unsafe.Pointer(&values[0]), n: C.size_t(n), dim: C.size_t(dim)}
}

func main() {
	var config C.dhc_config
	check(C.dhc_config_init(&config, C.sizeof_dhc_config, C.DHC_METHOD_ADAPTIVE))
	for name, value := range map[string]any{"metric": "cosine", "clusters": 2.0} {
		if err := set(&config, name, value); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(set(&config, "noise", 2.0))

	var pinner runtime.Pinner
	defer pinner.Unpin()
	points := pointsOf([]float32{1, 0, 2, 0.1, 30, 1, 40, 3, 0, 1, 0.1, 2, 1, 30, 3, 40}, 2, &pinner)

	var size C.size_t
	check(C.dhc_scratch_size(points.n, points.dim, &config, &size))
	scratch := make([]byte, size)
	pinner.Pin(&scratch[0]) // The model points into it, for as long as the model is used.
	model := C.dhc_model{struct_size: C.sizeof_dhc_model}
	check(C.dhc_fit(points, &config, unsafe.Pointer(&scratch[0]), size, &model, nil))

	labels := make([]C.int32_t, points.n)
	check(C.dhc_model_labels(&model, &labels[0], points.n))
	fmt.Println(labels)

	fresh := pointsOf([]float32{0.1, 0.5, 0.5, 0.1}, 2, &pinner)
	check(C.dhc_predict(&model, fresh, C.DHC_FAR_NEAREST, &labels[0], nil))
	fmt.Println(labels[:fresh.n])
}
