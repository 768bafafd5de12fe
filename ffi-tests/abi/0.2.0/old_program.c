/* Built with the frozen header of 0.2.0, it calls every function that that release added, on today's library.
 * Each struct has a heap block of its own, so that a memory checker sees any access past its old end. */
#include "../../c/group_graph.h"
#include "../../c/support.h"

#define ON_HEAP(type, value) memcpy(allocate(sizeof(type)), value, sizeof(type))
#define NEW(type) ON_HEAP(type, &(type)DHC_STRUCT_INIT(type))

enum { SIZE = ROWS / GROUPS };

static dhc_config *config;
static dhc_points *points;
static dhc_result *result;
static dhc_model *model;
static int32_t labels[ROWS];

static void static_buffers_suffice(void) {
    static unsigned char tight[DHC_TIGHT_SCRATCH_BOUND(ROWS, DIM)], usual[DHC_SCRATCH_BOUND(ROWS, DIM)];
    CHECK_OK(dhc_cluster_default(points->data, ROWS, DIM, tight, sizeof tight, labels, result));
    CHECK(are_the_groups(labels, ROWS) && result->clusters == GROUPS && result->noise_rows == 0);

    CHECK_OK(dhc_config_init(config, sizeof *config, DHC_METHOD_ADAPTIVE));
    config->exact_neighbors = 1;
    config->clusters = 1;
    CHECK_OK(dhc_cluster(points->data, ROWS, DIM, config, tight, sizeof tight, labels, result));
    CHECK(is_filled_with(0, labels, sizeof labels));

    config->clusters = 0;
    config->join_distance = config->split_distance = 5;
    CHECK_OK(dhc_cluster(points->data, ROWS, DIM, config, usual, sizeof usual, labels, result));
    CHECK(are_the_groups(labels, ROWS));
}

/* Four times the bound serves limits and a graph. */
static unsigned char scratch[4 * DHC_SCRATCH_BOUND(ROWS, 3)];

static dhc_status fit_model(void) { return dhc_fit(points, config, scratch, sizeof scratch, model, result); }

static void limits_hold(void) {
    CHECK_OK(dhc_config_init(config, sizeof *config, DHC_METHOD_ADAPTIVE));
    config->max_cluster_size = 15;
    CHECK_OK(fit_model());
    CHECK_OK(dhc_model_labels(model, labels, ROWS));
    size_t sizes[ROWS] = {0};
    for (size_t row = 0; row < ROWS; row++) CHECK(labels[row] >= 0 && ++sizes[labels[row]] <= 15);

    config->max_cluster_size = 0;
    config->join_distance = 50;
    CHECK_OK(fit_model());
    CHECK(model->clusters == 1);
    config->split_distance = 10;
    CHECK_STATUS(DHC_ERROR_JOIN_ABOVE_SPLIT, fit_model());
    config->join_distance = 3;
    CHECK_OK(fit_model());
    CHECK(model->clusters == GROUPS && model->join_distance == 3 && model->split_distance == 10);

    config->clusters = 2;
    CHECK_STATUS(DHC_ERROR_TOO_FEW_CLUSTERS, dhc_model_cut(model, config, result));
    config->clusters = 0;
    config->split_distance = 20;
    CHECK_STATUS(DHC_ERROR_NEEDS_NEW_FIT, dhc_model_cut(model, config, result));
}

static void clusters_are_described(void) {
    double sizes[GROUPS], centroids[GROUPS * DIM], boxes[GROUPS * 2 * DIM];
    size_t exemplars[GROUPS];
    float strengths[ROWS];
    CHECK_OK(dhc_fit(points, NULL, scratch, sizeof scratch, model, result));
    CHECK_OK(dhc_model_strengths(model, strengths, ROWS));
    for (size_t row = 0; row < ROWS; row++) CHECK(strengths[row] > 0 && strengths[row] <= 1);
    CHECK_OK(dhc_model_summarize(model, points, GROUPS, sizes, exemplars, centroids, boxes));
    for (size_t group = 0; group < GROUPS; group++) {
        const double centre = 30.0 * group, x = centroids[group * DIM], *box = &boxes[group * 2 * DIM];
        CHECK(sizes[group] == SIZE && exemplars[group] % GROUPS == group);
        CHECK(centre - 1 <= box[0] && box[0] < x && x < box[DIM] && box[DIM] <= centre + 1);
    }
}

