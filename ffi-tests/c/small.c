/* The call for small frames. */
#include "support.h"

/* In scratch of exactly the bound. A byte less is refused. */
static dhc_result cluster_small(const float *values, size_t n, size_t dim, float split, size_t least, int32_t *labels) {
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    size_t bytes = (size_t)DHC_SMALL_SCRATCH_BOUND(n, dim);
    void *scratch = allocate(bytes);
    CHECK_STATUS(DHC_ERROR_SCRATCH_TOO_SMALL, dhc_cluster_small(values, n, dim, 0, 0, 0, scratch, bytes - 1, labels, NULL));
    CHECK_OK(dhc_cluster_small(values, n, dim, 0, split, least, scratch, bytes, labels, &result));
    free(scratch);
    return result;
}

int main(void) {
    static float values[1024 * 8];
    static int32_t labels[1024];
    static const size_t sizes[] = {30, 159, 160, 255, 256, 257, 1024};
    for (size_t kind = 0; kind < COUNT(sizes); kind++) {
        size_t n = sizes[kind], dim = 2 + kind;
        make_groups(values, n, dim, 1);
        CHECK(cluster_small(values, n, dim, 0, 0, labels).clusters == GROUPS && are_the_groups(labels, n));
        values[n * dim - 1] = 1000;
        dhc_result result = cluster_small(values, n, dim, 5, 2, labels);
        CHECK(result.noise_rows == 1 && labels[n - 1] == DHC_NOISE && are_the_groups(labels, n - 1));
    }
    CHECK(cluster_small(NULL, 0, 2, 0, 0, NULL).clusters == 0);
    CHECK(cluster_small(values, 1, 2, 0, 0, labels).clusters == 1 && labels[0] == 0);
    return 0;
}
