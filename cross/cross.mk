# Checks that need other compilers, emulators or a fuzzer. cross/install-tools installs them.

TOOLS := $(abspath $(TARGET_DIR))/tools
STRICT_C := -std=c99 -Wall -Wextra -Wpedantic -Werror -Iinclude

.PHONY: cross-tools cross-lint firmware-test firmware-features firmware-stream firmware-profile test-platforms test-heapless test-package test-msrv
.PHONY: fuzz fuzz-build fuzz-c_calls fuzz-model_reader fuzz-wide_search fuzz-stream_calls fuzz-stream_reader FORCE

cross-tools:
	cross/install-tools

# QEMU's mps2-an386 board, which prints through semihosting.
CORTEX_M_CC := arm-none-eabi-gcc $(STRICT_C) -Os -mthumb --specs=picolibc.specs --oslib=semihost --crt0=semihost \
	-DPICOLIBC_INTEGER_PRINTF_SCANF -Wl,--gc-sections,-z,noexecstack,--defsym=__flash=0,--defsym=__ram=0x20000000 \
	-Wl,--defsym=__flash_size=4M,--defsym=__ram_size=4M,--defsym=__stack_size=32K -Tpicolibc.ld
M4F_CC := $(CORTEX_M_CC) -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16

# For qemu-user, which maps only what an image has: data is in place from the start, and the heap lies in the stack's section.
RISCV_CC := riscv64-unknown-elf-gcc $(STRICT_C) -Os -march=rv32imc -mabi=ilp32 --specs=picolibc.specs --oslib=semihost \
	--crt0=hosted -Wl,--gc-sections,-z,noexecstack,--defsym=__flash_size=4M,--defsym=__ram=0x20000000,--defsym=__ram_size=16M \
	-Wl,--defsym=__data_size=0,--defsym=__data_source_size=0 \
	-Wl,--defsym=__stack_size=8M,--defsym=__heap_end=0x207f0000,--defsym=__stack=0x20800000 -Tpicolibc.ld

# Firmware. An image and its library are named after the optional feature that they have.

FIRMWARE := $(TARGET_DIR)/firmware-images
FIRMWARE_FEATURES := paper whitening cosine haversine pool wide limits graph known mean-distance
FIRMWARE_C := examples-c/firmware/main.c examples-c/firmware/sensor.c
FIRMWARE_INPUTS := $(FIRMWARE_C) examples-c/firmware/sensor.h $(FIRMWARE)/trained_model.h include/dhc.h cross/cross.mk
LINK_FIRMWARE = $(M4F_CC) -I$(FIRMWARE) $(filter %.c %.o,$^) -Wl,-Map=$(@:.elf=.map) -o $@

firmware-test: $(addprefix $(FIRMWARE)/,host none.elf default-only.elf gauged.elf without-library.elf radar-host radar.elf)
	@cross/firmware/check $(FIRMWARE)
	@cross/firmware/check-instructions $(FIRMWARE)

firmware-features: $(patsubst %,$(FIRMWARE)/%.elf,none without-library predict-only $(FIRMWARE_FEATURES))
	@cross/firmware/check-features $(FIRMWARE)

firmware-profile: $(FIRMWARE)/sampled.elf
	@cross/firmware/profile $<

# The object file, unlike the archive, leaves memcpy and software doubles to the C toolchain, whose are smaller.
.PRECIOUS: $(FIRMWARE)/%/dhc.o
$(FIRMWARE)/%/dhc.o: FORCE
	$(CARGO) rustc -q --lib --crate-type staticlib --profile firmware --target thumbv7em-none-eabihf \
		--no-default-features --features 'capi panic-handler $(filter-out none,$*)' --target-dir $(@D) -- --emit obj=$@

