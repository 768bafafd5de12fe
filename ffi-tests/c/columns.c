/* Every call that takes points answers for a column stride as it does for packed rows. */
#include "support.h"

typedef struct {
    int32_t predicted[ROWS];
    float strengths[ROWS];
    double sizes[GROUPS], centroids[GROUPS * DIM], boxes[GROUPS * 2 * DIM];
    size_t exemplars[GROUPS];
    int64_t ids[GROUPS];
    unsigned char model[1 << 16], memory[DHC_TRACK_MEMORY_BOUND(GROUPS, DIM)], stream[1 << 16];
} answers;

static void track(const dhc_model *model, const dhc_points *points, answers *found) {
    static unsigned char scratch[DHC_TRACK_MEMORY_SCRATCH_BOUND(ROWS, GROUPS, DIM)];
    dhc_tracks tracks = {sizeof tracks, found->ids, GROUPS, 0, 0};
    dhc_track_memory memory = {sizeof memory, found->memory, sizeof found->memory, 0, DHC_DEFAULT_PATIENCE};
    CHECK_OK(dhc_track_with_memory(NULL, model, NULL, 0, NULL, 0, &tracks, &memory));
    CHECK_OK(dhc_track_with_memory(model, model, points, 0, scratch, sizeof scratch, &tracks, &memory));
    CHECK_OK(dhc_track(model, model, points, 0, scratch, sizeof scratch, &tracks));
}

static void add_to_a_stream(const dhc_points *points, answers *found) {
    static unsigned char buffer[DHC_STREAM_BOUND(128, DIM)];
    dhc_stream stream = DHC_STRUCT_INIT(dhc_stream);
    CHECK_OK(dhc_stream_init(128, DIM, 0, NULL, buffer, sizeof buffer, &stream));
    CHECK_OK(dhc_stream_add(&stream, points, NULL));
    CHECK_OK(dhc_stream_save(&stream, found->stream, sizeof found->stream));
}

/* The caller frees them. */
static answers *ask(dhc_points points, uint32_t metric) {
    answers *found = memset(allocate(sizeof *found), 0, sizeof *found);
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.metric = metric;
    config.clusters = GROUPS;
    fitted run = fit(points, &config);
    CHECK_OK(dhc_model_export(&run.model, DHC_CONTENTS_EVERYTHING, found->model, sizeof found->model));
    CHECK_OK(dhc_predict_strengths(&run.model, &points, DHC_FAR_NOISE, found->predicted, found->strengths, NULL));
    CHECK_OK(dhc_model_summarize(&run.model, &points, GROUPS, found->sizes, found->exemplars, found->centroids,
                                 found->boxes));
    track(&run.model, &points, found);
    add_to_a_stream(&points, found);
    release(run);
    return found;
}

/* At an odd address. The gaps are uninitialised, and nothing follows the last value. */
static void check_layout(uint32_t metric, size_t size, size_t stride, size_t column_stride) {
    const float *values = sample_points().data;
    const size_t step = stride ? stride : size;
    unsigned char *block = allocate(1 + (ROWS - 1) * step + (DIM - 1) * column_stride + size);
    for (size_t i = 0; i < (size_t)ROWS * DIM; i++) {
        const double wide = values[i];
        const void *value = size == sizeof wide ? (const void *)&wide : &values[i];
        memcpy(block + 1 + i / DIM * step + i % DIM * column_stride, value, size);
    }
    dhc_points points = points_of(block + 1, ROWS, DIM);
    points.element = size == sizeof(double) ? DHC_ELEMENT_F64 : DHC_ELEMENT_F32;
    points.stride = stride;
    points.column_stride = column_stride;
    answers *expected = ask(sample_points(), metric), *found = ask(points, metric);
    CHECK_SAME(expected, found, 1);
    free(expected);
    free(found);
    free(block);
}

int main(void) {
    for (uint32_t metric = DHC_METRIC_EUCLIDEAN; metric <= DHC_METRIC_HAVERSINE; metric++) {
        for (size_t size = sizeof(float); size <= sizeof(double); size *= 2) {
            check_layout(metric, size, 0, ROWS * size);
            check_layout(metric, size, size + 1, ROWS * (size + 1) + 3);
            check_layout(metric, size, DIM * (size + 5), size + 2);
            check_layout(metric, size, DIM * size, size);
        }
    }
    return 0;
}
