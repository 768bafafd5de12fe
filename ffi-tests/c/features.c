/* A build without std runs what its features name, and refuses the rest. */
#include "group_graph.h"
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

static void run_in_turn(void *tasks_run, dhc_task_fn task, void *context, size_t count) {
    for (size_t i = 0; i < count; i++) task(context, i);
    *(size_t *)tasks_run += count;
}

static void check_pool(void) {
    enum { MANY_ROWS = 1500 }; /* Enough for the work to be split into tasks. */
    static float values[MANY_ROWS * DIM];
    static unsigned char scratch[1 << 20];
    int32_t labels[MANY_ROWS];
    size_t tasks_run = 0;
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.threads = 4;
    config.parallel_for = run_in_turn;
    config.parallel_for_user = &tasks_run;
    make_groups(values, MANY_ROWS, DIM, 1);
    CHECK_STATUS(HAS_POOL ? DHC_OK : DHC_ERROR_NOT_BUILT,
                 dhc_cluster(values, MANY_ROWS, DIM, &config, scratch, sizeof scratch, labels, NULL));
    CHECK((tasks_run > 0) == HAS_POOL);
}

static void check_limits_and_graph(void) {
    static unsigned char scratch[1 << 20];
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_graph graph = sample_graph();
    CHECK_STATUS(HAS_GRAPH ? DHC_OK : DHC_ERROR_NOT_BUILT,
                 dhc_fit_graph(&graph, NULL, scratch, sizeof scratch, &model, NULL));
    CHECK(model.clusters == (HAS_GRAPH ? GROUPS : 0));

    dhc_points points = sample_points();
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.join_distance = 45;
    CHECK_STATUS(HAS_LIMITS ? DHC_OK : DHC_ERROR_NOT_BUILT,
                 dhc_fit(&points, &config, scratch, sizeof scratch, &model, NULL));
    CHECK((model.clusters == 1) == HAS_LIMITS);
}

static void check_stream(void) {
    static unsigned char buffer[DHC_STREAM_BOUND(128, DIM)];
    dhc_stream stream = DHC_STRUCT_INIT(dhc_stream);
    dhc_points points = sample_points();
    dhc_status expected = HAS_STREAM ? DHC_OK : DHC_ERROR_NOT_BUILT;
    CHECK_STATUS(expected, dhc_stream_init(128, DIM, 0, NULL, buffer, sizeof buffer, &stream));
    CHECK_STATUS(expected, dhc_stream_add(&stream, &points, NULL));
    CHECK(stream.rows == (HAS_STREAM ? ROWS : 0));
}

static void check_known_and_mean_distance(void) {
    static unsigned char scratch[1 << 20];
    const size_t pair[] = {0, 1};
    dhc_known known = DHC_STRUCT_INIT(dhc_known);
    known.must_link = pair, known.must_link_count = 1;
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.known = &known;
    int32_t labels[ROWS] = {0, 1};
    CHECK_STATUS(HAS_KNOWN ? DHC_OK : DHC_ERROR_NOT_BUILT,
                 dhc_cluster(sample_points().data, ROWS, DIM, &config, scratch, sizeof scratch, labels, NULL));
    CHECK((labels[0] == labels[1]) == HAS_KNOWN);

    config.known = NULL, config.mean_distance = 5;
    CHECK_STATUS(HAS_MEAN_DISTANCE ? DHC_OK : DHC_ERROR_NOT_BUILT,
                 dhc_cluster(sample_points().data, ROWS, DIM, &config, scratch, sizeof scratch, labels, NULL));
}

int main(void) {
    check_known_and_mean_distance();
    check_stream();
    check_pool();
    check_limits_and_graph();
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
