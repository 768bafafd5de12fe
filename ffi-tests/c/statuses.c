/* Every status: what causes it, what it says, and that the outputs stay as they were. */
#include <math.h>

#include "group_graph.h"
#include "support.h"

static unsigned char scratch[1 << 20];
static char was_seen[256];

/* Every output of a failing call points in here. */
static struct {
    int32_t labels[ROWS];
    float scores[ROWS];
    size_t bytes;
    dhc_config config;
    double sizes[GROUPS], centroids[GROUPS * DIM], boxes[GROUPS * 2 * DIM];
    size_t exemplars[GROUPS];
} out;

static dhc_result result = DHC_STRUCT_INIT(dhc_result);

#define REFUSED(status, call)                                                                                \
    do {                                                                                                     \
        memset(&out, UNTOUCHED, sizeof out);                                                                 \
        CHECK_STATUS(status, call);                                                                          \
        CHECK(is_filled_with(UNTOUCHED, &out, sizeof out));                                                  \
        was_seen[status] = 1;                                                                                \
    } while (0)

/* For a call that fills `result`. */
#define REFUSED_AT(status, row, call)                                                                        \
    do {                                                                                                     \
        result = (dhc_result){sizeof result, 9, 9, 9, 9, 9, 9};                                              \
        REFUSED(status, call);                                                                               \
        CHECK(result.bad_row == (row) && !result.clusters && !result.subclusters && !result.noise_rows);     \
    } while (0)

static dhc_status try_cluster(const float *values, size_t n, size_t dim, const dhc_config *config) {
    return dhc_cluster(values, n, dim, config, scratch, sizeof scratch, out.labels, &result);
}

static dhc_status try_fit(dhc_points points, const dhc_config *config) {
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_status status = dhc_fit(&points, config, scratch, sizeof scratch, &model, &result);
    CHECK(model.bytes == NULL);
    return status;
}

static dhc_status try_graph(dhc_graph graph, const dhc_config *config) {
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_status status = dhc_fit_graph(&graph, config, scratch, sizeof scratch, &model, &result);
    CHECK(model.bytes == NULL);
    return status;
}

static dhc_status try_summarize(const dhc_model *model, const dhc_points *points, size_t capacity) {
    return dhc_model_summarize(model, points, capacity, out.sizes, out.exemplars, out.centroids, out.boxes);
}

static void null_pointers(void) {
    const dhc_status null = DHC_ERROR_NULL_POINTER;
    dhc_points points = sample_points();
    fitted run = fit(points, NULL);
    dhc_model *model = &run.model;
    dhc_scores scores = DHC_STRUCT_INIT(dhc_scores);
    const size_t bytes = sizeof scratch;

    REFUSED(null, dhc_config_init(NULL, sizeof(dhc_config), DHC_METHOD_ADAPTIVE));
    REFUSED(null, dhc_scratch_size(ROWS, DIM, NULL, NULL));
    REFUSED_AT(null, DHC_NO_ROW, try_cluster(NULL, ROWS, DIM, NULL));
    REFUSED(null, dhc_cluster(points.data, ROWS, DIM, NULL, NULL, bytes, out.labels, NULL));
    REFUSED(null, dhc_cluster(points.data, ROWS, DIM, NULL, scratch, bytes, NULL, NULL));
    REFUSED(null, dhc_fit(NULL, NULL, scratch, bytes, model, NULL));
    REFUSED(null, dhc_fit(&points, NULL, NULL, bytes, model, NULL));
    REFUSED(null, dhc_fit(&points, NULL, scratch, bytes, NULL, NULL));
    REFUSED(null, dhc_model_cut(NULL, NULL, NULL));
    REFUSED(null, dhc_model_labels(NULL, out.labels, ROWS));
    REFUSED(null, dhc_model_labels(model, NULL, ROWS));
    REFUSED(null, dhc_model_subclusters(model, NULL, ROWS));
    REFUSED(null, dhc_model_outlier_scores(model, NULL, ROWS));
    REFUSED(null, dhc_model_strengths(model, NULL, ROWS));
    REFUSED(null, try_summarize(NULL, &points, GROUPS));
    REFUSED(null, dhc_model_summarize(model, &points, GROUPS, out.sizes, out.exemplars, out.centroids, NULL));
    REFUSED(null, dhc_track_scratch_size(ROWS, GROUPS, NULL));
    REFUSED(null, dhc_track(model, model, &points, 0, scratch, bytes, NULL));
    REFUSED(null, dhc_graph_scratch_size(ROWS, WIDTH, NULL, NULL));
    REFUSED(null, dhc_fit_graph(NULL, NULL, scratch, bytes, model, NULL));
    REFUSED(null, dhc_cancel(NULL));
    REFUSED(null, dhc_model_merge(model, 0, NULL));
    REFUSED(null, dhc_predict(NULL, &points, DHC_FAR_NEAREST, out.labels, NULL));
    REFUSED(null, dhc_predict(model, NULL, DHC_FAR_NEAREST, out.labels, NULL));
    REFUSED(null, dhc_predict(model, &points, DHC_FAR_NEAREST, NULL, NULL));
    REFUSED(null, dhc_model_export_size(model, DHC_CONTENTS_PREDICTION, NULL));
    REFUSED(null, dhc_model_export(model, DHC_CONTENTS_PREDICTION, NULL, bytes));
    REFUSED(null, dhc_model_open(NULL, model->size, model));
    REFUSED(null, dhc_model_open(model->bytes, model->size, NULL));
    REFUSED(null, dhc_model_open_writable(NULL, model->size, model));
    REFUSED(null, dhc_score_scratch_size(ROWS, NULL));
    REFUSED(null, dhc_score(NULL, run.labels, ROWS, scratch, bytes, &scores));
    REFUSED(null, dhc_score(run.labels, NULL, ROWS, scratch, bytes, &scores));
    REFUSED(null, dhc_score(run.labels, run.labels, ROWS, NULL, bytes, &scores));
    REFUSED(null, dhc_score(run.labels, run.labels, ROWS, scratch, bytes, NULL));
    release(run);
}

