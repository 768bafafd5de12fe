/*
 * Clusters radar frames with the library and with DBSCAN. For each kind of frame it prints the rows, the
 * columns, a digest of the library's labels, its scratch, and each one's mean instructions, which are 0
 * on the host.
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
static unsigned char scratch[DHC_SCRATCH_BOUND(MOST_ROWS, MOST_DIM)];

static int measure(unsigned n, unsigned dim) {
    unsigned long ours = 0, theirs = 0;
    uint32_t digest = 0;
    for (uint32_t frame = 1; frame <= FRAMES; frame++) {
        radar_frame(frame, n, dim, rows);
        start_count();
        dhc_status status = dhc_cluster(rows, n, dim, NULL, scratch, sizeof scratch, labels, NULL);
        ours += count();
        for (unsigned i = 0; i < n; i++) digest = digest * 31 + (uint32_t)labels[i];

        start_count();
        int clusters = dbscan(rows, n, dim, 1.5f, 3, queue, labels);
        theirs += count();
        if (status != DHC_OK || clusters < 2) {
            printf("%u rows: status %d, and DBSCAN found %d clusters\n", n, (int)status, clusters);
            return 1;
        }
    }
    size_t bytes;
    if (dhc_scratch_size(n, dim, NULL, &bytes) != DHC_OK) return 1;
    printf("%u %u %08lx %u %lu %lu\n", n, dim, (unsigned long)digest, (unsigned)bytes, ours / FRAMES, theirs / FRAMES);
    return 0;
}

int main(void) {
    if (!count_is_right()) {
        printf("the timer does not count instructions\n");
        return 1;
    }
#ifdef ONLY_ROWS
    return measure(ONLY_ROWS, 2);
#else
    return measure(128, 2) || measure(256, 2) || measure(1000, 2) || measure(128, 3) || measure(256, 3) ||
           measure(1000, 3);
#endif
}
