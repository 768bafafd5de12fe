/* Prints the labels of several fits, one fit a line. They must be the same on every platform. */
#include "../../c/support.h"

enum { BLOBS = 7 };

/* Blobs of uneven size that nearly touch, so that a small error in arithmetic moves a label.
 * The values are worked out as integers, which no compiler rounds differently. */
static float *make_blobs(size_t n, size_t dim) {
    float *values = allocate(n * dim * sizeof *values);
    uint64_t state = 1;
    for (size_t i = 0; i < n * dim; i++) {
        size_t blob = i / dim % (BLOBS + 2) % BLOBS, axis = i % dim;
        int32_t value = (int32_t)(blob * (2 * axis + 1) % BLOBS) * 900000;
        for (int draw = 0; draw < 3; draw++) value += (int32_t)(next_uniform(&state) * (1 << 19));
        values[i] = (float)value / (1 << 17);
    }
    return values;
}

static void print_fit(const char *name, size_t n, size_t dim, dhc_config config) {
    size_t bytes;
    if (dhc_scratch_size(n, dim, &config, &bytes) == DHC_ERROR_NOT_BUILT) {
        printf("%s: not built\n", name);
        exit(EXIT_FAILURE);
    }
    float *values = make_blobs(n, dim);
    int32_t *labels = allocate(n * sizeof *labels);
    CHECK(cluster(points_of(values, n, dim), &config, labels).clusters > 1);
    printf("%s:", name);
    for (size_t row = 0; row < n; row++) printf(" %d", (int)labels[row]);
    printf("\n");
    free(labels);
    free(values);
}

int main(void) {
    const dhc_config defaults = config_for(DHC_METHOD_ADAPTIVE);
    print_fit("defaults", 1000, 2, defaults);
#ifndef FIRST_FIT_ONLY
    print_fit("wide", 400, 40, defaults);

    dhc_config config = defaults;
    config.threads = 3;
    config.noise = 1;
    print_fit("threads and noise", 5000, 3, config);

    config = defaults;
    config.clusters = BLOBS;
    for (config.metric = DHC_METRIC_STANDARDIZED; config.metric <= DHC_METRIC_HAVERSINE; config.metric++) {
        print_fit("metric", 600, config.metric == DHC_METRIC_HAVERSINE ? 2 : 3, config);
    }

    config = config_for(DHC_METHOD_PAPER);
    config.clusters = BLOBS;
    print_fit("paper", 300, 2, config);
#endif
    return 0;
}