static void *one_byte_past(void *pointer) { return (char *)pointer + 1; }

static void misaligned_pointers_and_wrong_struct_sizes(void) {
    const float *values = sample_points().data;
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    REFUSED(DHC_ERROR_MISALIGNED, try_cluster(values, ROWS, DIM, one_byte_past(&config)));
    REFUSED(DHC_ERROR_MISALIGNED, dhc_scratch_size(ROWS, DIM, NULL, one_byte_past(&out.bytes)));
    REFUSED(DHC_ERROR_MISALIGNED,
            dhc_cluster(values, ROWS, DIM, NULL, scratch, sizeof scratch, one_byte_past(out.labels), NULL));

    REFUSED(DHC_ERROR_STRUCT_SIZE, dhc_config_init(&out.config, sizeof(dhc_config *), DHC_METHOD_ADAPTIVE));
    dhc_result too_short = {.struct_size = sizeof(size_t)};
    REFUSED(DHC_ERROR_STRUCT_SIZE,
            dhc_cluster(values, ROWS, DIM, NULL, scratch, sizeof scratch, out.labels, &too_short));
    CHECK(too_short.bad_row == 0);
}

static void wrong_sizes(dhc_config config) {
    dhc_points points = sample_points();
    size_t limit = config.method == DHC_METHOD_PAPER ? 65536 : (size_t)1 << 28;
    REFUSED(DHC_ERROR_ZERO_DIM, dhc_scratch_size(ROWS, 0, &config, &out.bytes));
    REFUSED_AT(DHC_ERROR_ZERO_DIM, DHC_NO_ROW, try_cluster(points.data, ROWS, 0, &config));
    REFUSED(DHC_ERROR_SIZE_OVERFLOW, dhc_scratch_size(ROWS, SIZE_MAX / 2, &config, &out.bytes));
    REFUSED(DHC_ERROR_SIZE_OVERFLOW, try_cluster(points.data, SIZE_MAX / 2, DIM, &config));
    REFUSED(DHC_ERROR_SIZE_OVERFLOW, dhc_score_scratch_size(SIZE_MAX / 2, &out.bytes));
    REFUSED(DHC_ERROR_TOO_MANY_POINTS, dhc_scratch_size(limit + 1, 1, &config, &out.bytes));

    size_t bytes = scratch_size_for(points, &config);
    REFUSED(DHC_ERROR_SCRATCH_TOO_SMALL,
            dhc_cluster(points.data, ROWS, DIM, &config, scratch, bytes - 1, out.labels, NULL));
    static const int32_t zeros[ROWS];
    dhc_scores scores = DHC_STRUCT_INIT(dhc_scores);
    CHECK_OK(dhc_score_scratch_size(ROWS, &bytes));
    REFUSED(DHC_ERROR_SCRATCH_TOO_SMALL, dhc_score(zeros, zeros, ROWS, scratch, bytes - 1, &scores));
    CHECK(scores.purity == 0);
}

