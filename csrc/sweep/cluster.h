/* Hands a sweep's unfinished points to other machines, which share its folder. */
#ifndef PLATTER_SWEEP_CLUSTER_H
#define PLATTER_SWEEP_CLUSTER_H

#include <stdio.h>

#include "sweep/plan.h"

/* One shell command a line, one for each point. */
bool cluster_print(const struct plan *plan, FILE *out, struct error *error);

struct slurm_jobs {
    uint32_t tasks;             /* 0 if every point has its result, and nothing was submitted */
    unsigned long array, merge; /* the job numbers */
};

/* Submits a job array, and a job that merges when it has ended. `options` ends with NULL. */
bool cluster_submit(const struct plan *plan, const char *const *options, struct slurm_jobs *jobs,
                    struct error *error);

#endif
