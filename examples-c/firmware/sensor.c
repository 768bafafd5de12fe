#include "sensor.h"

static int32_t bell_noise(uint32_t *state) {
    int32_t sum = 0;
    for (int i = 0; i < 4; i++) {
        *state = *state * 1664525u + 1013904223u;
        sum += (int32_t)(*state >> 26);
    }
    return sum - 126;
}

void sensor_read(uint32_t seed, float *rows, size_t count) {
    static const int32_t states[4][DIM] = {{500, 500}, {690, 540}, {1500, 900}, {700, 2000}};
    for (size_t i = 0; i < count * DIM; i++) {
        rows[i] = (float)(states[i / DIM % 4][i % DIM] + bell_noise(&seed));
    }
}
