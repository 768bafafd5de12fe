/* Firmware with no heap that learns a machine's states for as long as it runs, and names them by lasting ids. */
#include <dhc.h>
#include <stdio.h>

#include "sensor.h"

enum { CAPACITY = 256, HALF_LIFE = 500, STATES = 4, HOURS = 9, FAULT_HOUR = 3 };

static float samples[SAMPLES * DIM];
static unsigned char memory[DHC_STREAM_BOUND(CAPACITY, DIM)];
static unsigned char scratch[DHC_TIGHT_SCRATCH_BOUND(CAPACITY, DIM)];
static dhc_stream stream = DHC_STRUCT_INIT(dhc_stream);

static dhc_status listen(int hour) {
    sensor_read((uint32_t)hour, samples, SAMPLES);
    /* A fault takes the place of the last state. */
    for (int i = STATES - 1; hour >= FAULT_HOUR && i < SAMPLES; i += STATES) samples[i * DIM] += 1500;

    dhc_points points = {.struct_size = sizeof points, .data = samples, .n = SAMPLES, .dim = DIM};
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    int32_t labels[STATES];
    dhc_status status = dhc_stream_add(&stream, &points, NULL);
    if (status == DHC_OK) status = dhc_stream_fit(&stream, NULL, 0, scratch, sizeof scratch, &model, NULL);
    points.n = STATES;
    if (status == DHC_OK) status = dhc_predict(&model, &points, DHC_FAR_NEAREST, labels, NULL);
    if (status != DHC_OK) return status;

    printf("hour %d: %u states known, now in", hour, (unsigned)stream.clusters);
    for (int i = 0; i < STATES; i++) printf(" %d", (int)stream.ids[labels[i]]);
    printf("\n");
    return DHC_OK;
}

int main(void) {
    dhc_status status = dhc_stream_init(CAPACITY, DIM, HALF_LIFE, NULL, memory, sizeof memory, &stream);
    for (int hour = 0; hour < HOURS && status == DHC_OK; hour++) status = listen(hour);
    if (status != DHC_OK) printf("error %d\n", (int)status);
    return status != DHC_OK;
}
