/* Built with the frozen header of 0.3.0, it calls every function that that release added, on today's library.
 * Each struct has a heap block of its own, so that a memory checker sees any access past its old end. */
#include "../../c/group_graph.h"
#include "../../c/support.h"

#define ON_HEAP(type, value) memcpy(allocate(sizeof(type)), value, sizeof(type))
#define NEW(type) ON_HEAP(type, &(type)DHC_STRUCT_INIT(type))

enum { CAPACITY = 128, MANY = 1500, STREAM_BYTES = DHC_STREAM_BOUND(CAPACITY, DIM) };

static dhc_config *config;
static dhc_points *points;
static dhc_result *result;
static dhc_model *model;
static int32_t labels[ROWS];
static unsigned char scratch[DHC_SCRATCH_BOUND(CAPACITY, DIM)];

static void reset_config(void) { CHECK_OK(dhc_config_init(config, sizeof *config, DHC_METHOD_ADAPTIVE)); }

static int has_the_groups(void) { return dhc_model_labels(model, labels, ROWS) == DHC_OK && are_the_groups(labels, ROWS); }

static void each_level_is_taken(void) {
    dhc_level *levels = allocate(DHC_MAX_LEVELS * sizeof *levels);
    size_t count;
    reset_config();
    CHECK(config->min_clusters == 0 && config->max_clusters == 0 && config->level == 0 && config->reserved == 0);
    result->crowded = 1;
    CHECK_OK(dhc_fit(points, config, scratch, sizeof scratch, model, result));
    CHECK(has_the_groups() && result->crowded == 0);

    dhc_level *last = &levels[DHC_MAX_LEVELS - 1];
    CHECK_OK(dhc_model_levels(model, last, 1, &count));
    CHECK(count == 1 && last->n_clusters == GROUPS);
    CHECK_OK(dhc_model_levels(model, levels, DHC_MAX_LEVELS, &count));
    CHECK(count >= 1 && count <= DHC_MAX_LEVELS);
    for (config->level = 0; config->level < count; config->level++) {
        const dhc_level level = levels[config->level];
        CHECK_OK(dhc_model_cut(model, config, result));
        CHECK(result->clusters == level.n_clusters && level.quality >= 0 && level.quality <= 1);
    }
    config->level = 1000;
    CHECK_STATUS(DHC_ERROR_BAD_LEVEL, dhc_model_cut(model, config, result));
    free(levels);
}

static void a_range_holds(void) {
    reset_config();
    config->min_clusters = 2;
    config->max_clusters = 6;
    CHECK_OK(dhc_fit(points, config, scratch, sizeof scratch, model, result));
    CHECK(has_the_groups());
    config->max_clusters = 2;
    CHECK_OK(dhc_model_cut(model, config, result));
    CHECK(result->clusters == 2);
    config->clusters = 3;
    CHECK_STATUS(DHC_ERROR_BAD_RANGE, dhc_model_cut(model, config, result));
    config->clusters = 0;
    config->min_clusters = 5;
    CHECK_STATUS(DHC_ERROR_BAD_RANGE, dhc_model_cut(model, config, result));
    config->max_clusters = 7;
    CHECK_OK(dhc_fit(points, config, scratch, sizeof scratch, model, result));
    CHECK(result->clusters >= 5 && result->clusters <= 7);
}

static void predictions_have_strengths(void) {
    const float values[] = {30, 30, 60, 80};
    const dhc_points queries = points_of(values, 2, DIM);
    float strengths[2];
    CHECK_OK(dhc_fit(points, NULL, scratch, sizeof scratch, model, result));
    CHECK_OK(dhc_predict_strengths(model, &queries, DHC_FAR_NEAREST, labels, strengths, result));
    CHECK(labels[0] == 1 && strengths[0] > 0.25f && strengths[0] <= 1);
    CHECK(labels[1] == 2 && strengths[1] > 0 && strengths[1] < 0.25f);
    CHECK_OK(dhc_predict_strengths(model, &queries, DHC_FAR_NOISE, labels, strengths, NULL));
    CHECK(labels[0] == 1 && labels[1] == DHC_NOISE && strengths[1] == 0);
}

