/* Stands in for a car's radar. */
#ifndef RADAR_H
#define RADAR_H

#include <stddef.h>
#include <stdint.h>

/*
 * Fills n rows with x and y in metres and, if dim is 3, the radial speed in metres a second. Each target
 * gives 4 to 35 rows, and one row in twenty is clutter. A seed gives the same frame on any processor.
 */
void radar_frame(uint32_t seed, size_t n, size_t dim, float *rows);

#endif
