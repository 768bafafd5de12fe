/* Clusters points in a static buffer: no heap, no settings. */
#include <dhc.h>
#include <stdio.h>

enum { N = 72, DIM = 2 };

static unsigned char scratch[DHC_SCRATCH_BOUND(N, DIM)];

int main(void) {
    /* Two grids of 6 by 6 points, far apart. */
    float points[N * DIM];
    for (int i = 0; i < N; i++) {
        points[i * DIM] = (float)(i % 6 + (i < N / 2 ? 0 : 100));
        points[i * DIM + 1] = (float)(i / 6 % 6);
    }

    int32_t labels[N];
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    dhc_status status = dhc_cluster(points, N, DIM, NULL, scratch, sizeof scratch, labels, &result);
    if (status != DHC_OK) {
        fprintf(stderr, "%s\n", dhc_status_message(status));
        return 1;
    }
    printf("%zu clusters; the first point is in %d and the last in %d\n", result.clusters, (int)labels[0],
           (int)labels[N - 1]);
    return 0;
}
