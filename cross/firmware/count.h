/* Counts instructions under QEMU. Elsewhere every count is 0. */
#include <stdint.h>

#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
/* Under `-icount shift=0` an instruction takes a nanosecond, and the board's timer counts down at 25 MHz. */
enum { INSTRUCTIONS_PER_TICK = 40 };
static volatile struct { uint32_t control, value, reload; } *const timer = (void *)0x40000000;

static void start_count(void) {
    timer->reload = timer->value = UINT32_MAX;
    timer->control = 1;
}

static unsigned long count(void) { return (UINT32_MAX - timer->value) * INSTRUCTIONS_PER_TICK; }

static int count_is_right(void) {
    uint32_t turns = 500000;
    start_count();
    __asm__ volatile(".syntax unified\n1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc");
    unsigned long counted = count();
    return counted > 999900 && counted < 1000100;
}
#else
static void start_count(void) {}
static unsigned long count(void) { return 0; }
static int count_is_right(void) { return 1; }
#endif
