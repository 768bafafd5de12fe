/* The table of clusters, and each row's strength. */
#include "metric_samples.h"
#include "support.h"

typedef struct {
    double sizes[GROUPS], centroids[GROUPS][DIM], boxes[GROUPS][2][DIM];
    size_t exemplars[GROUPS];
} table;

/* Uninitialised before the call, so that a memory checker sees a value that was left out. */
static table *summarize(const dhc_model *model, const dhc_points *points) {
    table *found = allocate(sizeof *found);
    CHECK_OK(dhc_model_summarize(model, points, GROUPS, found->sizes, found->exemplars, *found->centroids,
                                 **found->boxes));
    return found;
}

static void the_table_is_in_the_callers_coordinates(dhc_config config) {
    config.clusters = GROUPS;
    for (config.metric = 0; config.metric <= DHC_METRIC_COSINE; config.metric++) {
        dhc_points points = sample_for(config.metric);
        const double *values = points.data;
        fitted run = fit(points, &config);
        table *found = summarize(&run.model, &points);
        for (size_t group = 0; group < GROUPS; group++) {
            CHECK(found->sizes[group] == ROWS / GROUPS && found->exemplars[group] % GROUPS == group);
            for (size_t column = 0; column < DIM; column++) {
                double sum = 0, low = INFINITY, high = -INFINITY;
                for (size_t row = group; row < ROWS; row += GROUPS) {
                    double value = values[row * DIM + column];
                    sum += value, low = fmin(low, value), high = fmax(high, value);
                }
                CHECK(fabs(found->centroids[group][column] - sum / (ROWS / GROUPS)) < 1e-9);
                CHECK(found->boxes[group][0][column] == low && found->boxes[group][1][column] == high);
            }
        }
        free(found);
        release(run);
    }
}

static void the_globe_has_no_seam_or_pole(dhc_config config) {
    config.metric = DHC_METRIC_HAVERSINE;
    config.clusters = GROUPS;
    dhc_points points = sample_for(config.metric);
    fitted run = fit(points, &config);
    table *found = summarize(&run.model, &points);
    CHECK(fabs(found->centroids[0][1]) > 179.9999);
    CHECK(found->boxes[0][0][1] > 179.9999 && found->boxes[0][1][1] < -179.9999);
    CHECK(found->centroids[2][0] > found->boxes[2][1][0]); /* inside the ring around the pole */
    free(found);
    release(run);
}

static void without_points_the_rows_are_counted(void) {
    fitted run = fit(sample_points(), NULL);
    double sizes[GROUPS + 1] = {0};
    size_t exemplars[GROUPS + 1];
    CHECK_OK(dhc_model_summarize(&run.model, NULL, GROUPS + 1, sizes, exemplars, NULL, NULL));
    CHECK(sizes[2] == ROWS / GROUPS && sizes[3] == 0 && exemplars[2] % GROUPS == 2);
    release(run);
}

static void strength_is_0_for_noise_and_1_in_a_core(dhc_config config) {
    float values[ROWS * DIM], *strengths = allocate(ROWS * sizeof *strengths);
    make_groups(values, ROWS, DIM, 1);
    values[7 * DIM] += 9;
    config.noise = 1;
    fitted run = fit(points_of(values, ROWS, DIM), &config);
    CHECK_OK(dhc_model_strengths(&run.model, strengths, ROWS));
    size_t full = 0, partial = 0;
    for (size_t row = 0; row < ROWS; row++) {
        CHECK((strengths[row] == 0) == (run.labels[row] == DHC_NOISE));
        full += strengths[row] == 1;
        partial += strengths[row] > 0 && strengths[row] < 1;
    }
    CHECK(strengths[7] == 0 && full > 0 && partial > 0 && full + partial + run.result.noise_rows == ROWS);
    free(strengths);
    release(run);
}

int main(void) {
    with_each_method(the_table_is_in_the_callers_coordinates);
    with_each_method(the_globe_has_no_seam_or_pole);
    without_points_the_rows_are_counted();
    with_each_method(strength_is_0_for_noise_and_1_in_a_core);
    return 0;
}