static void a_graph_may_be_unsigned_and_rounded(void) {
    static unsigned char graph_scratch[4 * DHC_SCRATCH_BOUND(ROWS, 3)];
    dhc_graph graph = sample_graph();
    uint64_t indices[ENTRIES];
    float distances[ENTRIES];
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        indices[entry] = ((const int32_t *)graph.indices)[entry];
        distances[entry] = graph.distances[entry];
    }
    indices[ENTRIES - 1] = UINT64_MAX;
    distances[1] = -1e-6f;
    graph.indices = indices;
    graph.index_type = DHC_INDEX_I64;
    graph.distances = distances;
    CHECK_OK(dhc_fit_graph(&graph, NULL, graph_scratch, sizeof graph_scratch, model, result));
    CHECK(has_the_groups());
}

/* At any alignment. */
static unsigned char memory[2][STREAM_BYTES + 1];
static dhc_stream *stream, *other;

static dhc_status start(dhc_stream *view, size_t dim, uint64_t half_life) {
    return dhc_stream_init(CAPACITY, dim, half_life, config, memory[view == other] + 1, STREAM_BYTES, view);
}

static dhc_status fit_stream(float max_move) {
    return dhc_stream_fit(stream, config, max_move, scratch, sizeof scratch, model, result);
}

static void add_groups(dhc_stream *view, float shift) {
    static float values[MANY * DIM];
    make_groups(values, MANY, DIM, 2);
    for (size_t row = 0; row < MANY; row++) values[row * DIM] += shift;
    const dhc_points batch = points_of(values, MANY, DIM);
    CHECK_OK(dhc_stream_add(view, &batch, NULL));
}

/* By the model that the stream keeps. */
static int64_t id_at(const dhc_stream *view, float x, float y) {
    const float values[] = {x, y};
    const dhc_points query = points_of(values, 1, DIM);
    dhc_model *latest = NEW(dhc_model);
    CHECK_OK(dhc_stream_model(view, latest));
    CHECK_OK(dhc_predict(latest, &query, DHC_FAR_NEAREST, labels, NULL));
    free(latest);
    return view->ids[labels[0]];
}

static int has_the_first_ids(const dhc_stream *view, float shift) {
    return id_at(view, shift, 0) == 0 && id_at(view, shift + 30, 30) == 1 && id_at(view, shift + 60, 60) == 2;
}

static void a_stream_keeps_its_ids(void) {
    size_t bytes;
    reset_config();
    CHECK_OK(dhc_stream_size(CAPACITY, DIM, NULL, &bytes));
    CHECK(bytes <= STREAM_BYTES);
    CHECK_OK(start(stream, DIM, 0));
    CHECK(stream->capacity == CAPACITY && stream->dim == DIM && stream->half_life == 0 && stream->rows == 0);
    CHECK(stream->metric == DHC_METRIC_EUCLIDEAN && stream->skip_invalid_rows == 0);
    CHECK_STATUS(DHC_ERROR_NOT_FITTED, dhc_stream_model(stream, model));
    CHECK_OK(dhc_stream_add(stream, points, result));
    CHECK_OK(dhc_stream_fit(stream, NULL, 0, scratch, sizeof scratch, model, NULL));
    CHECK(has_the_groups() && stream->clusters == GROUPS && stream->next_id == GROUPS && has_the_first_ids(stream, 0));

    CHECK_OK(start(other, DIM, 0));
    add_groups(stream, 0);
    add_groups(other, 0);
    CHECK_OK(dhc_stream_merge(stream, other));
    CHECK_OK(fit_stream(0));
    CHECK(stream->rows == ROWS + 2 * MANY && result->clusters == GROUPS && has_the_first_ids(stream, 0));

    dhc_points *summary = NEW(dhc_points);
    double sizes[GROUPS], centroids[GROUPS * DIM], boxes[GROUPS * 2 * DIM];
    size_t exemplars[GROUPS];
    CHECK_OK(dhc_stream_points(stream, summary));
    CHECK(summary->n == model->n && summary->n <= CAPACITY && summary->element == DHC_ELEMENT_F64);
    CHECK_OK(dhc_model_summarize(model, summary, GROUPS, sizes, exemplars, centroids, boxes));
    for (size_t label = 0; label < GROUPS; label++) {
        CHECK(sizes[label] == (ROWS + 2 * MANY) / GROUPS && fabs(centroids[label * DIM] - 30 * stream->ids[label]) < 0.2);
    }
    free(summary);
}