static void ids_last(void) {
    static unsigned char track_scratch[DHC_TRACK_SCRATCH_BOUND(ROWS, GROUPS)];
    int64_t ids[GROUPS];
    dhc_tracks *tracks = NEW(dhc_tracks);
    dhc_model *previous = NEW(dhc_model);
    size_t bytes;
    tracks->ids = ids;
    tracks->capacity = GROUPS;
    tracks->next_id = 10;
    CHECK_OK(dhc_fit(points, NULL, scratch, sizeof scratch, model, result));
    CHECK_OK(dhc_track(NULL, model, NULL, 0, NULL, 0, tracks));
    unsigned char *exported = export_model(model, DHC_CONTENTS_PREDICTION, &bytes);
    CHECK_OK(dhc_model_open(exported, bytes, previous));

    /* Without the first row, the groups appear in another order. */
    dhc_points later = points_of((const float *)points->data + DIM, ROWS - 1, DIM);
    CHECK_OK(dhc_fit(&later, NULL, scratch, sizeof scratch, model, result));
    CHECK_OK(dhc_track_scratch_size(ROWS, GROUPS, &bytes));
    CHECK(bytes <= sizeof track_scratch);
    CHECK_STATUS(DHC_ERROR_BAD_MAX_MOVE, dhc_track(previous, model, &later, -1, track_scratch, bytes, tracks));
    CHECK_OK(dhc_track(previous, model, &later, 0, track_scratch, bytes, tracks));
    CHECK(tracks->clusters == GROUPS && tracks->next_id == 13 && ids[0] == 11 && ids[1] == 12 && ids[2] == 10);
    free(exported);
    free(previous);
    free(tracks);
}

static void a_graph_is_clustered(void) {
    const dhc_graph sample = sample_graph();
    dhc_graph *graph = ON_HEAP(dhc_graph, &sample);
    size_t bytes;
    CHECK_OK(dhc_graph_scratch_size(ROWS, WIDTH, NULL, &bytes));
    CHECK(bytes <= sizeof scratch);
    CHECK_OK(dhc_fit_graph(graph, NULL, scratch, bytes, model, result));
    CHECK_OK(dhc_model_labels(model, labels, ROWS));
    CHECK(are_the_groups(labels, ROWS) && model->dim == 0);
    CHECK_STATUS(DHC_ERROR_NO_COORDINATES, dhc_predict(model, points, DHC_FAR_NEAREST, labels, result));

    int64_t indices[ENTRIES];
    float squares[ENTRIES], weights[ROWS];
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        indices[entry] = ((const int32_t *)sample.indices)[entry];
        squares[entry] = sample.distances[entry] * sample.distances[entry];
        weights[entry / WIDTH] = 1;
    }
    graph->indices = indices;
    graph->index_type = DHC_INDEX_I64;
    graph->distances = squares;
    graph->squared = 1;
    graph->weights = weights;
    CHECK_OK(dhc_fit_graph(graph, NULL, scratch, bytes, model, result));
    CHECK_OK(dhc_model_labels(model, labels, ROWS));
    CHECK(are_the_groups(labels, ROWS));
    indices[7 * WIDTH + 1] = ROWS;
    CHECK_STATUS(DHC_ERROR_BAD_NEIGHBOR_INDEX, dhc_fit_graph(graph, NULL, scratch, bytes, model, result));
    CHECK(result->bad_row == 7);
    free(graph);
}

static void a_run_is_cancelled(void) {
    int32_t flag = 0;
    CHECK_OK(dhc_config_init(config, sizeof *config, DHC_METHOD_ADAPTIVE));
    config->progress = dhc_cancel_if_set;
    config->progress_user = &flag;
    CHECK_OK(dhc_cancel(&flag));
    CHECK(flag == 1);
    CHECK_STATUS(DHC_ERROR_CANCELLED, fit_model());
}

int main(void) {
    const dhc_points sample = sample_points();
    points = ON_HEAP(dhc_points, &sample);
    config = NEW(dhc_config);
    result = NEW(dhc_result);
    model = NEW(dhc_model);
    static_buffers_suffice();
    limits_hold();
    clusters_are_described();
    ids_last();
    a_graph_is_clustered();
    a_run_is_cancelled();
    void *blocks[] = {points, config, result, model};
    for (size_t i = 0; i < COUNT(blocks); i++) free(blocks[i]);
    return 0;
}
