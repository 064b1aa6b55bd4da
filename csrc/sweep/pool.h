/* Runs a sweep's points on this machine, each in a process of its own. */
#ifndef PLATTER_SWEEP_POOL_H
#define PLATTER_SWEEP_POOL_H

#include "sweep/plan.h"

/* The points numbered first, first + stride, and so on. */
struct shard {
    uint32_t first, stride;
};

struct pool_options {
    struct shard shard;
    unsigned jobs;
    void (*progress)(uint32_t finished, uint32_t total);
};

struct pool_tally {
    uint32_t reused, ran, failed;
    int signal; /* that cut it short, or 0 */
};

/* Runs those that have no result. A point that fails is no error here: it leaves its message. */
bool pool_run(const struct plan *plan, const struct pool_options *options, struct pool_tally *tally,
              struct error *error);

#endif