static void a_stream_is_saved(void) {
    size_t size = stream->saved_size, bytes;
    unsigned char *saved = allocate(size);
    CHECK(size < stream->size);
    CHECK_OK(dhc_stream_save(stream, saved, size));
    CHECK_OK(dhc_stream_load_size(saved, size, &bytes));
    CHECK(bytes <= STREAM_BYTES);
    CHECK_OK(dhc_stream_load(saved, size, memory[1] + 1, bytes, other));
    CHECK(other->rows == stream->rows && other->next_id == GROUPS && has_the_first_ids(other, 0));
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, dhc_stream_load(saved, size - 1, memory[1] + 1, bytes, other));
    free(saved);
}

/* The groups jump by 8, and their old rows fade away. */
static void a_stream_fades(void) {
    for (int may_jump = 0; may_jump <= 1; may_jump++) {
        CHECK_OK(start(stream, DIM, 100));
        CHECK_OK(dhc_stream_add(stream, points, NULL));
        CHECK_OK(fit_stream(0));
        add_groups(stream, 8);
        CHECK_OK(fit_stream(may_jump ? 12 : 0));
        CHECK(stream->half_life == 100 && stream->clusters == GROUPS);
        CHECK(may_jump ? has_the_first_ids(stream, 8) : stream->next_id == 2 * GROUPS);
    }
}

static void a_stream_refuses(void) {
    const float values[] = {0, 0, NAN, 0};
    const dhc_points flawed = points_of(values, 2, DIM), narrow = points_of(values, 2, 1);
    size_t bytes;
    CHECK_OK(start(stream, DIM, 0));
    CHECK_STATUS(DHC_ERROR_NON_FINITE, dhc_stream_add(stream, &flawed, result));
    CHECK(result->bad_row == 1 && stream->rows == 0);
    CHECK_STATUS(DHC_ERROR_STREAM_DIM, dhc_stream_add(stream, &narrow, result));
    CHECK_STATUS(DHC_ERROR_SAME_STREAM, dhc_stream_merge(stream, stream));
    CHECK_OK(start(other, 1, 0));
    CHECK_STATUS(DHC_ERROR_STREAM_MISMATCH, dhc_stream_merge(stream, other));
    CHECK_STATUS(DHC_ERROR_BAD_CAPACITY, dhc_stream_size(0, DIM, NULL, &bytes));
    CHECK_STATUS(DHC_ERROR_STREAM_TOO_SMALL, dhc_stream_init(CAPACITY, DIM, 0, NULL, memory[1], 100, other));

    config->skip_invalid_rows = 1;
    CHECK_OK(start(stream, DIM, 0));
    CHECK_OK(dhc_stream_add(stream, &flawed, result));
    CHECK(stream->skip_invalid_rows == 1 && stream->rows == 1);
    config->metric = DHC_METRIC_COSINE;
    CHECK_STATUS(DHC_ERROR_STREAM_METRIC_CHANGED, fit_stream(0));
}

int main(void) {
    const dhc_points sample = sample_points();
    points = ON_HEAP(dhc_points, &sample);
    config = NEW(dhc_config);
    result = NEW(dhc_result);
    model = NEW(dhc_model);
    stream = NEW(dhc_stream);
    other = NEW(dhc_stream);
    each_level_is_taken();
    a_range_holds();
    predictions_have_strengths();
    a_graph_may_be_unsigned_and_rounded();
    a_stream_keeps_its_ids();
    a_stream_is_saved();
    a_stream_fades();
    a_stream_refuses();
    void *blocks[] = {points, config, result, model, stream, other};
    for (size_t i = 0; i < COUNT(blocks); i++) free(blocks[i]);
    return 0;
}
