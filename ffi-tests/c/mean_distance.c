/* A suggested mean distance, used on a piece. */
#include "group_graph.h"
#include "support.h"

static float suggest(const dhc_model *model, const dhc_graph *graph) {
    size_t bytes;
    float distance, agreement;
    CHECK_OK(dhc_suggestion_scratch_size(model, graph, &bytes));
    void *scratch = allocate(bytes);
    CHECK_STATUS(DHC_ERROR_SCRATCH_TOO_SMALL,
                 dhc_model_suggest_mean_distance(model, graph, scratch, bytes - 1, &distance, &agreement));
    CHECK_OK(dhc_model_suggest_mean_distance(model, graph, scratch, bytes, &distance, &agreement));
    CHECK(agreement == 1 && agreement > DHC_LEAST_AGREEMENT);
    free(scratch);
    return distance;
}

int main(void) {
    static unsigned char scratch[1 << 20];
    fitted whole = fit(sample_points(), NULL);
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.mean_distance = suggest(&whole.model, NULL);
    fitted piece = fit(points_of(sample_points().data, 4, DIM), &config);
    CHECK(are_the_groups(piece.labels, 4) && piece.model.mean_distance == config.mean_distance);

    dhc_graph graph = sample_graph();
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_fit_graph(&graph, NULL, scratch, sizeof scratch, &model, NULL));
    config.mean_distance = suggest(&model, &graph);
    CHECK_OK(dhc_fit_graph(&graph, &config, scratch, sizeof scratch, &model, NULL));
    CHECK(model.clusters == GROUPS);
    release(whole);
    release(piece);
    return 0;
}
