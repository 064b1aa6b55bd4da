/* Constrained-random inputs for the core: every port at once, obeying only the handshake rules. */
#ifndef PLATTER_COSIM_STIMULUS_H
#define PLATTER_COSIM_STIMULUS_H

#include "interface/geometry.h"
#include "model/pins.h"

struct stimulus;

struct stimulus *stimulus_new(const struct geometry *geometry, uint64_t seed);
void stimulus_free(struct stimulus *stimulus);

/* The inputs for the cycle that shows `out`. The first are a reset, whatever `out` holds. */
const struct core_inputs *stimulus_next(struct stimulus *stimulus, const struct core_outputs *out);

/* Commands, probes and firmware operations that the core has accepted. */
uint64_t stimulus_operations(const struct stimulus *stimulus);

#endif