$(FIRMWARE)/trained_model.h: examples-c/firmware/train.c $(wildcard examples-c/firmware/sensor.*) $(RELEASE_DIR)/lib.stamp
	@mkdir -p $(@D)
	$(CC) $(STRICT_C) $(filter %.c,$^) $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $(@D)/train
	$(@D)/train >$@.partial && mv $@.partial $@

$(FIRMWARE)/host: $(FIRMWARE_INPUTS)
	$(CC) $(STRICT_C) -I$(FIRMWARE) $(FIRMWARE_C) $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $@

$(FIRMWARE)/%.elf: $(FIRMWARE_INPUTS) $(FIRMWARE)/%/dhc.o
	$(LINK_FIRMWARE)

$(FIRMWARE)/graph.elf: LINK_FIRMWARE += -Wl,-u,dhc_fit_graph

$(FIRMWARE)/default-only.elf: $(FIRMWARE_INPUTS) $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) -DDEFAULT_SETTINGS_ONLY

GAUGED_CALLS := -Wl,--wrap=dhc_cluster,--wrap=dhc_cluster_small,--wrap=dhc_model_open,--wrap=dhc_predict
$(FIRMWARE)/gauged.elf: $(FIRMWARE_INPUTS) cross/firmware/stack_gauge.c $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) $(GAUGED_CALLS)

# These two are only measured. Calls that are left out point at main.
$(FIRMWARE)/without-library.elf: $(FIRMWARE_INPUTS)
	@$(LINK_FIRMWARE) -Wl,--defsym=dhc_cluster=main,--defsym=dhc_model_open=main,--defsym=dhc_predict=main

$(FIRMWARE)/predict-only.elf: $(FIRMWARE_INPUTS) $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) -Wl,--wrap=dhc_cluster,--defsym=__wrap_dhc_cluster=main

# The example of a stream.
STREAM_INPUTS := $(addprefix examples-c/firmware/,stream.c sensor.c sensor.h) include/dhc.h cross/cross.mk

firmware-stream: $(addprefix $(FIRMWARE)/,streaming-host streaming.elf stream.elf none.elf)
	@cross/firmware/check-stream $(FIRMWARE)

$(FIRMWARE)/streaming-host: $(STREAM_INPUTS) $(RELEASE_DIR)/lib.stamp
	@mkdir -p $(@D)
	@$(CC) $(STRICT_C) $(filter %.c,$^) $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $@

$(FIRMWARE)/streaming.elf: $(STREAM_INPUTS) $(FIRMWARE)/stream/dhc.o
	@$(LINK_FIRMWARE)

# Instruction counts. DBSCAN is compiled for speed.
RADAR_INPUTS := $(addprefix cross/firmware/,instructions.c count.h dbscan.c dbscan.h radar.c radar.h) include/dhc.h cross/cross.mk

$(FIRMWARE)/radar-host: $(RADAR_INPUTS) $(RELEASE_DIR)/lib.stamp
	@mkdir -p $(@D)
	@$(CC) $(STRICT_C) $(filter %.c,$^) $(RELEASE_DIR)/libdhc.a $(SYSTEM_LIBS) -o $@

$(FIRMWARE)/radar.elf: $(RADAR_INPUTS) $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) -O2

$(FIRMWARE)/sampled.elf: $(RADAR_INPUTS) cross/firmware/sampler.c $(FIRMWARE)/none/dhc.o
	@$(LINK_FIRMWARE) -O2 -DONLY_ROWS=256 -Wl,--wrap=dhc_cluster

# Platforms. Each prints the report of cross/probe, which must be that of this machine.

PROBE := $(TARGET_DIR)/probe
PLATFORMS := x86-64-sse2 x86-64-avx2 aarch64 powerpc cortex-m4f cortex-m0 riscv32imc wasm32
PROBE_CARGO = $(CARGO) rustc -q --release --manifest-path cross/probe/Cargo.toml --target-dir $(PROBE)
# Where the library has no instruction that traps, a panic loops for ever.
IN_TIME := timeout --verbose 600

