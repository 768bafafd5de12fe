/* The progress callback, and cancelling through it. */
#include "support.h"

typedef struct {
    /* The call that cancels, counted from 1; 0 for none. */
    size_t cancel_at;
    size_t calls;
    uint32_t stage, stages_seen;
    float fraction;
} listener;

static int32_t listen(void *user, uint32_t stage, float fraction) {
    listener *heard = user;
    CHECK(stage >= heard->stage && stage <= DHC_STAGE_CUT);
    CHECK(fraction >= heard->fraction && fraction <= 1);
    heard->stage = stage;
    heard->stages_seen |= 1u << stage;
    heard->fraction = fraction;
    return ++heard->calls == heard->cancel_at ? -7 : 0;
}

static void a_run_reports_every_stage_and_can_stop_at_any_report(dhc_config config) {
    dhc_points points = sample_points();
    listener whole = {0};
    int32_t labels[ROWS];
    config.progress = listen;
    config.progress_user = &whole;
    cluster(points, &config, labels);
    CHECK(are_the_groups(labels, ROWS));
    CHECK(whole.fraction == 1 && whole.stages_seen == (2u << DHC_STAGE_CUT) - 1);

    size_t bytes = scratch_size_for(points, &config);
    void *scratch = allocate(bytes);
    for (size_t call = 1; call <= whole.calls; call++) {
        listener cancelling = {.cancel_at = call};
        config.progress = listen;
        config.progress_user = &cancelling;
        memset(labels, UNTOUCHED, sizeof labels);
        CHECK_STATUS(DHC_ERROR_CANCELLED, dhc_cluster(points.data, ROWS, DIM, &config, scratch, bytes, labels, NULL));
        CHECK(cancelling.calls == call && is_filled_with(UNTOUCHED, labels, sizeof labels));

        config.progress = NULL;
        CHECK_OK(dhc_cluster(points.data, ROWS, DIM, &config, scratch, bytes, labels, NULL));
        CHECK(are_the_groups(labels, ROWS));
    }
    free(scratch);
}

static void a_cancelled_fit_leaves_no_model_in_its_scratch(dhc_config config) {
    dhc_points points = sample_points();
    fitted run = fit(points, &config);
    listener cancelling = {.cancel_at = 3};
    config.progress = listen;
    config.progress_user = &cancelling;
    size_t bytes = scratch_size_for(points, &config);
    CHECK_STATUS(DHC_ERROR_CANCELLED, dhc_fit(&points, &config, run.scratch, bytes, &run.model, NULL));
    CHECK_STATUS(DHC_ERROR_BAD_MODEL, dhc_model_labels(&run.model, run.labels, ROWS));
    release(run);
}

static void the_ready_callback_cancels_once_its_flag_is_set(void) {
    static unsigned char scratch[1 << 20];
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    const float *values = sample_points().data;
    int32_t labels[ROWS], flag = 0;
    config.progress = dhc_cancel_if_set;
    config.progress_user = &flag;
    CHECK_OK(dhc_cluster(values, ROWS, DIM, &config, scratch, sizeof scratch, labels, NULL));
    CHECK_OK(dhc_cancel(&flag));
    CHECK_STATUS(DHC_ERROR_CANCELLED, dhc_cluster(values, ROWS, DIM, &config, scratch, sizeof scratch, labels, NULL));
    CHECK(dhc_cancel_if_set(NULL, DHC_STAGE_PREPARE, 0) == 0);
}

int main(void) {
    the_ready_callback_cancels_once_its_flag_is_set();
    with_each_method(a_run_reports_every_stage_and_can_stop_at_any_report);
    with_each_method(a_cancelled_fit_leaves_no_model_in_its_scratch);
    return 0;
}
