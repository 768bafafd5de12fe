/* A build without std runs what its features name, and refuses the rest. */
#include "metric_samples.h"
#include "support.h"

static void check_build(uint32_t method, uint32_t metric, int is_built) {
    dhc_config config = config_for(method);
    config.metric = metric;
    config.clusters = GROUPS;
    config.threads = 4; /* There are none to start, so the caller's does the work. */
    if (is_built) {
        fitted run = fit(sample_for(metric), &config);
        CHECK(are_the_groups(run.labels, ROWS));
        release(run);
        return;
    }
    static unsigned char scratch[1 << 20];
    int32_t labels[ROWS];
    size_t bytes;
    memset(labels, UNTOUCHED, sizeof labels);
    CHECK_STATUS(DHC_ERROR_NOT_BUILT, dhc_scratch_size(ROWS, DIM, &config, &bytes));
    CHECK_STATUS(DHC_ERROR_NOT_BUILT,
                 dhc_cluster(sample_points().data, ROWS, DIM, &config, scratch, sizeof scratch, labels, NULL));
    CHECK(is_filled_with(UNTOUCHED, labels, sizeof labels));
}

int main(void) {
    static const int has_metric[] = {
        [DHC_METRIC_EUCLIDEAN] = 1,
        [DHC_METRIC_STANDARDIZED] = HAS_WHITENING,
        [DHC_METRIC_MAHALANOBIS] = HAS_WHITENING,
        [DHC_METRIC_COSINE] = HAS_COSINE,
        [DHC_METRIC_HAVERSINE] = HAS_HAVERSINE,
    };
    for (uint32_t metric = 0; metric < COUNT(has_metric); metric++) {
        check_build(DHC_METHOD_ADAPTIVE, metric, has_metric[metric]);
        check_build(DHC_METHOD_PAPER, metric, has_metric[metric] && HAS_PAPER);
    }
    return 0;
}
