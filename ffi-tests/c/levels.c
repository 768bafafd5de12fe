/* The levels of a model, and a range for the count. */
#include "support.h"

static void each_level_can_be_taken_without_a_new_fit(void) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    fitted run = fit(sample_points(), &config);
    dhc_level levels[DHC_MAX_LEVELS];
    size_t count;
    CHECK_OK(dhc_model_levels(&run.model, levels, 1, &count));
    CHECK(count == 1 && levels[0].n_clusters == GROUPS && run.result.crowded == 0);
    CHECK_OK(dhc_model_levels(&run.model, levels, DHC_MAX_LEVELS, &count));
    CHECK(count > 1);
    float better = 1;
    for (config.level = 0; config.level < count; config.level++) {
        const dhc_level level = levels[config.level];
        int32_t fresh[ROWS];
        CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
        CHECK_OK(dhc_model_labels(&run.model, run.labels, ROWS));
        CHECK(cluster(sample_points(), &config, fresh).clusters == level.n_clusters);
        CHECK_SAME(run.labels, fresh, ROWS);
        CHECK(level.quality > 0 && level.quality <= better);
        better = level.quality;
    }
    release(run);
}

static void a_range_holds(dhc_config config) {
    int32_t labels[ROWS];
    config.min_clusters = 2;
    config.max_clusters = 6;
    CHECK(cluster(sample_points(), &config, labels).clusters == GROUPS);
    config.max_clusters = 2;
    CHECK(cluster(sample_points(), &config, labels).clusters == 2);
    config.min_clusters = 5;
    config.max_clusters = 0;
    CHECK(cluster(sample_points(), &config, labels).clusters >= 5);
}

int main(void) {
    each_level_can_be_taken_without_a_new_fit();
    with_each_method(a_range_holds);
    return 0;
}
