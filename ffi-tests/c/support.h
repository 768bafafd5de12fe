/* The steps that most C tests share. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include "check.h"
#include "groups.h"

static inline dhc_config config_for(uint32_t method) {
    dhc_config config;
    CHECK_OK(dhc_config_init(&config, sizeof config, method));
    if (method == DHC_METHOD_PAPER) {
        /* This method needs settings that suit the data. These keep a group whole. */
        config.threshold = 0.01f;
        config.min_cluster_size = 3;
    }
    return config;
}

static inline void with_each_method(void (*test)(dhc_config config)) {
    test(config_for(DHC_METHOD_ADAPTIVE));
    test(config_for(DHC_METHOD_PAPER));
}

static inline dhc_points points_of(const void *data, size_t n, size_t dim) {
    return (dhc_points){.struct_size = sizeof(dhc_points), .data = data, .n = n, .dim = dim};
}

/* ROWS rows of the groups. */
static inline dhc_points sample_points(void) {
    static float values[ROWS * DIM];
    make_groups(values, ROWS, DIM, 1);
    return points_of(values, ROWS, DIM);
}

static inline size_t scratch_size_for(dhc_points points, const dhc_config *config) {
    size_t bytes;
    CHECK_OK(dhc_scratch_size(points.n, points.dim, config, &bytes));
    return bytes;
}

/* dhc_cluster of packed floats, in scratch of exactly the reported size. */
static inline dhc_result cluster(dhc_points points, const dhc_config *config, int32_t *labels) {
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    size_t bytes = scratch_size_for(points, config);
    void *scratch = allocate(bytes);
    CHECK_OK(dhc_cluster(points.data, points.n, points.dim, config, scratch, bytes, labels, &result));
    free(scratch);
    return result;
}

typedef struct {
    void *scratch;
    dhc_model model;
    dhc_result result;
    /* Of the first cut. */
    int32_t *labels;
} fitted;

static inline fitted fit(dhc_points points, const dhc_config *config) {
    size_t bytes = scratch_size_for(points, config);
    fitted run = {allocate(bytes), DHC_STRUCT_INIT(dhc_model), DHC_STRUCT_INIT(dhc_result),
                  allocate(points.n * sizeof(int32_t))};
    CHECK_OK(dhc_fit(&points, config, run.scratch, bytes, &run.model, &run.result));
    CHECK_OK(dhc_model_labels(&run.model, run.labels, points.n));
    return run;
}

static inline void release(fitted run) {
    free(run.scratch);
    free(run.labels);
}

static inline int are_identical(const dhc_model *a, const dhc_model *b) {
    return a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
}

static inline dhc_merge merge_at(const dhc_model *model, size_t index) {
    dhc_merge merge = DHC_STRUCT_INIT(dhc_merge);
    CHECK_OK(dhc_model_merge(model, index, &merge));
    return merge;
}

/* The caller frees it. */
static inline unsigned char *export_model(const dhc_model *model, uint32_t contents, size_t *size) {
    CHECK_OK(dhc_model_export_size(model, contents, size));
    unsigned char *bytes = allocate(*size);
    CHECK_OK(dhc_model_export(model, contents, bytes, *size));
    return bytes;
}

#endif
