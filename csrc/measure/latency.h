/* Hit latency on an engine with no firmware, as the core's own counters give it. */
#ifndef PLATTER_MEASURE_LATENCY_H
#define PLATTER_MEASURE_LATENCY_H

#include "base/random.h"
#include "engine/engine.h"

struct cycles {
    uint64_t total, count;
    uint32_t min, max;
};

struct latency {
    struct cycles lookup;   /* one at a time, from accepted to answered */
    struct cycles hit;      /* a one-page read, from accepted to first descriptor */
    struct cycles streamed; /* lookups back to back; no min or max */
};

struct read_cycles {
    uint32_t first, last; /* from accepted to those descriptors, if the mover keeps up */
};

/*
 * Page i gets tags[i], all valid, once those that a full chain refuses are taken out of `tags`.
 * Returns how many are left. A failure in any of these breaks the engine.
 */
uint32_t latency_load(struct engine *engine, uint64_t *tags, uint32_t count);
void latency_unload(struct engine *engine, const uint64_t *tags, uint32_t count);

/* Breaks the engine unless each of these loaded tags lies deeper than the next, as in one chain. */
void latency_expect_one_chain(struct engine *engine, const uint64_t *tags, uint32_t count);

/* Adds a lookup and a read of each tag, and streams of lookups of random ones among them. */
void latency_measure(struct engine *engine, const uint64_t *tags, uint32_t count,
                     struct random *random, struct latency *latency);

struct read_cycles latency_of_read(struct engine *engine, uint64_t lba, uint32_t sectors);

#endif