static int32_t cancel(void *user, uint32_t stage, float fraction) {
    (void)user, (void)stage, (void)fraction;
    return 1;
}

#define REFUSED_SETTING(status, field, value)                                                                \
    do {                                                                                                     \
        dhc_config wrong = config;                                                                           \
        wrong.field = value;                                                                                 \
        REFUSED_AT(status, DHC_NO_ROW, try_cluster(sample_points().data, ROWS, DIM, &wrong));                \
        REFUSED_AT(status, DHC_NO_ROW, try_fit(sample_points(), &wrong));                                    \
    } while (0)

static void wrong_settings(dhc_config config) {
    REFUSED(DHC_ERROR_BAD_METHOD, dhc_config_init(&out.config, sizeof out.config, 99));
    REFUSED_SETTING(DHC_ERROR_STRUCT_SIZE, struct_size, 0);
    REFUSED_SETTING(DHC_ERROR_STRUCT_SIZE, struct_size, SIZE_MAX);
    REFUSED_SETTING(DHC_ERROR_BAD_METHOD, method, UINT32_MAX);
    REFUSED_SETTING(DHC_ERROR_BAD_METRIC, metric, 99);
    REFUSED_SETTING(DHC_ERROR_BAD_GREEDY_DISTANCE, greedy_distance, 99);
    REFUSED_SETTING(DHC_ERROR_BAD_NEIGHBORS, neighbors, 1);
    REFUSED_SETTING(DHC_ERROR_BAD_THRESHOLD, threshold, -0.5f);
    REFUSED_SETTING(DHC_ERROR_BAD_THRESHOLD, threshold, NAN);
    REFUSED_SETTING(DHC_ERROR_BAD_RANDOMNESS, randomness, -1);
    REFUSED_SETTING(DHC_ERROR_BAD_RANDOMNESS, randomness, INFINITY);
    REFUSED_SETTING(DHC_ERROR_BAD_THREADS, threads, 1025);
    REFUSED_SETTING(DHC_ERROR_BAD_OPTION, noise, 2);
    REFUSED_SETTING(DHC_ERROR_BAD_OPTION, skip_invalid_rows, 2);
    REFUSED_SETTING(DHC_ERROR_BAD_OPTION, exact_neighbors, 2);
    REFUSED_SETTING(DHC_ERROR_BAD_DISTANCE, join_distance, -1);
    REFUSED_SETTING(DHC_ERROR_BAD_DISTANCE, split_distance, NAN);
    REFUSED_SETTING(DHC_ERROR_TOO_FEW_POINTS, clusters, ROWS + 1);
    REFUSED_SETTING(DHC_ERROR_CANCELLED, progress, cancel);
    config.metric = DHC_METRIC_HAVERSINE;
    REFUSED(DHC_ERROR_HAVERSINE_DIM, dhc_scratch_size(ROWS, 3, &config, &out.bytes));
    config.metric = DHC_METRIC_MAHALANOBIS;
    REFUSED(DHC_ERROR_TOO_MANY_COLUMNS, dhc_scratch_size(ROWS, 513, &config, &out.bytes));
}

static void settings_that_contradict(dhc_config config) {
    config.split_distance = 50;
    config.min_cluster_size = 5;
    REFUSED_SETTING(DHC_ERROR_JOIN_ABOVE_SPLIT, join_distance, 51);
    REFUSED_SETTING(DHC_ERROR_MAX_BELOW_MIN, max_cluster_size, 4);
    fitted run = fit(sample_points(), &config);
    REFUSED_SETTING(DHC_ERROR_BAD_LEVEL, level, DHC_MAX_LEVELS);
    config.clusters = 2;
    REFUSED_SETTING(DHC_ERROR_BAD_RANGE, min_clusters, 3);
    REFUSED_SETTING(DHC_ERROR_TOO_FEW_CLUSTERS, split_distance, 10);
    REFUSED_SETTING(DHC_ERROR_TOO_MANY_CLUSTERS, join_distance, 45);
    config.split_distance = 60;
    REFUSED(DHC_ERROR_NEEDS_NEW_FIT, dhc_model_cut(&run.model, &config, NULL));
    release(run);
}

