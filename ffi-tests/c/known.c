/* Known labels, pairs and questions. */
#include "group_graph.h"
#include "support.h"

static void pairs_hold_in_every_cut(dhc_config config) {
    const size_t must_link[] = {0, 1}, cannot_link[] = {2, 5};
    dhc_known known = DHC_STRUCT_INIT(dhc_known);
    known.must_link = must_link, known.must_link_count = 1;
    known.cannot_link = cannot_link, known.cannot_link_count = 1;
    config.known = &known;
    fitted run = fit(sample_points(), &config);
    int32_t labels[ROWS];
    cluster(sample_points(), &config, labels);
    CHECK(memcmp(labels, run.labels, sizeof labels) == 0);

    config.known = NULL;
    for (config.clusters = 2; config.clusters <= 6; config.clusters++) {
        CHECK(labels[0] == labels[1] && labels[2] != labels[5]);
        CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
        CHECK_OK(dhc_model_labels(&run.model, labels, ROWS));
    }
    release(run);
}

static void clusters_report_their_labels_also_for_a_graph(void) {
    static unsigned char scratch[1 << 20];
    int32_t given[ROWS], of_cluster[GROUPS];
    memset(given, 0xFF, sizeof given);
    given[3] = 70, given[5] = 0;
    dhc_known known = DHC_STRUCT_INIT(dhc_known);
    known.labels = given;
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.known = &known;
    dhc_graph graph = sample_graph();
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_fit_graph(&graph, &config, scratch, sizeof scratch, &model, NULL));
    CHECK_STATUS(DHC_ERROR_BUFFER_LENGTH, dhc_model_known_labels(&model, of_cluster, GROUPS - 1));
    CHECK_OK(dhc_model_known_labels(&model, of_cluster, GROUPS));
    CHECK(of_cluster[0] == 70 && of_cluster[1] == -1 && of_cluster[2] == 0);
}

static void questions_are_pairs_of_rows(void) {
    enum { ASKED = 5 };
    fitted run = fit(sample_points(), NULL);
    size_t bytes, count, pairs[2 * ASKED];
    CHECK_OK(dhc_question_scratch_size(run.model.subclusters, &bytes));
    CHECK(bytes <= DHC_QUESTION_SCRATCH_BOUND(run.model.subclusters));
    void *scratch = allocate(bytes);
    CHECK_STATUS(DHC_ERROR_SCRATCH_TOO_SMALL, dhc_model_questions(&run.model, scratch, bytes - 1, pairs, ASKED, &count));
    CHECK_OK(dhc_model_questions(&run.model, scratch, bytes, pairs, ASKED, &count));
    CHECK(count == ASKED);
    for (size_t i = 0; i < 2 * count; i++) CHECK(pairs[i] < ROWS && pairs[i] != pairs[i ^ 1]);
    free(scratch);
    release(run);
}

int main(void) {
    with_each_method(pairs_hold_in_every_cut);
    clusters_report_their_labels_also_for_a_graph();
    questions_are_pairs_of_rows();
    return 0;
}
