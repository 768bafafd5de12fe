/* Runs the probe wherever there is a C library, after checking the C forms of the scratch bounds. */
#include <dhc.h>
#include <stdio.h>

void probe_run(void);
size_t probe_scratch_bound(size_t rows, size_t dim);
size_t probe_tight_scratch_bound(size_t rows, size_t dim);

void probe_print(const char *text, size_t len) {
    fwrite(text, 1, len, stdout);
}

static int bound_holds(size_t n, size_t dim) {
    unsigned long long bound = DHC_SCRATCH_BOUND(n, dim), tight = DHC_TIGHT_SCRATCH_BOUND(n, dim);
    size_t size;
    dhc_status status = dhc_scratch_size(n, dim, NULL, &size);
    return probe_scratch_bound(n, dim) == (bound < SIZE_MAX ? bound : SIZE_MAX) &&
           probe_tight_scratch_bound(n, dim) == (tight < SIZE_MAX ? tight : SIZE_MAX) &&
           (status == DHC_OK ? size <= tight : status == DHC_ERROR_SIZE_OVERFLOW && bound > PTRDIFF_MAX);
}

int main(void) {
    for (size_t n = 0; n <= 1 << 28; n += n / 128 + 1) {
        for (size_t dim = 1; dim <= 1 << 20; dim += dim / 4 + 1) {
            if (!bound_holds(n, dim)) {
                printf("DHC_SCRATCH_BOUND(%lu, %lu) is wrong\n", (unsigned long)n, (unsigned long)dim);
                return 1;
            }
        }
    }
    probe_run();
    return 0;
}
