/* Stands in for a sensor on a machine that has four states. */
#ifndef SENSOR_H
#define SENSOR_H

#include <stddef.h>
#include <stdint.h>

enum { SAMPLES = 1000, DIM = 2 };

/* Fills `count` rows of DIM readings. The same seed gives the same readings on any processor. */
void sensor_read(uint32_t seed, float *rows, size_t count);

#endif
