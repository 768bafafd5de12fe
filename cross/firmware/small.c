/*
 * Clusters radar frames with dhc_cluster_small, without and with distances, and with DBSCAN. For each kind of frame
 * it prints the rows, the columns, a digest of the labels, the scratch, and the mean instructions of the three.
 */
#include <dhc.h>
#include <stdio.h>

#include "count.h"
#include "dbscan.h"
#include "radar.h"

enum { MOST_ROWS = 1000, MOST_DIM = 3, FRAMES = 4 };

static float rows[MOST_ROWS * MOST_DIM];
static int32_t labels[MOST_ROWS];
static uint16_t queue[2 * MOST_ROWS];
static unsigned char scratch[DHC_SMALL_SCRATCH_BOUND(MOST_ROWS, MOST_DIM)];

static int measure(unsigned n, unsigned dim) {
    unsigned long counts[3] = {0};
    unsigned bytes = (unsigned)DHC_SMALL_SCRATCH_BOUND(n, dim);
    uint32_t digest = 0;
    for (uint32_t frame = 1; frame <= FRAMES; frame++) {
        radar_frame(frame, n, dim, rows);
        for (int is_told = 0; is_told < 2; is_told++) {
            float join = is_told ? 1.0f : 0.0f, split = is_told ? 2.0f : 0.0f;
            start_count();
            dhc_status status = dhc_cluster_small(rows, n, dim, join, split, is_told ? 3 : 0, scratch, bytes, labels, NULL);
            counts[is_told] += count();
            if (status != DHC_OK) return 1;
            for (unsigned i = 0; i < n; i++) digest = digest * 31 + (uint32_t)labels[i];
        }
        start_count();
        int clusters = dbscan(rows, n, dim, 1.5f, 3, queue, labels);
        counts[2] += count();
        if (clusters < 2) return 1;
    }
    printf("%u %u %08lx %u", n, dim, (unsigned long)digest, bytes);
    printf(" %lu %lu %lu\n", counts[0] / FRAMES, counts[1] / FRAMES, counts[2] / FRAMES);
    return 0;
}

int main(void) {
    static const unsigned sizes[] = {128, 256, 500, 1000};
    if (!count_is_right()) {
        printf("the timer does not count instructions\n");
        return 1;
    }
    for (unsigned kind = 0; kind < 8; kind++) {
        if (measure(sizes[kind % 4], 2 + kind / 4)) return 1;
    }
    return 0;
}