# $(call run_c_probe,RUST_TARGET,C_COMPILER,RUNNER)
define run_c_probe
$(PROBE_CARGO) --lib --crate-type staticlib --target $(1)
@$(2) cross/probe/hosts/main.c $(PROBE)/$(1)/release/libprobe.a -o $(@:.txt=.elf)
$(IN_TIME) $(3) $(@:.txt=.elf) >$@ || { tail -n 20 $@; false; }
endef
LINUX_C := $(STRICT_C) -O2 -static -Wl,--gc-sections

test-platforms: $(PLATFORMS:%=test-platform-%)

$(addprefix test-platform-,cortex-m4f cortex-m0 riscv32imc): SKIPPED = -I '^fit approximately'
test-platform-%: $(PROBE)/host.txt $(PROBE)/%.txt
	@tail -n 1 $< | grep -qx end
	@diff -U2 $(SKIPPED) $^ >$(PROBE)/$*.diff || { head -n 40 $(PROBE)/$*.diff; false; }
	@echo "$*: the same labels, models and predictions in $$(grep -c ^fit $(PROBE)/$*.txt) fits, and the same sizes"

$(PROBE)/host.txt: FORCE
	$(call run_c_probe,$(HOST),$(CC) $(LINUX_C),)

$(PROBE)/x86-64-sse2.txt: $(PROBE)/host.txt
	$(IN_TIME) qemu-x86_64 -cpu qemu64 $(PROBE)/host.elf >$@

$(PROBE)/x86-64-avx2.txt: $(PROBE)/host.txt
	$(IN_TIME) qemu-x86_64 -cpu qemu64,+ssse3,+sse4.1,+sse4.2,+xsave,+avx,+avx2 $(PROBE)/host.elf >$@

$(PROBE)/aarch64.txt: FORCE
	$(call run_c_probe,aarch64-unknown-linux-gnu,aarch64-linux-gnu-gcc $(LINUX_C),qemu-aarch64)

# With the `sdot` kernel, as on Apple's processors. A Cortex-A53 lacks the instruction, so there the run must end in SIGILL.
$(PROBE)/aarch64-dotprod.txt: export RUSTFLAGS += -Ctarget-feature=+dotprod
$(PROBE)/aarch64-dotprod.txt: FORCE
	$(call run_c_probe,aarch64-unknown-linux-gnu,aarch64-linux-gnu-gcc $(LINUX_C),qemu-aarch64 -cpu neoverse-n1)
	@ulimit -c 0; { qemu-aarch64 -cpu cortex-a53 $(@:.txt=.elf); } >/dev/null 2>&1; \
		[ "$$(kill -l $$?)" = ILL ] || { echo "the probe ran no sdot"; false; }

# Big-endian, with a 32-bit size_t.
$(PROBE)/powerpc.txt: FORCE
	$(call run_c_probe,powerpc-unknown-linux-gnu,powerpc-linux-gnu-gcc $(LINUX_C),qemu-ppc)

$(PROBE)/cortex-m4f.txt: FORCE
	$(call run_c_probe,thumbv7em-none-eabihf,$(M4F_CC),cross/run-cortex-m)
	@arm-none-eabi-nm $(@:.txt=.elf) | grep -qi ' b probe_clusterer' || { echo "a static Clusterer is not in .bss"; false; }

# The emulated M4 runs M0 code, whose floats are all in software.
$(PROBE)/cortex-m0.txt: FORCE
	$(call run_c_probe,thumbv6m-none-eabi,$(CORTEX_M_CC) -mcpu=cortex-m0,cross/run-cortex-m)

$(PROBE)/riscv32imc.txt: FORCE
	$(PROBE_CARGO) --bin riscv --features riscv-program --target riscv32imc-unknown-none-elf
	$(IN_TIME) qemu-riscv32 $(PROBE)/riscv32imc-unknown-none-elf/release/riscv >$@

