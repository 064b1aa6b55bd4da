#include "firmware/scheduler.h"

#include "firmware/state.h"

/* The least is chosen. */
static uint64_t weigh(const struct firmware *firmware, const struct candidate *candidate,
                      uint64_t start_ns)
{
    const struct medium *medium = &firmware->world.medium;
    switch (firmware->config.queue.scheduler) {
    case SCHEDULER_SSTF:
        return medium->ops->seek_ns(medium->context, candidate->lba);
    case SCHEDULER_CLOOK:
        return candidate->lba - firmware->arm.lba; /* those behind wrap round to come last */
    default:
        return medium->ops->access_ns(medium->context, start_ns, candidate->lba,
                                      candidate->unit != NO_INDEX);
    }
}

const struct candidate *scheduler_choose(struct firmware *firmware,
                                         const struct candidates *candidates)
{
    const struct candidate *best = candidates->list;
    if (candidates->count == 1 || firmware->config.queue.scheduler == SCHEDULER_FCFS)
        return best;

    /* The platter turns while the firmware thinks. */
    const uint32_t *cost_ns = firmware->config.cost_ns;
    uint64_t start_ns = firmware->clock_ns + (uint64_t)candidates->count * cost_ns[COST_CANDIDATE] +
                        cost_ns[COST_JOB];
    uint64_t best_weight = UINT64_MAX;
    for (uint32_t i = 0; i < candidates->count; i++) {
        charge(firmware, COST_CANDIDATE);
        uint64_t weight = weigh(firmware, &candidates->list[i], start_ns);
        if (weight < best_weight) {
            best = &candidates->list[i];
            best_weight = weight;
        }
    }
    tally(firmware, COUNT_REORDERED, best != candidates->list);
    return best;
}
