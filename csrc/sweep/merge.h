/* Gathers a sweep's points into its CSV. */
#ifndef PLATTER_SWEEP_MERGE_H
#define PLATTER_SWEEP_MERGE_H

#include "sweep/plan.h"

struct merge_tally {
    uint32_t points[POINT_FAILED + 1]; /* by enum point_state */
    struct error first_failure;
};

/* Writes a row for every point, whatever its state. */
bool merge_write(const struct plan *plan, struct merge_tally *tally, struct error *error);

#endif
