/* For each metric, groups that it alone tells apart. */
#ifndef METRIC_SAMPLES_H
#define METRIC_SAMPLES_H

#include <math.h>

#include "support.h"

/* `along` runs evenly from -1 to 1 within a group, and `jitter` is random in the same range. */
static inline void place_row(uint32_t metric, size_t group, double along, double jitter, double row[DIM]) {
    const double metre = 1 / 111195.0; /* in degrees, at the equator */
    double across = (double)group + 0.02 * jitter;
    switch (metric) {
    case DHC_METRIC_STANDARDIZED: /* Stripes, far longer than they are apart. */
    case DHC_METRIC_MAHALANOBIS:  /* The same, sheared onto the diagonal. */
        row[1] = 100 * along;
        row[0] = across + (metric == DHC_METRIC_MAHALANOBIS ? row[1] : 0);
        break;
    case DHC_METRIC_COSINE: /* Rays. */
        row[0] = pow(1000, along) * cos(across);
        row[1] = pow(1000, along) * sin(across);
        break;
    case DHC_METRIC_HAVERSINE: /* Two groups 20 m apart on the date line, and one around the pole. */
        row[0] = group == 2 ? 90 - (2 + jitter) * metre : (20.0 * (double)group + jitter) * metre;
        row[1] = group == 2 ? 180 * along : along * metre - copysign(180, along);
        break;
    default:
        row[0] = 30 * across;
        row[1] = along;
    }
}

static inline dhc_points sample_for(uint32_t metric) {
    static double values[ROWS][DIM];
    uint64_t seed = metric;
    for (size_t row = 0; row < ROWS; row++) {
        double along = 2 * (row + 0.5) / ROWS - 1;
        place_row(metric, row % GROUPS, along, next_uniform(&seed), values[row]);
    }
    dhc_points points = points_of(values, ROWS, DIM);
    points.element = DHC_ELEMENT_F64;
    return points;
}

#endif
