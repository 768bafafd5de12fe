/* Labelling new points. */
#include <math.h>

#include "support.h"

static void new_points_join_their_groups(dhc_config config) {
    fitted run = fit(sample_points(), &config);
    float values[ROWS * DIM];
    make_groups(values, ROWS, DIM, 2);
    dhc_points points = points_of(values, ROWS, DIM), none = points_of(NULL, 0, DIM);
    int32_t labels[ROWS];
    CHECK_OK(dhc_predict(&run.model, &points, DHC_FAR_NEAREST, labels, NULL));
    CHECK(are_the_groups(labels, ROWS));
    CHECK_OK(dhc_predict(&run.model, &none, DHC_FAR_NEAREST, NULL, NULL));
    release(run);
}

static void fitted_rows_get_their_labels_under_the_current_cut(dhc_config config) {
    dhc_points points = sample_points();
    fitted run = fit(points, &config);
    config.clusters = (uint32_t)run.model.subclusters;
    CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
    CHECK_OK(dhc_model_labels(&run.model, run.labels, ROWS));
    for (uint32_t far = DHC_FAR_NEAREST; far <= DHC_FAR_NOISE; far++) {
        int32_t labels[ROWS];
        CHECK_OK(dhc_predict(&run.model, &points, far, labels, NULL));
        CHECK_SAME(labels, run.labels, ROWS);
    }
    release(run);
}

static void far_and_invalid_points_are_noise_on_request(dhc_config config) {
    fitted run = fit(sample_points(), &config);
    const double values[][DIM] = {{30, 30}, {900, 900}, {10, 10}, {NAN, 0}};
    dhc_points points = points_of(values, COUNT(values), DIM);
    points.element = DHC_ELEMENT_F64;
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    int32_t labels[COUNT(values)];

    CHECK_OK(dhc_predict(&run.model, &points, DHC_FAR_NOISE, labels, &result));
    CHECK(labels[0] == 1 && labels[1] == DHC_NOISE && labels[2] == DHC_NOISE && labels[3] == DHC_NOISE);
    CHECK(result.noise_rows == 3 && result.clusters == GROUPS);

    memset(labels, UNTOUCHED, sizeof labels);
    CHECK_STATUS(DHC_ERROR_NON_FINITE, dhc_predict(&run.model, &points, DHC_FAR_NEAREST, labels, &result));
    CHECK(result.bad_row == 3 && is_filled_with(UNTOUCHED, labels, sizeof labels));

    points.n = 3;
    CHECK_OK(dhc_predict(&run.model, &points, DHC_FAR_NEAREST, labels, &result));
    CHECK(labels[0] == 1 && labels[1] == 2 && labels[2] == 0 && result.noise_rows == 0);
    release(run);
}

int main(void) {
    with_each_method(new_points_join_their_groups);
    with_each_method(fitted_rows_get_their_labels_under_the_current_cut);
    with_each_method(far_and_invalid_points_are_noise_on_request);
    return 0;
}
