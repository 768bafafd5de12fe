/* The library's threads, the host's threads, and callers on several threads. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "support.h"

/* Enough rows for the work to be split into tasks. */
enum { MANY_ROWS = 1500, WORKERS = 4 };

static float many_values[MANY_ROWS * DIM];
static pthread_t main_thread;

static dhc_points many_points(void) { return points_of(many_values, MANY_ROWS, DIM); }

typedef struct {
    void *shared;
    size_t number;
} worker;

static void run_workers(void *(*work)(void *worker), void *shared) {
    pthread_t threads[WORKERS];
    worker workers[WORKERS];
    for (size_t i = 0; i < WORKERS; i++) {
        workers[i] = (worker){shared, i};
        CHECK(pthread_create(&threads[i], NULL, work, &workers[i]) == 0);
    }
    for (size_t i = 0; i < WORKERS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
}

typedef struct {
    dhc_task_fn task;
    void *context;
    size_t count;
} batch;

/* Last to first, since a host may run tasks in any order. */
static void *run_share(void *argument) {
    const worker *self = argument;
    const batch *tasks = self->shared;
    for (size_t i = self->number; i < tasks->count; i += WORKERS) {
        tasks->task(tasks->context, tasks->count - 1 - i);
    }
    return NULL;
}

static void pthread_parallel_for(void *tasks_run, dhc_task_fn task, void *context, size_t count) {
    run_workers(run_share, &(batch){task, context, count});
    *(size_t *)tasks_run += count;
}

static int32_t expect_main_thread(void *calls, uint32_t stage, float fraction) {
    (void)stage, (void)fraction;
    CHECK(pthread_equal(pthread_self(), main_thread));
    ++*(size_t *)calls;
    return 0;
}

static void check_same_model(const dhc_config *config, const dhc_model *expected) {
    fitted run = fit(many_points(), config);
    CHECK(are_identical(&run.model, expected));
    release(run);
}

static void the_model_does_not_depend_on_threads(dhc_config config) {
    fitted serial = fit(many_points(), &config);
    size_t reports = 0, tasks_run = 0;
    config.progress = expect_main_thread;
    config.progress_user = &reports;
    static const uint32_t counts[] = {0, 2, 7};
    for (size_t i = 0; i < COUNT(counts); i++) {
        config.threads = counts[i];
        check_same_model(&config, &serial.model);
    }

    config.threads = WORKERS;
    config.parallel_for = pthread_parallel_for;
    config.parallel_for_user = &tasks_run;
    check_same_model(&config, &serial.model);
    CHECK(tasks_run > 1 && reports > 0);
    release(serial);
}

static void *fit_and_predict(void *argument) {
    const worker *self = argument;
    const dhc_model *shared_model = self->shared;
    dhc_config config = config_for(shared_model->method);
    config.threads = 1 + self->number % 2;
    check_same_model(&config, shared_model);

    dhc_points points = many_points();
    int32_t labels[MANY_ROWS], predicted[MANY_ROWS];
    CHECK_OK(dhc_model_labels(shared_model, labels, MANY_ROWS));
    CHECK_OK(dhc_predict(shared_model, &points, DHC_FAR_NEAREST, predicted, NULL));
    CHECK_SAME(predicted, labels, MANY_ROWS);
    return NULL;
}

static void callers_share_points_and_a_model(dhc_config config) {
    fitted run = fit(many_points(), &config);
    run_workers(fit_and_predict, &run.model);
    release(run);
}

int main(void) {
    main_thread = pthread_self();
    make_groups(many_values, MANY_ROWS, DIM, 1);
    with_each_method(the_model_does_not_depend_on_threads);
    with_each_method(callers_share_points_and_a_model);
    return 0;
}