$(PROBE)/wasm32.txt: FORCE
	$(PROBE_CARGO) --lib --crate-type cdylib --target wasm32-unknown-unknown
	$(IN_TIME) node cross/probe/hosts/node.mjs $(PROBE)/wasm32-unknown-unknown/release/probe.wasm >$@

# The crate as others get it.

test-heapless:
	$(CARGO) test -p dhc-ecs --features heapless --lib clusterer
	$(CARGO) test -p dhc-ecs --features heapless --doc Clusterer

test-package:
	CARGO='$(CARGO)' cross/check-package $(abspath $(TARGET_DIR))

OLDEST_VERSION = $(shell sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
OLDEST = $(TOOLS)/rust-$(OLDEST_VERSION)/usr
WITH_OLDEST = LD_LIBRARY_PATH=$(OLDEST)/lib:$(OLDEST)/lib/$(shell $(CC) -print-multiarch) RUSTC=$(OLDEST)/bin/rustc \
	RUSTFLAGS='--sysroot $(OLDEST)' CARGO_TARGET_DIR=$(TARGET_DIR)/oldest

test-msrv:
	$(WITH_OLDEST) $(OLDEST)/bin/rustc -V | grep -F 'rustc $(OLDEST_VERSION).'
	$(WITH_OLDEST) $(CARGO) build --locked -p dhc-ecs --no-default-features
	$(WITH_OLDEST) $(CARGO) build --locked -p dhc-ecs --all-features

# The crates outside the workspace, and the library's code for other processors.
cross-lint: export CARGO_TARGET_DIR := $(TARGET_DIR)
cross-lint:
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) fmt --check --manifest-path cross/probe/Cargo.toml
	CUSTOM_LIBFUZZER_PATH=./libunused.a $(CARGO) clippy -q --manifest-path fuzz/Cargo.toml -- -D warnings
	$(CARGO) clippy -q --manifest-path cross/probe/Cargo.toml --all-features --target riscv32imc-unknown-none-elf -- -D warnings
	$(CARGO) clippy -q -p dhc-ecs --all-features --target aarch64-unknown-linux-gnu -- -D warnings
	$(CARGO) clippy -q -p dhc-ecs --no-default-features --features capi,panic-handler,heapless \
		--target thumbv7em-none-eabihf -- -D warnings

# Fuzzing, with AddressSanitizer, debug assertions and overflow checks.

FUZZ_SECONDS ?= 20
# 0 draws a new one.
FUZZ_SEED ?= 0
# `none` builds and runs faster.
FUZZ_SANITIZER ?= address
CARGO_FUZZ = PATH="$(TOOLS)/bin:$$PATH" RUSTC_BOOTSTRAP=1 $(CARGO) fuzz
FUZZ_OPTIONS = --sanitizer $(FUZZ_SANITIZER) --no-trace-compares --debug-assertions --codegen-units 16 --target-dir $(abspath $(TARGET_DIR))/fuzz

FUZZERS := fuzz-c_calls fuzz-model_reader fuzz-wide_search fuzz-stream_calls fuzz-stream_reader

fuzz: $(FUZZERS)

fuzz-build:
	$(CARGO_FUZZ) build $(FUZZ_OPTIONS)

fuzz-c_calls fuzz-stream_calls: FUZZ_LIMITS = -max_len=400 -len_control=0 -timeout=60
fuzz-model_reader fuzz-stream_reader: FUZZ_LIMITS = -timeout=60
fuzz-wide_search: FUZZ_LIMITS = -max_len=120 -len_control=0 -timeout=600 -report_slow_units=600
$(FUZZERS): fuzz-%: fuzz-build
	$(CARGO_FUZZ) run $(FUZZ_OPTIONS) $* -- $(FUZZ_LIMITS) -max_total_time=$(FUZZ_SECONDS) -seed=$(FUZZ_SEED) \
		-verbosity=0 -print_funcs=0 -print_final_stats=1
