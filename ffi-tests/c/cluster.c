/* The one-call path. */
#include "support.h"

static void defaults_are_as_documented(void) {
    dhc_config config;
    memset(&config, UNTOUCHED, sizeof config);
    CHECK_OK(dhc_config_init(&config, sizeof config, DHC_METHOD_PAPER));
    CHECK(config.struct_size == sizeof config && config.method == DHC_METHOD_PAPER);
    CHECK(config.threshold == 0.38f && config.randomness == 3 && config.threads == 1);
    CHECK(config.metric == DHC_METRIC_EUCLIDEAN && config.greedy_distance == DHC_GREEDY_DISTANCE_GEODESIC);
    CHECK(!config.neighbors && !config.subclusters && !config.clusters && !config.min_cluster_size);
    CHECK(!config.noise && !config.skip_invalid_rows && !config.progress && !config.parallel_for);
    CHECK(config_for(DHC_METHOD_ADAPTIVE).threshold == 0);
    CHECK(strcmp(dhc_version(), DHC_VERSION) == 0);
}

static void config_and_result_may_be_null(void) {
    dhc_points points = sample_points();
    dhc_config defaults = config_for(DHC_METHOD_ADAPTIVE);
    size_t bytes = scratch_size_for(points, NULL);
    CHECK(bytes == scratch_size_for(points, &defaults));
    void *scratch = allocate(bytes);
    int32_t labels[ROWS];
    CHECK_OK(dhc_cluster(points.data, ROWS, DIM, NULL, scratch, bytes, labels, NULL));
    CHECK(are_the_groups(labels, ROWS));
    free(scratch);
}

static void the_default_call_is_the_call_without_a_config(void) {
    static float values[ROWS * DIM];
    static unsigned char scratch[DHC_SCRATCH_BOUND(ROWS, DIM)];
    int32_t expected[ROWS], labels[ROWS];
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    uint64_t seed = 1;
    for (size_t n = 0; n <= ROWS; n++) {
        /* Two uneven groups, rounded so that rows repeat. */
        for (size_t i = 0; i < n * DIM; i++) values[i] = (float)(int)(9 / (1.1f + next_uniform(&seed)) + (i / DIM % 2 ? 50.0f : 0.0f));
        dhc_result full = cluster(points_of(values, n, DIM), NULL, expected);
        CHECK_OK(dhc_cluster_default(values, n, DIM, scratch, sizeof scratch, labels, &result));
        CHECK(memcmp(labels, expected, n * sizeof *labels) == 0 && memcmp(&result, &full, sizeof full) == 0);
    }
    CHECK(result.clusters > 1);
    CHECK(dhc_cluster_default(values, ROWS, DIM, scratch, 100, labels, NULL) == DHC_ERROR_SCRATCH_TOO_SMALL);
    CHECK(dhc_cluster_default(values, ROWS, DIM, scratch, sizeof scratch, NULL, NULL) == DHC_ERROR_NULL_POINTER);
}

static void finds_the_groups_in_any_dimension(dhc_config config) {
    static const size_t dims[] = {2, 3, 8, 33};
    static float values[ROWS * 33];
    for (size_t i = 0; i < COUNT(dims); i++) {
        int32_t labels[ROWS];
        make_groups(values, ROWS, dims[i], i);
        dhc_result result = cluster(points_of(values, ROWS, dims[i]), &config, labels);
        CHECK(are_the_groups(labels, ROWS));
        CHECK(result.clusters == GROUPS && result.subclusters >= GROUPS);
        CHECK(result.noise_rows == 0 && result.bad_row == DHC_NO_ROW);
    }
}

static void gives_the_count_asked_for_in_order_of_appearance(dhc_config config) {
    for (config.clusters = 1; config.clusters <= 30; config.clusters += 1 + config.clusters / 4) {
        int32_t labels[ROWS], unused = 0;
        CHECK(cluster(sample_points(), &config, labels).clusters == config.clusters);
        for (size_t row = 0; row < ROWS; row++) {
            CHECK(labels[row] >= 0 && labels[row] <= unused);
            unused += labels[row] == unused;
        }
        CHECK(unused == (int32_t)config.clusters);
    }
}

static void takes_tiny_inputs(dhc_config config) {
    CHECK(cluster(points_of(NULL, 0, DIM), &config, NULL).clusters == 0);
    for (size_t n = 1; n <= 12; n++) {
        int32_t *labels = allocate(n * sizeof *labels);
        size_t clusters = cluster(points_of(sample_points().data, n, DIM), &config, labels).clusters;
        CHECK(clusters >= 1 && clusters <= n && labels[0] == 0);
        free(labels);
    }
}

static void identical_rows_are_one_cluster(dhc_config config) {
    static const float zeros[ROWS * DIM];
    int32_t labels[ROWS];
    CHECK(cluster(points_of(zeros, ROWS, DIM), &config, labels).clusters == 1);
    CHECK(is_filled_with(0, labels, sizeof labels));
}

static void the_paper_method_follows_its_settings(void) {
    dhc_config config = config_for(DHC_METHOD_PAPER);
    int32_t labels[ROWS];
    CHECK(cluster(sample_points(), &config, labels).subclusters == 10); /* floor(sqrt(ROWS)) */

    config.subclusters = 15;
    config.greedy_distance = DHC_GREEDY_DISTANCE_DIRECT;
    CHECK(cluster(sample_points(), &config, labels).subclusters == 15 && are_the_groups(labels, ROWS));

    config.threshold = 1e6f;
    CHECK(cluster(sample_points(), &config, labels).clusters > GROUPS);

    /* With one neighbour each, the graph falls into more pieces than were asked for. */
    config.greedy_distance = DHC_GREEDY_DISTANCE_GEODESIC;
    config.neighbors = 2;
    CHECK(cluster(sample_points(), &config, labels).subclusters > 15);
}

int main(void) {
    defaults_are_as_documented();
    config_and_result_may_be_null();
    the_default_call_is_the_call_without_a_config();
    with_each_method(finds_the_groups_in_any_dimension);
    with_each_method(gives_the_count_asked_for_in_order_of_appearance);
    with_each_method(takes_tiny_inputs);
    with_each_method(identical_rows_are_one_cluster);
    the_paper_method_follows_its_settings();
    return 0;
}