#define REFUSED_GRAPH(status, row, field, value)                                                             \
    do {                                                                                                     \
        dhc_graph wrong = sample_graph();                                                                    \
        wrong.field = value;                                                                                 \
        REFUSED_AT(status, row, try_graph(wrong, &config));                                                  \
    } while (0)

static void wrong_graphs(dhc_config config) {
    static int32_t indices[ENTRIES] = {[17 * WIDTH + 3] = ROWS};
    static float distances[ENTRIES] = {[40 * WIDTH + 1] = -1};
    REFUSED_GRAPH(DHC_ERROR_STRUCT_SIZE, DHC_NO_ROW, struct_size, 0);
    REFUSED_GRAPH(DHC_ERROR_NULL_POINTER, DHC_NO_ROW, indices, NULL);
    REFUSED_GRAPH(DHC_ERROR_MISALIGNED, DHC_NO_ROW, indices, one_byte_past(indices));
    REFUSED_GRAPH(DHC_ERROR_SIZE_OVERFLOW, DHC_NO_ROW, k, SIZE_MAX / 2);
    REFUSED_GRAPH(DHC_ERROR_BAD_OPTION, DHC_NO_ROW, index_type, 2);
    REFUSED_GRAPH(DHC_ERROR_BAD_OPTION, DHC_NO_ROW, squared, 2);
    REFUSED_GRAPH(DHC_ERROR_ZERO_GRAPH_WIDTH, DHC_NO_ROW, k, 0);
    REFUSED_GRAPH(DHC_ERROR_BAD_NEIGHBOR_INDEX, 17, indices, indices);
    REFUSED_GRAPH(DHC_ERROR_BAD_NEIGHBOR_DISTANCE, 40, distances, distances);
    float similarities[ENTRIES];
    const float *lengths = sample_graph().distances;
    for (size_t entry = 0; entry < ENTRIES; entry++) similarities[entry] = 1 / (1 + lengths[entry]);
    REFUSED_GRAPH(DHC_ERROR_SIMILARITIES, 0, distances, similarities);

    dhc_graph graph = sample_graph();
    dhc_points points = sample_points();
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_fit_graph(&graph, &config, scratch, sizeof scratch, &model, NULL));
    REFUSED(DHC_ERROR_NO_COORDINATES, dhc_predict(&model, &points, DHC_FAR_NEAREST, out.labels, NULL));
    config.metric = DHC_METRIC_COSINE;
    REFUSED_AT(DHC_ERROR_NEEDS_COORDINATES, DHC_NO_ROW, try_graph(graph, &config));
}

static void wrong_tracking(void) {
    dhc_points points = sample_points();
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.metric = DHC_METRIC_STANDARDIZED;
    fitted run = fit(points, NULL), other = fit(points, &config);
    const dhc_model *model = &run.model;
    int64_t ids[GROUPS] = {7, 5, 6};
    dhc_tracks tracks = {sizeof tracks, ids, GROUPS, GROUPS, 8};

    REFUSED(DHC_ERROR_BAD_MAX_MOVE, dhc_track(model, model, &points, -1, scratch, sizeof scratch, &tracks));
    REFUSED(DHC_ERROR_SCRATCH_TOO_SMALL, dhc_track(model, model, &points, 0, scratch, 100, &tracks));
    REFUSED(DHC_ERROR_NULL_POINTER, dhc_track(model, model, NULL, 0, scratch, sizeof scratch, &tracks));
    REFUSED(DHC_ERROR_METRIC_MISMATCH, dhc_track(&other.model, model, &points, 0, scratch, sizeof scratch, &tracks));
    CHECK(ids[0] == 7 && tracks.clusters == GROUPS && tracks.next_id == 8);
    tracks.next_id = 0;
    REFUSED(DHC_ERROR_BAD_IDS, dhc_track(model, model, &points, 0, scratch, sizeof scratch, &tracks));
    tracks.clusters = 0;
    tracks.capacity = GROUPS - 1;
    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_track(NULL, model, NULL, 0, NULL, 0, &tracks));
    CHECK(ids[0] == 7 && tracks.clusters == 0 && tracks.next_id == 0);
    release(run);
    release(other);
}

