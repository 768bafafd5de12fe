/* Distances in the data's units, and a largest cluster size. */
#include "support.h"

static void equal_distances_cluster_by_that_radius(dhc_config config) {
    static const float line[] = {0, 1, 2, 3.5f, 4.5f, 9, 2};
    static const int32_t expected[] = {0, 0, 0, 1, 1, 2, 0};
    int32_t labels[COUNT(line)];
    config.min_cluster_size = 0;
    config.join_distance = config.split_distance = 1;
    cluster(points_of(line, COUNT(line), 1), &config, labels);
    CHECK_SAME(labels, expected, COUNT(line));
}

static void each_distance_holds_in_every_cut(dhc_config config) {
    dhc_config joining = config, splitting = config;
    joining.join_distance = 45; /* The groups' centres are 42.4 apart. */
    fitted joined = fit(sample_points(), &joining);
    CHECK(joined.result.clusters == 1 && joined.model.join_distance == 45 && joined.model.split_distance == 0);
    release(joined);

    splitting.split_distance = 20;
    fitted split = fit(sample_points(), &splitting);
    CHECK(are_the_groups(split.labels, ROWS) && split.model.split_distance == 20);
    config.clusters = GROUPS - 1;
    CHECK_STATUS(DHC_ERROR_TOO_FEW_CLUSTERS, dhc_model_cut(&split.model, &config, NULL));
    release(split);
}

static void no_cluster_passes_the_largest_size(dhc_config config) {
    int32_t labels[ROWS];
    size_t sizes[ROWS] = {0};
    config.max_cluster_size = 25;
    CHECK(cluster(sample_points(), &config, labels).clusters >= 2 * GROUPS);
    for (size_t row = 0; row < ROWS; row++) CHECK(++sizes[labels[row]] <= 25);
}

static void exact_neighbors_change_nothing_on_few_points(dhc_config config) {
    int32_t labels[ROWS];
    config.exact_neighbors = 1;
    cluster(sample_points(), &config, labels);
    CHECK(are_the_groups(labels, ROWS));
}

static void a_range_among_scattered_points_is_met_or_changes_nothing(void) {
    enum { IN_BLOBS = 150, ALL = IN_BLOBS + 60 };
    float values[ALL][2];
    for (int row = 0; row < ALL; row++) {
        const int place = row < IN_BLOBS ? row % 3 : row - IN_BLOBS + 3;
        values[row][0] = (float)(place % 8 * 30 + place * 7 % 11) + (float)(row * 37 % 101) / 200;
        values[row][1] = (float)(place / 8 * 30 + place * 5 % 13) + (float)(row * 59 % 103) / 200;
    }
    dhc_points points = points_of(values, ALL, 2);
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.split_distance = 2;
    config.noise = 1;
    fitted run = fit(points, &config);
    CHECK(run.model.clusters == 3);
    size_t size;
    unsigned char *before = export_model(&run.model, DHC_CONTENTS_EVERYTHING, &size);

    /* The blobs cannot make 40 clusters, and with the scattered points there are 63. */
    config.min_clusters = 40;
    config.max_clusters = 50;
    CHECK_STATUS(DHC_ERROR_TOO_FEW_CLUSTERS, dhc_model_cut(&run.model, &config, NULL));
    CHECK(run.model.clusters == 3 && memcmp(run.model.bytes, before, size) == 0);

    config.max_clusters = 0;
    CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
    CHECK(run.model.clusters == 63);
    double sizes[63], centroids[63 * 2], boxes[63 * 4];
    size_t exemplars[63];
    CHECK_OK(dhc_model_summarize(&run.model, &points, 63, sizes, exemplars, centroids, boxes));
    CHECK(sizes[0] == 50 && sizes[62] == 1);
    free(before);
    release(run);
}

static void the_bound_covers_equal_distances(void) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.join_distance = config.split_distance = 1;
    for (size_t n = 0; n < 3000000; n += 1 + n / 7) {
        for (size_t dim = 1; dim < 100; dim += 1 + dim / 4) {
            CHECK(scratch_size_for(points_of(NULL, n, dim), &config) <= DHC_SCRATCH_BOUND(n, dim));
        }
    }
}

int main(void) {
    with_each_method(equal_distances_cluster_by_that_radius);
    with_each_method(each_distance_holds_in_every_cut);
    with_each_method(no_cluster_passes_the_largest_size);
    with_each_method(exact_neighbors_change_nothing_on_few_points);
    a_range_among_scattered_points_is_met_or_changes_nothing();
    the_bound_covers_equal_distances();
    return 0;
}
