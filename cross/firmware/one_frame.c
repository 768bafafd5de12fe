/* The least program that clusters a frame. It prints a digest of the labels, and the instructions of the call. */
#include <dhc.h>
#include <stdio.h>

#include "count.h"
#include "radar.h"

enum { ROWS = 256, DIM = 3 };

static float rows[ROWS * DIM];
static int32_t labels[ROWS];

int main(void) {
    if (!count_is_right()) return 1;
    radar_frame(1, ROWS, DIM, rows);
    start_count();
#ifndef WITHOUT_LIBRARY
    static unsigned char scratch[DHC_SMALL_SCRATCH_BOUND(ROWS, DIM)];
    if (dhc_cluster_small(rows, ROWS, DIM, 1.0f, 2.0f, 3, scratch, sizeof scratch, labels, NULL) != DHC_OK) return 1;
#endif
    unsigned long instructions = count();
    uint32_t digest = 0;
    for (unsigned i = 0; i < ROWS; i++) digest = digest * 31 + (uint32_t)labels[i];
    printf("%08lx %lu\n", (unsigned long)digest, instructions);
    return 0;
}
