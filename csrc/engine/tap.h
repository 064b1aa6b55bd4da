/*
 * Starts and pauses a core's waveform, and says in which cycle of the simulation each of the
 * waveform's cycles ran. The waveform itself has only the cycles that were not skipped.
 */
#ifndef PLATTER_ENGINE_TAP_H
#define PLATTER_ENGINE_TAP_H

#include "engine/timeline.h"

struct tap {
    /* Set by the owner, and called for every cycle, with what the core shows during that cycle. */
    void (*runs)(void *context, uint64_t cycle, const struct core_inputs *in,
                 const struct core_outputs *out);
    void *context;
    bool recording; /* the cycle goes into the waveform */

    /* Private. */
    struct engine *engine;
    const struct timeline *timeline;
    struct clocked core;
    uint64_t next_cycle;
    struct core_inputs held; /* the last inputs, less what the core took */
    struct core_outputs out;
};

/* `timeline` is the one that the engine's user took. The tap must outlive the engine. */
void tap_attach(struct tap *tap, struct engine *engine, const struct timeline *timeline);

/* NULL if the timeline has none. */
struct data_path *tap_data_path(const struct tap *tap);

void tap_record(struct tap *tap, bool on);

#endif
