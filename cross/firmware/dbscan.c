#include "dbscan.h"

enum { NOISE = -1, UNSEEN = -2 };

static size_t find_within(const float *points, size_t n, size_t dim, size_t centre, float radius, uint16_t *found) {
    size_t count = 0;
    for (size_t other = 0; other < n; other++) {
        float square = 0;
        for (size_t axis = 0; axis < dim; axis++) {
            float offset = points[other * dim + axis] - points[centre * dim + axis];
            square += offset * offset;
        }
        if (square <= radius * radius) found[count++] = (uint16_t)other;
    }
    return count;
}

int dbscan(const float *points, size_t n, size_t dim, float radius, size_t min_points, uint16_t *queue,
           int32_t *labels) {
    uint16_t *near = queue + n;
    int clusters = 0;
    for (size_t i = 0; i < n; i++) labels[i] = UNSEEN;
    for (size_t seed = 0; seed < n; seed++) {
        if (labels[seed] != UNSEEN) continue;
        labels[seed] = NOISE;
        size_t waiting = 0;
        queue[waiting++] = (uint16_t)seed;
        while (waiting > 0) {
            size_t count = find_within(points, n, dim, queue[--waiting], radius, near);
            if (count < min_points) continue;
            for (size_t i = 0; i < count; i++) {
                if (labels[near[i]] == UNSEEN) queue[waiting++] = near[i];
                if (labels[near[i]] < 0) labels[near[i]] = clusters;
            }
        }
        clusters += labels[seed] != NOISE;
    }
    return clusters;
}