#define REFUSED_POINTS(status, row, field, value)                                                            \
    do {                                                                                                     \
        dhc_points wrong = sample_points();                                                                  \
        wrong.field = value;                                                                                 \
        REFUSED_AT(status, row, try_fit(wrong, &config));                                                    \
    } while (0)

static void wrong_points(dhc_config config) {
    float weights[ROWS + 1] = {0};
    REFUSED_POINTS(DHC_ERROR_STRUCT_SIZE, DHC_NO_ROW, struct_size, 0);
    REFUSED_POINTS(DHC_ERROR_STRUCT_SIZE, DHC_NO_ROW, reserved, 1);
    REFUSED_POINTS(DHC_ERROR_BAD_OPTION, DHC_NO_ROW, element, 99);
    REFUSED_POINTS(DHC_ERROR_BAD_STRIDE, DHC_NO_ROW, stride, DIM * sizeof(float) - 1);
    REFUSED_POINTS(DHC_ERROR_SIZE_OVERFLOW, DHC_NO_ROW, stride, SIZE_MAX / 2);
    REFUSED_POINTS(DHC_ERROR_BAD_STRIDE, DHC_NO_ROW, column_stride, sizeof(float) - 1);
    REFUSED_POINTS(DHC_ERROR_BAD_STRIDE, DHC_NO_ROW, column_stride, ROWS); /* in values, not in bytes */
    REFUSED_POINTS(DHC_ERROR_BAD_STRIDE, DHC_NO_ROW, column_stride, ROWS * sizeof(float) - 1);
    REFUSED_POINTS(DHC_ERROR_SIZE_OVERFLOW, DHC_NO_ROW, column_stride, SIZE_MAX / 2);
    REFUSED_POINTS(DHC_ERROR_MISALIGNED, DHC_NO_ROW, weights, one_byte_past(weights));
    REFUSED_POINTS(DHC_ERROR_ZERO_WEIGHTS, DHC_NO_ROW, weights, weights);
    weights[50] = NAN;
    REFUSED_POINTS(DHC_ERROR_BAD_WEIGHT, 50, weights, weights);
    weights[0] = -1;
    REFUSED_POINTS(DHC_ERROR_BAD_WEIGHT, 0, weights, weights);
}

/* Two rows are wrong, and the first is named. */
static void check_wrong_row(dhc_config config, uint32_t metric, float x, float y, dhc_status status) {
    float values[ROWS * DIM];
    make_groups(values, ROWS, DIM, 1);
    values[17 * DIM] = values[90 * DIM] = x;
    values[17 * DIM + 1] = values[90 * DIM + 1] = y;
    config.metric = metric;
    REFUSED_AT(status, 17, try_cluster(values, ROWS, DIM, &config));
}

static void wrong_rows(dhc_config config) {
    check_wrong_row(config, DHC_METRIC_EUCLIDEAN, 1, NAN, DHC_ERROR_NON_FINITE);
    check_wrong_row(config, DHC_METRIC_STANDARDIZED, -INFINITY, 1, DHC_ERROR_NON_FINITE);
    check_wrong_row(config, DHC_METRIC_COSINE, 0, -0.0f, DHC_ERROR_ZERO_VECTOR);
    check_wrong_row(config, DHC_METRIC_HAVERSINE, -90.5f, 0, DHC_ERROR_BAD_LATITUDE);
}

