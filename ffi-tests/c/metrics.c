/* Each metric finds groups that a simpler one cannot. */
#include "metric_samples.h"
#include "support.h"

static int finds_and_predicts_the_groups(dhc_points points, dhc_config config, uint32_t metric) {
    config.metric = metric;
    config.clusters = GROUPS;
    fitted run = fit(points, &config);
    CHECK(run.model.metric == metric);
    int32_t predicted[ROWS];
    CHECK_OK(dhc_predict(&run.model, &points, DHC_FAR_NEAREST, predicted, NULL));
    CHECK_SAME(predicted, run.labels, ROWS);
    release(run);
    return are_the_groups(predicted, ROWS);
}

static void each_metric_suits_its_sample(dhc_config config) {
    for (uint32_t metric = DHC_METRIC_STANDARDIZED; metric <= DHC_METRIC_HAVERSINE; metric++) {
        uint32_t simpler = metric == DHC_METRIC_MAHALANOBIS ? DHC_METRIC_STANDARDIZED : DHC_METRIC_EUCLIDEAN;
        CHECK(finds_and_predicts_the_groups(sample_for(metric), config, metric));
        CHECK(!finds_and_predicts_the_groups(sample_for(metric), config, simpler));
    }
}

static void whitening_ignores_a_constant_column(dhc_config config) {
    float values[ROWS * 3];
    make_groups(values, ROWS, 3, 1);
    for (size_t row = 0; row < ROWS; row++) values[3 * row + 1] = 7;
    CHECK(finds_and_predicts_the_groups(points_of(values, ROWS, 3), config, DHC_METRIC_STANDARDIZED));
    for (size_t row = 0; row < ROWS; row++) values[3 * row + 2] = 2 * values[3 * row];
    CHECK(finds_and_predicts_the_groups(points_of(values, ROWS, 3), config, DHC_METRIC_MAHALANOBIS));
}

int main(void) {
    with_each_method(each_metric_suits_its_sample);
    with_each_method(whitening_ignores_a_constant_column);
    return 0;
}
