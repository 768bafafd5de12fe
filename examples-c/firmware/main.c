/* Firmware with no heap: clusters samples in static buffers, then predicts from a model in flash. */
#include <dhc.h>
#include <stdio.h>

#include "sensor.h"
#include "trained_model.h" /* printed by train.c */

static float samples[SAMPLES * DIM];
static int32_t labels[SAMPLES];
static unsigned char scratch[DHC_TIGHT_SCRATCH_BOUND(SAMPLES, DIM)];

static dhc_status cluster(dhc_result *result) {
    sensor_read(2, samples, SAMPLES);
#ifdef DEFAULT_SETTINGS_ONLY /* the same labels from less flash */
    return dhc_cluster_default(samples, SAMPLES, DIM, scratch, sizeof scratch, labels, result);
#else
    return dhc_cluster(samples, SAMPLES, DIM, NULL, scratch, sizeof scratch, labels, result);
#endif
}

/* The model is used where it lies, and prediction needs no scratch. */
static dhc_status predict(dhc_result *result) {
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_status status = dhc_model_open(trained_model, sizeof trained_model, &model);
    if (status != DHC_OK) {
        return status;
    }
    sensor_read(3, samples, SAMPLES);
    samples[0] = 4095; /* a glitch, which belongs to no state */
    dhc_points points = {.struct_size = sizeof points, .data = samples, .n = SAMPLES, .dim = DIM};
    return dhc_predict(&model, &points, DHC_FAR_NOISE, labels, result);
}

/* It prints a status as a number, since dhc_status_message() would bring every message into flash. */
static int report(const char *name, dhc_status (*job)(dhc_result *)) {
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    dhc_status status = job(&result);
    if (status != DHC_OK) {
        printf("%s: error %d\n", name, (int)status);
        return 1;
    }
    printf("%s: %u clusters, %u noise\nlabels:", name, (unsigned)result.clusters, (unsigned)result.noise_rows);
    for (int i = 0; i < SAMPLES; i++) {
        printf(" %d", (int)labels[i]);
    }
    printf("\n");
    return 0;
}

int main(void) {
    return report("clustered", cluster) || report("predicted", predict);
}