static void wrong_uses_of_a_model(dhc_config config) {
    dhc_points points = sample_points(), narrow = points_of(points.data, ROWS, 1);
    fitted run = fit(points, &config), unchanged = fit(points, &config);
    dhc_model *model = &run.model;
    dhc_merge merge = DHC_STRUCT_INIT(dhc_merge);

    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_model_labels(model, out.labels, ROWS - 1));
    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_model_subclusters(model, out.labels, ROWS - 1));
    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_model_outlier_scores(model, out.scores, ROWS - 1));
    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_model_strengths(model, out.scores, ROWS - 1));
    REFUSED(DHC_ERROR_BUFFER_LENGTH, try_summarize(model, &points, GROUPS - 1));
    REFUSED(DHC_ERROR_SIZE_OVERFLOW, try_summarize(model, &points, SIZE_MAX / 2));
    REFUSED(DHC_ERROR_DIM_MISMATCH, try_summarize(model, &narrow, GROUPS));
    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_model_export(model, DHC_CONTENTS_EVERYTHING, &out, sizeof out));
    REFUSED(DHC_ERROR_BAD_OPTION, dhc_model_export_size(model, 99, &out.bytes));
    REFUSED(DHC_ERROR_BAD_OPTION, dhc_predict(model, &points, 99, out.labels, NULL));
    REFUSED_AT(DHC_ERROR_DIM_MISMATCH, DHC_NO_ROW, dhc_predict(model, &narrow, DHC_FAR_NOISE, out.labels, &result));
    REFUSED(DHC_ERROR_BAD_INDEX, dhc_model_merge(model, model->subclusters - 1, &merge));
    CHECK(merge.sizes[0] == 0);
    config.clusters = (uint32_t)model->subclusters + 1;
    REFUSED_AT(DHC_ERROR_TOO_FEW_SUBCLUSTERS, DHC_NO_ROW, dhc_model_cut(model, &config, &result));
    CHECK(model->clusters == GROUPS && are_identical(model, &unchanged.model));
    release(run);
    release(unchanged);
}

static void wrong_uses_of_an_export(void) {
    fitted run = fit(sample_points(), NULL);
    size_t size;
    unsigned char *bytes = export_model(&run.model, DHC_CONTENTS_PREDICTION, &size);
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_merge merge = DHC_STRUCT_INIT(dhc_merge);

    REFUSED(DHC_ERROR_BAD_MODEL, dhc_model_labels(&model, out.labels, ROWS));
    REFUSED(DHC_ERROR_BAD_MODEL, dhc_model_open(bytes, size - 1, &model));
    CHECK_OK(dhc_model_open(run.model.bytes, run.model.size, &model));
    REFUSED(DHC_ERROR_READ_ONLY, dhc_model_cut(&model, NULL, NULL));

    CHECK_OK(dhc_model_open_writable(bytes, size, &model));
    REFUSED(DHC_ERROR_NO_HIERARCHY, dhc_model_cut(&model, NULL, NULL));
    REFUSED(DHC_ERROR_NO_HIERARCHY, dhc_model_labels(&model, out.labels, ROWS));
    REFUSED(DHC_ERROR_NO_HIERARCHY, dhc_model_merge(&model, 0, &merge));
    REFUSED(DHC_ERROR_NO_HIERARCHY, dhc_model_export_size(&model, DHC_CONTENTS_EVERYTHING, &out.bytes));

    bytes[4] = 99; /* the low byte of the format's version */
    REFUSED(DHC_ERROR_MODEL_VERSION, dhc_model_open(bytes, size, &model));
    free(bytes);
    release(run);
}

static void wrong_promises(dhc_config config) {
    float values[ROWS * DIM];
    int32_t labels[ROWS];
    size_t pair[] = {0, ROWS};
    make_groups(values, ROWS, DIM, 1);
    memset(labels, 0xFF, sizeof labels);
    dhc_known known = {sizeof known, labels, pair, 1, pair, 1};
    config.known = &known;
    REFUSED_AT(DHC_ERROR_BAD_PAIR, ROWS, try_cluster(values, ROWS, DIM, &config));
    pair[1] = 1, labels[7] = -2;
    REFUSED_AT(DHC_ERROR_BAD_KNOWN_LABEL, 7, try_cluster(values, ROWS, DIM, &config));
    labels[7] = -1;
    REFUSED_AT(DHC_ERROR_KNOWN_CONFLICT, 0, try_cluster(values, ROWS, DIM, &config));
    CHECK(result.other_row == 1);

    known.cannot_link_count = 0, config.split_distance = 5;
    REFUSED_AT(DHC_ERROR_KNOWN_SPLIT, 0, try_cluster(values, ROWS, DIM, &config));
    config.split_distance = 0, config.clusters = 3;
    REFUSED_AT(DHC_ERROR_KNOWN_TOO_FEW, 0, try_cluster(values, 3, DIM, &config));

    known.must_link_count = 0, known.cannot_link_count = 1, config.clusters = 1;
    REFUSED_AT(DHC_ERROR_KNOWN_TOO_MANY, 0, try_cluster(values, ROWS, DIM, &config));
    config.join_distance = 100;
    REFUSED_AT(DHC_ERROR_KNOWN_JOINED, 0, try_cluster(values, ROWS, DIM, &config));
    memcpy(values, values + DIM, DIM * sizeof *values);
    REFUSED_AT(DHC_ERROR_KNOWN_EQUAL_ROWS, 0, try_cluster(values, ROWS, DIM, &config));
    values[DIM] = NAN, config.skip_invalid_rows = 1;
    REFUSED_AT(DHC_ERROR_KNOWN_ROW_SKIPPED, 1, try_cluster(values, ROWS, DIM, &config));

    config = config_for(DHC_METHOD_ADAPTIVE);
    config.known = &known;
    REFUSED(DHC_ERROR_STREAM_KNOWN, dhc_stream_size(128, DIM, &config, &out.bytes));
}

