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

/* Slurm's default MaxArraySize, 1001, allows task numbers up to this. */
#define CLUSTER_DEFAULT_MAX_TASKS 1000

/*
 * Submits a job array, and a job that merges when it has ended. With more points than `max_tasks`,
 * each task takes several. `options` are for sbatch, and end with NULL.
 */
bool cluster_submit(const struct plan *plan, const char *const *options, uint32_t max_tasks,
                    struct slurm_jobs *jobs, struct error *error);

#endif
