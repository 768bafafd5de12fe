/* Test data that any sound method clusters alike: row i is in group i % GROUPS, far from the others. */
#ifndef GROUPS_H
#define GROUPS_H

#include <stddef.h>
#include <stdint.h>

enum { GROUPS = 3, ROWS = 120, DIM = 2 };

/* From -1 to 1, and the same on every platform. */
static inline float next_uniform(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (float)(*state >> 40) / (1 << 23) - 1;
}

/* Bell-shaped groups of radius 1, whose centres lie 30 apart along the diagonal. */
static inline void make_groups(float *values, size_t n, size_t dim, uint64_t seed) {
    for (size_t i = 0; i < n * dim; i++) {
        float sum = 0;
        for (int draw = 0; draw < 3; draw++) sum += next_uniform(&seed);
        values[i] = (float)(30 * (i / dim % GROUPS)) + sum / 3;
    }
}

static inline int are_the_groups(const int32_t *labels, size_t n) {
    for (size_t row = 0; row < n; row++) {
        if (labels[row] != (int32_t)(row % GROUPS)) return 0;
    }
    return 1;
}

#endif