static void wrong_mean_distances(void) {
    dhc_config config = config_for(DHC_METHOD_PAPER);
    config.mean_distance = -1;
    REFUSED(DHC_ERROR_BAD_MEAN_DISTANCE, dhc_scratch_size(ROWS, DIM, &config, &out.bytes));
    config.mean_distance = 1;
    REFUSED(DHC_ERROR_MEAN_DISTANCE_SETTING, dhc_scratch_size(ROWS, DIM, &config, &out.bytes));
}

static void wrong_streams(void) {
    enum { CAPACITY = 128 };
    static unsigned char buffers[2][DHC_STREAM_BOUND(CAPACITY, DIM)], saved[1 << 14];
    const size_t size = sizeof buffers[0];
    dhc_stream stream = DHC_STRUCT_INIT(dhc_stream), other = stream;
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_points points = sample_points(), narrow = points_of(points.data, ROWS, 1);
    dhc_config config = config_for(DHC_METHOD_PAPER);

    REFUSED(DHC_ERROR_BAD_CAPACITY, dhc_stream_size(CAPACITY - 1, DIM, NULL, &out.bytes));
    REFUSED(DHC_ERROR_STREAM_METHOD, dhc_stream_size(CAPACITY, DIM, &config, &out.bytes));
    config = config_for(DHC_METHOD_ADAPTIVE);
    config.max_cluster_size = 9;
    REFUSED(DHC_ERROR_STREAM_MAX_SIZE, dhc_stream_size(CAPACITY, DIM, &config, &out.bytes));
    config.split_distance = 1;
    REFUSED(DHC_ERROR_STREAM_DISTANCE, dhc_stream_size(CAPACITY, DIM, &config, &out.bytes));
    config.metric = DHC_METRIC_MAHALANOBIS;
    REFUSED(DHC_ERROR_STREAM_METRIC, dhc_stream_size(CAPACITY, DIM, &config, &out.bytes));
    REFUSED(DHC_ERROR_STREAM_TOO_SMALL, dhc_stream_init(CAPACITY, DIM, 0, NULL, &out, sizeof out, &stream));
    REFUSED(DHC_ERROR_NULL_POINTER, dhc_stream_init(CAPACITY, DIM, 0, NULL, NULL, size, &stream));
    REFUSED(DHC_ERROR_BAD_STREAM, dhc_stream_add(&stream, &points, NULL));

    CHECK_OK(dhc_stream_init(CAPACITY, DIM, 0, NULL, buffers[0], size, &stream));
    CHECK_OK(dhc_stream_init(CAPACITY, DIM, 500, NULL, buffers[1], size, &other));
    CHECK_OK(dhc_stream_add(&stream, &points, NULL));
    REFUSED_AT(DHC_ERROR_STREAM_DIM, DHC_NO_ROW, dhc_stream_add(&stream, &narrow, &result));
    REFUSED(DHC_ERROR_STREAM_MISMATCH, dhc_stream_merge(&stream, &other));
    REFUSED(DHC_ERROR_SAME_STREAM, dhc_stream_merge(&stream, &stream));
    REFUSED(DHC_ERROR_NOT_FITTED, dhc_stream_model(&stream, &model));
    config = config_for(DHC_METHOD_ADAPTIVE);
    config.metric = DHC_METRIC_COSINE;
    REFUSED(DHC_ERROR_STREAM_METRIC_CHANGED, dhc_stream_fit(&stream, &config, 0, scratch, sizeof scratch, &model, NULL));
    CHECK(model.bytes == NULL && stream.rows == ROWS);

    REFUSED(DHC_ERROR_BUFFER_LENGTH, dhc_stream_save(&stream, &out, sizeof out));
    CHECK_OK(dhc_stream_save(&stream, saved, sizeof saved));
    REFUSED(DHC_ERROR_BAD_STREAM, dhc_stream_load_size(saved, stream.saved_size - 1, &out.bytes));
    saved[4]++; /* the low byte of the format's version */
    REFUSED(DHC_ERROR_STREAM_VERSION, dhc_stream_load(saved, stream.saved_size, buffers[1], size, &other));
    CHECK(other.half_life == 500);
    CHECK(strstr(dhc_status_message(DHC_ERROR_STREAM_MAX_SIZE), "max_cluster_size"));
}

