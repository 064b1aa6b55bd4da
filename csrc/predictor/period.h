/* Finds the period in a series of marks, some of which are missing or false. */
#ifndef PLATTER_PREDICTOR_PERIOD_H
#define PLATTER_PREDICTOR_PERIOD_H

#include <stdbool.h>
#include <stdint.h>

/* The period, which is at least 2; or 0 if no distance between marks recurs beyond chance. */
uint32_t period_of(const bool *marks, uint32_t count);

#endif
