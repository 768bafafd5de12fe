/* The nearest neighbours of the groups' rows, as an index would return them: each row's first is itself. */
#ifndef GROUP_GRAPH_H
#define GROUP_GRAPH_H

#include <dhc.h>
#include <math.h>

#include "groups.h"

enum { WIDTH = 12, ENTRIES = ROWS * WIDTH };

static inline void make_graph(int32_t indices[ENTRIES], float distances[ENTRIES]) {
    float values[ROWS * DIM];
    make_groups(values, ROWS, DIM, 1);
    for (size_t row = 0; row < ROWS; row++) {
        float to[ROWS];
        for (size_t other = 0; other < ROWS; other++) {
            const float *a = &values[row * DIM], *b = &values[other * DIM];
            to[other] = hypotf(a[0] - b[0], a[1] - b[1]);
        }
        for (size_t entry = row * WIDTH; entry < (row + 1) * WIDTH; entry++) {
            int32_t nearest = 0;
            for (int32_t other = 0; other < ROWS; other++) {
                if (to[other] < to[nearest]) nearest = other;
            }
            indices[entry] = nearest;
            distances[entry] = to[nearest];
            to[nearest] = INFINITY;
        }
    }
}

static inline dhc_graph sample_graph(void) {
    static int32_t indices[ENTRIES];
    static float distances[ENTRIES];
    make_graph(indices, distances);
    dhc_graph graph = DHC_STRUCT_INIT(dhc_graph);
    graph.indices = indices;
    graph.distances = distances;
    graph.n = ROWS;
    graph.k = WIDTH;
    return graph;
}

#endif
