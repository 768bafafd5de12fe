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
    the_bound_covers_equal_distances();
    return 0;
}
