/* Points as users hold them: strided, double, weighted, or with invalid rows. */
#include <math.h>

#include "support.h"

/* Rust may hold no reference to the padding, and a checker reports any use of it. */
static void padding_may_be_uninitialised(dhc_config config) {
    struct record {
        float position[DIM];
        char flag;
        double time;
    } *records = allocate(ROWS * sizeof *records);
    const float *values = sample_points().data;
    for (size_t row = 0; row < ROWS; row++) memcpy(records[row].position, values + row * DIM, DIM * sizeof(float));
    dhc_points points = points_of(records, ROWS, DIM);
    points.stride = sizeof *records;
    fitted run = fit(points, &config);
    CHECK(are_the_groups(run.labels, ROWS));
    release(run);
    free(records);
}

static void any_stride_and_alignment_equal_packed_rows(dhc_config config) {
    const size_t row_bytes = DIM * sizeof(float);
    dhc_points packed = sample_points();
    fitted expected = fit(packed, &config);
    for (size_t stride = row_bytes; stride <= 2 * row_bytes; stride++) {
        /* The last row has no gap after it, and the gaps read as NaN. */
        size_t size = 1 + (ROWS - 1) * stride + row_bytes;
        unsigned char *block = memset(allocate(size), 0xff, size);
        for (size_t row = 0; row < ROWS; row++) {
            memcpy(block + 1 + row * stride, (const float *)packed.data + row * DIM, row_bytes);
        }
        dhc_points points = points_of(block + 1, ROWS, DIM);
        points.stride = stride;
        fitted run = fit(points, &config);
        CHECK(are_identical(&run.model, &expected.model));

        int32_t predicted[ROWS];
        CHECK_OK(dhc_predict(&run.model, &points, DHC_FAR_NEAREST, predicted, NULL));
        CHECK(are_the_groups(predicted, ROWS));
        release(run);
        free(block);
    }
    release(expected);
}

static void doubles_keep_centimetres_on_a_map(dhc_config config) {
    const float *sample = sample_points().data;
    double metres[ROWS * DIM];
    /* The groups lie 3 cm apart, where floats step by 50 cm. */
    for (size_t i = 0; i < COUNT(metres); i++) metres[i] = 5432109.0 + sample[i] / 1000.0;
    dhc_points points = points_of(metres, ROWS, DIM);
    points.element = DHC_ELEMENT_F64;
    fitted run = fit(points, &config);
    CHECK(are_the_groups(run.labels, ROWS));
    release(run);
}

static void a_weight_equals_that_many_copies(dhc_config config) {
    dhc_points weighted = sample_points();
    float weights[ROWS], copies[3 * ROWS * DIM];
    size_t first_copy[ROWS], n = 0;
    for (size_t row = 0; row < ROWS; row++) {
        weights[row] = row % 7 < 2 ? 3 : 1;
        first_copy[row] = n;
        for (int copy = 0; copy < weights[row]; copy++) {
            memcpy(&copies[DIM * n++], (const float *)weighted.data + row * DIM, DIM * sizeof(float));
        }
    }
    weighted.weights = weights;
    config.clusters = 2 * GROUPS;
    fitted by_weight = fit(weighted, &config), by_copy = fit(points_of(copies, n, DIM), &config);
    for (size_t row = 0; row < ROWS; row++) CHECK(by_weight.labels[row] == by_copy.labels[first_copy[row]]);
    dhc_merge root = merge_at(&by_weight.model, by_weight.model.subclusters - 2);
    CHECK(root.sizes[0] + root.sizes[1] == n);
    release(by_weight);
    release(by_copy);
}

static void weightless_rows_take_the_nearest_label(dhc_config config) {
    dhc_points points = sample_points();
    float weights[ROWS];
    for (size_t row = 0; row < ROWS; row++) weights[row] = row % GROUPS == 2 ? 0 : 1;
    points.weights = weights;
    fitted run = fit(points, &config);
    for (size_t row = 0; row < ROWS; row++) CHECK(run.labels[row] == (row % GROUPS == 0 ? 0 : 1));
    release(run);
}

static void check_last_row_is_skipped(dhc_config config, uint32_t metric, float x, float y) {
    float values[(ROWS + 1) * DIM] = {[ROWS * DIM] = x, y}, scores[ROWS + 1];
    int32_t subclusters[ROWS + 1];
    make_groups(values, ROWS, DIM, 1);
    config.metric = metric;
    fitted without = fit(points_of(values, ROWS, DIM), &config);
    config.skip_invalid_rows = 1;
    fitted with = fit(points_of(values, ROWS + 1, DIM), &config);

    CHECK_SAME(with.labels, without.labels, ROWS);
    CHECK_OK(dhc_model_subclusters(&with.model, subclusters, ROWS + 1));
    CHECK_OK(dhc_model_outlier_scores(&with.model, scores, ROWS + 1));
    CHECK(with.labels[ROWS] == DHC_NOISE && subclusters[ROWS] == -1 && scores[ROWS] == INFINITY);
    CHECK(with.result.noise_rows == 1 && with.result.bad_row == DHC_NO_ROW);

    dhc_points last = points_of(values + ROWS * DIM, 1, DIM);
    int32_t predicted = 0;
    CHECK(with.model.skip_invalid_rows && !without.model.skip_invalid_rows);
    CHECK_OK(dhc_predict(&with.model, &last, DHC_FAR_NEAREST, &predicted, NULL));
    CHECK(predicted == DHC_NOISE);
    release(with);
    release(without);
}

static void invalid_rows_can_be_skipped(dhc_config config) {
    check_last_row_is_skipped(config, DHC_METRIC_EUCLIDEAN, 1, NAN);
    check_last_row_is_skipped(config, DHC_METRIC_MAHALANOBIS, -INFINITY, 1);
    check_last_row_is_skipped(config, DHC_METRIC_COSINE, 0, 0);
    check_last_row_is_skipped(config, DHC_METRIC_HAVERSINE, 91, 0);

    const float invalid[] = {NAN, INFINITY};
    int32_t labels[2];
    config.skip_invalid_rows = 1;
    CHECK(cluster(points_of(invalid, 2, 1), &config, labels).clusters == 0);
    CHECK(labels[0] == DHC_NOISE && labels[1] == DHC_NOISE);
}

int main(void) {
    with_each_method(padding_may_be_uninitialised);
    with_each_method(any_stride_and_alignment_equal_packed_rows);
    with_each_method(doubles_keep_centimetres_on_a_map);
    with_each_method(a_weight_equals_that_many_copies);
    with_each_method(weightless_rows_take_the_nearest_label);
    with_each_method(invalid_rows_can_be_skipped);
    return 0;
}