static void wrong_small_frames(void) {
    const float *values = sample_points().data, bad[] = {0, 1, 2, NAN};
#define TRY_SMALL(values, n, dim) dhc_cluster_small(values, n, dim, 0, 0, 0, scratch, sizeof scratch, out.labels, &result)
    REFUSED_AT(DHC_ERROR_NOT_SMALL, DHC_NO_ROW, TRY_SMALL(values, 1025, 1));
    REFUSED_AT(DHC_ERROR_NOT_SMALL, DHC_NO_ROW, TRY_SMALL(values, 2, SIZE_MAX));
    REFUSED_AT(DHC_ERROR_NULL_POINTER, DHC_NO_ROW, TRY_SMALL(NULL, 2, 2));
    REFUSED_AT(DHC_ERROR_NON_FINITE, 1, TRY_SMALL(bad, 2, 2));
}

static void every_status_was_seen_and_has_its_own_message(void) {
    /* features.c reaches the first in a smaller build; only the C++ header returns the second. */
    was_seen[DHC_ERROR_NOT_BUILT] = was_seen[DHC_ERROR_OUT_OF_MEMORY] = was_seen[DHC_OK] = 1;
    const char *unknown = dhc_status_message(-1);
    CHECK(strcmp(dhc_status_message(INT32_MIN), unknown) == 0);
    CHECK(strcmp(dhc_status_message(INT32_MAX), unknown) == 0);
    for (dhc_status status = 0; status < (dhc_status)COUNT(was_seen); status++) {
        const char *message = dhc_status_message(status);
        int is_known = strcmp(message, unknown) != 0;
        if (is_known && !was_seen[status]) fprintf(stderr, "no test reaches status %d\n", (int)status);
        CHECK(is_known == was_seen[status] && message[0] != '\0');
        for (dhc_status earlier = 0; is_known && earlier < status; earlier++) {
            CHECK(strcmp(message, dhc_status_message(earlier)) != 0);
        }
    }
    /* A table of messages that slipped by one would fail these. */
    CHECK(strstr(dhc_status_message(DHC_ERROR_NULL_POINTER), "NULL"));
    CHECK(strstr(dhc_status_message(DHC_ERROR_BAD_LATITUDE), "-90"));
    CHECK(strstr(dhc_status_message(DHC_ERROR_CANCELLED), "cancel"));
    CHECK(strstr(dhc_status_message(DHC_ERROR_OUT_OF_MEMORY), "allocate"));
}

int main(void) {
    null_pointers();
    misaligned_pointers_and_wrong_struct_sizes();
    with_each_method(wrong_sizes);
    with_each_method(wrong_settings);
    with_each_method(settings_that_contradict);
    with_each_method(wrong_graphs);
    wrong_tracking();
    with_each_method(wrong_points);
    with_each_method(wrong_rows);
    with_each_method(wrong_uses_of_a_model);
    wrong_uses_of_an_export();
    with_each_method(wrong_promises);
    wrong_mean_distances();
    wrong_streams();
    wrong_small_frames();
    every_status_was_seen_and_has_its_own_message();
    return 0;
}
