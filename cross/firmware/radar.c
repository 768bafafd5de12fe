#include "radar.h"

/* Everything is drawn in thousandths, since integers round alike everywhere. */
static int32_t draw(uint32_t *state, int32_t low, int32_t high) {
    *state = *state * 1664525u + 1013904223u;
    return low + (int32_t)((uint64_t)*state * (uint32_t)(high - low + 1) >> 32);
}

static void draw_place(uint32_t *state, int32_t place[3]) {
    place[0] = draw(state, 2000, 120000);
    place[1] = draw(state, -50000, 50000);
    place[2] = draw(state, -15000, 15000);
}

void radar_frame(uint32_t seed, size_t n, size_t dim, float *rows) {
    int32_t target[3] = {0}, half_size[3] = {0, 0, 150}, left = 0;
    for (size_t row = 0; row < n; row++) {
        int32_t echo[3];
        if (row % 20 == 19) {
            draw_place(&seed, echo);
        } else {
            if (left == 0) {
                draw_place(&seed, target);
                left = draw(&seed, 4, 35);
                half_size[0] = 200 + 60 * left;
                half_size[1] = 200 + 20 * left;
            }
            left--;
            for (int axis = 0; axis < 3; axis++) {
                echo[axis] = target[axis] + draw(&seed, -half_size[axis], half_size[axis]);
            }
        }
        for (size_t axis = 0; axis < dim; axis++) rows[row * dim + axis] = (float)echo[axis] / 1000;
    }
}
