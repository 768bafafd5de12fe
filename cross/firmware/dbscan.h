/* DBSCAN as firmware usually has it: no index, and one pass over all points for each point. */
#ifndef DBSCAN_H
#define DBSCAN_H

#include <stddef.h>
#include <stdint.h>

/* Writes n labels, with -1 for noise, and returns the number of clusters. `queue` has room for 2n. */
int dbscan(const float *points, size_t n, size_t dim, float radius, size_t min_points, uint16_t *queue,
           int32_t *labels);

#endif
