/* Built with the frozen header, it calls every function of that header on today's library.
 * Each struct has a heap block of its own, so that a memory checker sees any access past its old end. */
#include "../c/support.h"

#define NEW(type) memcpy(allocate(sizeof(type)), &(type)DHC_STRUCT_INIT(type), sizeof(type))

static unsigned char scratch[1 << 20];

static void runs(uint32_t method) {
    dhc_config *config = NEW(dhc_config);
    dhc_points *points = NEW(dhc_points);
    dhc_result *result = NEW(dhc_result);
    dhc_model *model = NEW(dhc_model);
    dhc_merge *merge = NEW(dhc_merge);
    dhc_scores *scores = NEW(dhc_scores);
    int32_t labels[ROWS], again[ROWS];
    float outlier_scores[ROWS];
    size_t bytes;

    *points = sample_points();
    CHECK_OK(dhc_config_init(config, sizeof *config, method));
    config->clusters = GROUPS;
    config->progress = dhc_cancel_if_set;
    config->progress_user = &(int32_t){0};
    CHECK_OK(dhc_scratch_size(ROWS, DIM, config, &bytes));
    CHECK(bytes <= sizeof scratch);
    CHECK_OK(dhc_cluster(points->data, ROWS, DIM, config, scratch, bytes, labels, result));
    CHECK(are_the_groups(labels, ROWS) && result->clusters == GROUPS && result->bad_row == DHC_NO_ROW);

    CHECK_OK(dhc_fit(points, config, scratch, bytes, model, result));
    CHECK_OK(dhc_model_subclusters(model, again, ROWS));
    CHECK_OK(dhc_model_outlier_scores(model, outlier_scores, ROWS));
    CHECK_OK(dhc_model_merge(model, model->subclusters - 2, merge));
    CHECK(model->n == ROWS && outlier_scores[0] > 0 && merge->sizes[0] + merge->sizes[1] == ROWS);
    unsigned char *exported = export_model(model, DHC_CONTENTS_EVERYTHING, &bytes);

    size_t score_bytes;
    CHECK_OK(dhc_score_scratch_size(ROWS, &score_bytes));
    CHECK_OK(dhc_score(labels, again, ROWS, scratch, score_bytes, scores));
    CHECK(scores->purity == 1);

    CHECK_OK(dhc_model_open(exported, bytes, model));
    CHECK_OK(dhc_predict(model, points, DHC_FAR_NEAREST, again, result));
    CHECK_SAME(again, labels, ROWS);
    config->clusters = 1;
    CHECK_STATUS(DHC_ERROR_READ_ONLY, dhc_model_cut(model, config, result));
    CHECK_OK(dhc_model_open_writable(exported, bytes, model));
    CHECK_OK(dhc_model_cut(model, config, result));
    CHECK_OK(dhc_model_labels(model, labels, ROWS));
    CHECK(is_filled_with(0, labels, sizeof labels));

    void *blocks[] = {config, points, result, model, merge, scores, exported};
    for (size_t i = 0; i < COUNT(blocks); i++) free(blocks[i]);
}

int main(void) {
    CHECK(dhc_version()[0] != '\0' && dhc_status_message(DHC_OK)[0] != '\0');
    runs(DHC_METHOD_ADAPTIVE);
    runs(DHC_METHOD_PAPER);
    return 0;
}
