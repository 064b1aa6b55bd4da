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

/* The oldest offer is accepted in this cycle. */
static inline void timeline_drop_offer(struct timeline *timeline)
{
    timeline->planner = timeline->offers[timeline->offers_out++ % TIMELINE_PLACES].passage;
    timeline->planner->accepted = timeline->cycle;
    timeline->planner->planned = timeline->cycle + 1;
    timeline->offer_cycle =
        timeline->offers_out == timeline->offers_in
            ? NEVER_CYCLE
            : timeline->offers[timeline->offers_out % TIMELINE_PLACES].passage->offered;
}

/* The partner hears of a descriptor that is valid in `cycle`. */
void timeline_add_descriptor(struct timeline *timeline, struct transfer transfer, uint64_t cycle);

/* Retires the oldest descriptor in this cycle. Returns whether it met a bus error. */
bool timeline_retire_descriptor(struct timeline *timeline);

#endif
