/* Clustering the caller's own neighbour graph. */
#include "group_graph.h"
#include "support.h"

static fitted fit_graph(dhc_graph graph, const dhc_config *config) {
    size_t bytes;
    CHECK_OK(dhc_graph_scratch_size(graph.n, graph.k, config, &bytes));
    fitted run = {allocate(bytes), DHC_STRUCT_INIT(dhc_model), DHC_STRUCT_INIT(dhc_result),
                  allocate(graph.n * sizeof(int32_t))};
    CHECK_STATUS(DHC_ERROR_SCRATCH_TOO_SMALL, dhc_fit_graph(&graph, config, run.scratch, bytes - 1, &run.model, NULL));
    CHECK_OK(dhc_fit_graph(&graph, config, run.scratch, bytes, &run.model, &run.result));
    CHECK_OK(dhc_model_labels(&run.model, run.labels, graph.n));
    return run;
}

static void the_model_can_be_described_exported_and_cut(dhc_config config) {
    dhc_points points = sample_points();
    fitted run = fit_graph(sample_graph(), &config);
    CHECK(are_the_groups(run.labels, ROWS) && run.model.n == ROWS && run.model.dim == 0);

    double sizes[GROUPS], centroids[GROUPS * DIM], boxes[GROUPS * 2 * DIM];
    size_t exemplars[GROUPS], size;
    CHECK_OK(dhc_model_summarize(&run.model, &points, GROUPS, sizes, exemplars, centroids, boxes));
    CHECK(sizes[1] == ROWS / GROUPS && exemplars[1] % GROUPS == 1 && fabs(centroids[DIM] - 30) < 0.5);

    unsigned char *bytes = export_model(&run.model, DHC_CONTENTS_EVERYTHING, &size);
    dhc_model copy = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_model_open_writable(bytes, size, &copy));
    config.clusters = 2;
    CHECK_OK(dhc_model_cut(&copy, &config, NULL));
    CHECK(copy.clusters == 2);
    free(bytes);
    release(run);
}

static void the_form_of_faiss_is_read(dhc_config config) {
    static int64_t indices[ENTRIES];
    static float squares[ENTRIES];
    dhc_graph graph = sample_graph();
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        int is_padding = entry % (5 * WIDTH) == WIDTH - 1;
        indices[entry] = is_padding ? -1 : ((const int32_t *)graph.indices)[entry];
        squares[entry] = is_padding ? 3.4e38f : graph.distances[entry] * graph.distances[entry];
    }
    dhc_graph faiss = graph;
    faiss.indices = indices;
    faiss.index_type = DHC_INDEX_I64;
    faiss.distances = squares;
    faiss.squared = 1;
    fitted run = fit_graph(faiss, &config);
    CHECK(are_the_groups(run.labels, ROWS));
    release(run);

    /* A radius tells distances from their squares. */
    config.join_distance = config.split_distance = 0.15f;
    fitted plain = fit_graph(graph, &config), squared = fit_graph(faiss, &config);
    CHECK(plain.result.clusters > GROUPS);
    CHECK_SAME(plain.labels, squared.labels, ROWS);
    release(plain);
    release(squared);
}

static void rounding_below_zero_is_zero(dhc_config config) {
    static float distances[ENTRIES];
    dhc_graph graph = sample_graph();
    memcpy(distances, graph.distances, sizeof distances);
    graph.distances = distances;
    distances[0] = distances[1] = -4e-7f;
    config.join_distance = config.split_distance = 1e-9f;
    fitted run = fit_graph(graph, &config);
    CHECK(run.result.clusters == ROWS - 1 && run.labels[((const int32_t *)graph.indices)[1]] == run.labels[0]);
    release(run);
}

static void weights_count(dhc_config config) {
    float weights[ROWS];
    for (size_t row = 0; row < ROWS; row++) weights[row] = 2;
    dhc_graph graph = sample_graph();
    graph.weights = weights;
    fitted run = fit_graph(graph, &config);
    dhc_merge root = merge_at(&run.model, run.model.subclusters - 2);
    CHECK(root.sizes[0] + root.sizes[1] == 2 * ROWS);
    release(run);
}

int main(void) {
    with_each_method(the_model_can_be_described_exported_and_cut);
    with_each_method(the_form_of_faiss_is_read);
    with_each_method(rounding_below_zero_is_zero);
    with_each_method(weights_count);
    return 0;
}
