/* What the timeline offers to the rest of csrc/engine. */
#ifndef PLATTER_ENGINE_TIMELINE_PARTS_H
#define PLATTER_ENGINE_TIMELINE_PARTS_H

#include <sys/param.h>

#include "engine/timeline.h"

void timeline_init(struct timeline *timeline, struct engine *engine,
                   const struct timeline_partner *partner);

/* Gives it a core, and resets that. */
void timeline_start(struct timeline *timeline, struct clocked core);

/* Runs until nothing more will happen without a new input. Returns the interrupt line. */
bool timeline_settle(struct timeline *timeline);

/* Runs one cycle on the clock, with `in` as it stands. Afterwards all of `out` is up to date. */
void timeline_tick(struct timeline *timeline);

static inline uint64_t timeline_next_input(const struct timeline *timeline)
{
    return MIN(timeline->out.command_ready ? timeline->offer_cycle : NEVER_CYCLE,
               timeline->done_cycle);
}

static inline struct command_beat timeline_oldest_offer(const struct timeline *timeline)
{
    return timeline->offers[timeline->offers_out % TIMELINE_PLACES].beat;
}

static inline void timeline_drop_offer(struct timeline *timeline)
{
    timeline->offer_cycle = ++timeline->offers_out == timeline->offers_in
                                ? NEVER_CYCLE
                                : timeline->offers[timeline->offers_out % TIMELINE_PLACES].cycle;
}

/* The partner hears of a descriptor that is valid in `cycle`. */
static inline void timeline_add_descriptor(struct timeline *timeline, struct transfer transfer,
                                           uint64_t cycle)
{
    uint64_t done = timeline->partner.descriptor(timeline->partner.context, transfer, cycle);
    done = MAX(done, cycle + 1);
    if (timeline->dones_in == timeline->dones_out)
        timeline->done_cycle = done;
    timeline->dones[timeline->dones_in++ % TIMELINE_PLACES] = done;
}

/* Returns whether it met a bus error. A completion keeps the next answer out for a cycle. */
static inline bool timeline_retire_descriptor(struct timeline *timeline)
{
    timeline->done_cycle =
        ++timeline->dones_out == timeline->dones_in
            ? NEVER_CYCLE
            : MAX(timeline->dones[timeline->dones_out % TIMELINE_PLACES], timeline->cycle + 2);
    return !timeline->partner.retire(timeline->partner.context);
}

#endif
