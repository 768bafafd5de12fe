/* Noise labels and outlier scores. */
#include "support.h"

enum { STRAYS = 2, ALL_ROWS = ROWS + STRAYS };

static void strays_score_highest_and_are_noise_only_on_request(dhc_config config) {
    float values[ALL_ROWS * DIM] = {[ROWS * DIM] = -9, 6, 70, 52};
    make_groups(values, ROWS, DIM, 1);
    dhc_points points = points_of(values, ALL_ROWS, DIM);
    fitted run = fit(points, &config);
    CHECK(run.result.noise_rows == 0 && run.labels[ROWS] >= 0 && run.labels[ROWS + 1] >= 0);

    float scores[ALL_ROWS];
    CHECK_OK(dhc_model_outlier_scores(&run.model, scores, ALL_ROWS));
    for (size_t row = 0; row < ROWS; row++) {
        CHECK(scores[row] > 0 && scores[row] < scores[ROWS] && scores[row] < scores[ROWS + 1]);
    }

    config.noise = 1;
    int32_t labels[ALL_ROWS];
    dhc_result result = cluster(points, &config, labels);
    size_t noise_rows = 0;
    for (size_t row = 0; row < ALL_ROWS; row++) noise_rows += labels[row] == DHC_NOISE;
    CHECK(labels[ROWS] == DHC_NOISE && labels[ROWS + 1] == DHC_NOISE);
    CHECK(result.noise_rows == noise_rows && noise_rows < ROWS / 5 && result.clusters == GROUPS);

    CHECK(!run.model.noise);
    CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
    CHECK(run.model.noise);
    CHECK_OK(dhc_model_labels(&run.model, run.labels, ALL_ROWS));
    CHECK_SAME(run.labels, labels, ALL_ROWS);
    release(run);
}

int main(void) {
    with_each_method(strays_score_highest_and_are_noise_only_on_request);
    return 0;
}
