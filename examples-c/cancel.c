/* Stops clustering from another thread, without a data race. */
#include <dhc.h>
#include <pthread.h>
#include <stdio.h>

enum { SIDE = 100, N = SIDE * SIDE, DIM = 2 };

static float points[N * DIM];
static int32_t labels[N];
static unsigned char scratch[DHC_SCRATCH_BOUND(N, DIM)];

/* While the worker runs, only the library reads or writes this, and it does both atomically. */
static int32_t cancelled;

static void *cluster_until_cancelled(void *outcome) {
    dhc_config config;
    dhc_status status = dhc_config_init(&config, sizeof config, DHC_METHOD_ADAPTIVE);
    config.progress = dhc_cancel_if_set;
    config.progress_user = &cancelled;
    while (status == DHC_OK) {
        status = dhc_cluster(points, N, DIM, &config, scratch, sizeof scratch, labels, NULL);
    }
    *(dhc_status *)outcome = status;
    return NULL;
}

int main(void) {
    for (int i = 0; i < N; i++) {
        points[i * DIM] = (float)(i % SIDE);
        points[i * DIM + 1] = (float)(i / SIDE);
    }
    pthread_t worker;
    dhc_status outcome;
    if (pthread_create(&worker, NULL, cluster_until_cancelled, &outcome) != 0) return 1;

    dhc_cancel(&cancelled); /* Not `cancelled = 1`, which would race with the library's read. */

    pthread_join(worker, NULL);
    puts(dhc_status_message(outcome));
    return outcome != DHC_ERROR_CANCELLED;
}
