/* Notes where the processor is, every 200 instructions of each dhc_cluster that the linker's --wrap sends here. */
#include <dhc.h>
#include <stdio.h>

enum { TICKS_PER_SAMPLE = 5, CODE_BYTES = 1 << 18, RUNNING = 7 };
static volatile struct { uint32_t control, reload, value; } *const systick = (void *)0xE000E010;
static uint32_t hits[CODE_BYTES / 2];

/* An interrupt leaves the address that it returns to in the seventh word of the stack. */
__attribute__((used)) static void note(const uint32_t *stack) { hits[stack[6] % CODE_BYTES / 2]++; }
__attribute__((naked)) void arm_systick_isr(void) { __asm__("mov r0, sp\n b note"); }

extern __typeof__(dhc_cluster) __real_dhc_cluster;

dhc_status __wrap_dhc_cluster(const float *points, size_t n, size_t dim, const dhc_config *config, void *scratch,
                              size_t scratch_bytes, int32_t *labels, dhc_result *result) {
    systick->reload = TICKS_PER_SAMPLE - 1;
    systick->control = RUNNING;
    dhc_status status = __real_dhc_cluster(points, n, dim, config, scratch, scratch_bytes, labels, result);
    systick->control = 0;
    return status;
}

__attribute__((destructor)) static void print_hits(void) {
    for (unsigned i = 0; i < CODE_BYTES / 2; i++) {
        if (hits[i]) printf("sample %x %lu\n", 2 * i, (unsigned long)hits[i]);
    }
}
