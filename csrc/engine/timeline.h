/*
 * A core on the simulation's own clock. Commands, register accesses and the answers to descriptors
 * reach its pins in the cycle in which they occur, and contend for it there.
 *
 * Cycles in which the core is idle and gets no input are skipped, but they are counted.
 */
#ifndef PLATTER_ENGINE_TIMELINE_H
#define PLATTER_ENGINE_TIMELINE_H

#include "engine/clocked.h"
#include "engine/engine.h"
#include "engine/path/data_path.h"
#include "model/shortcuts.h"

#define NEVER_CYCLE UINT64_MAX

/* More than any core has descriptors in flight, or the host has commands. */
#define TIMELINE_PLACES 64

/* The other end of the core's streams. It is always ready. */
struct timeline_partner {
    /* Returns the cycle by which the descriptor's sectors will have been moved. */
    uint64_t (*descriptor)(void *context, struct transfer transfer, uint64_t cycle);
    bool (*retire)(void *context); /* the oldest descriptor, now; false is a bus error */
    void (*complete)(void *context, const struct completion *completion, uint64_t cycle);
    enum medium_answer (*medium)(void *context, const struct medium_transfer *transfer);

    /* A register access has come up against the limit. It tries again when this returns. */
    void (*wait)(void *context);
    void *context;
};

struct timeline {
    uint64_t cycle; /* the next to run; cycle 0 starts at the simulation's time 0 */
    uint64_t limit; /* the first cycle whose inputs are not all known yet */
    struct passage passages[COMMAND_IDS]; /* of the latest command under each id */

    /* The rest is private to csrc/engine. */
    uint64_t quiet_until; /* the model takes accesses with no clock if they end by then */
    uint64_t quiet_input; /* the same, but for the limit; 0 unless the model is known to be quiet */
    struct model *model;  /* the core, if it has shortcuts */
    bool leaping;         /* they are in use */
    bool one_by_one;      /* see one_by_one.h */
    bool unsettled;       /* likewise */
    uint32_t busy_cycles; /* since the core last showed progress */
    struct engine *engine;
    struct clocked core;
    struct core_inputs in;
    struct core_outputs out;
    struct timeline_partner partner;

    struct passage *planner;  /* of the latest command, until it has had its turn at the table */
    uint64_t full_cycle;      /* since which dispatch has had no room for a descriptor */
    uint32_t dispatch_places; /* in the descriptor queue */

    struct data_path *path; /* or NULL; with one, `done_cycle` is the next that it must run */
    bool path_done;         /* it retires a descriptor in this cycle */
    struct medium_transfer moving; /* on its medium channel */

    /* When each kind of input is next due. */
    uint64_t offer_cycle, done_cycle, access_cycle;
    struct model_medium medium;

    uint32_t offers_in, offers_out, dones_in, dones_out;
    struct {
        struct command_beat beat;
        struct passage *passage;
    } offers[TIMELINE_PLACES];
    uint64_t dones[TIMELINE_PLACES];
};

/*
 * From now on the partner gets what the core sends, and the engine's own calls are not to be used.
 * Unless `overlapping` is set and the engine can keep a timeline, its inputs go in one by one.
 */
struct timeline *timeline_take(struct engine *engine, const struct timeline_partner *partner,
                               bool overlapping);
void timeline_release(struct timeline *timeline);

/* Has the bytes timed by a data path, and not by the partner. The timeline must be overlapping, and
 * closes it. */
void timeline_use_data_path(struct timeline *timeline, struct data_path *path);

/* Lets the core come to rest, and makes that cycle 0. */
void timeline_restart(struct timeline *timeline);

static inline void timeline_set_limit(struct timeline *timeline, uint64_t cycle)
{
    timeline->limit = cycle;
    timeline->quiet_until = cycle < timeline->quiet_input ? cycle : timeline->quiet_input;
}

static inline void timeline_end_quiet(struct timeline *timeline)
{
    timeline->quiet_until = timeline->quiet_input = 0;
}

/* The command is on offer from that cycle, or from when the one before it has been taken. */
void timeline_offer(struct timeline *timeline, const struct command *command, uint64_t cycle);

/*
 * Runs the core while its processor sleeps. Returns the first cycle from `earliest` on in which the
 * interrupt is known to be raised, or `alarm` if that is sooner. It stops a cycle short, or at the
 * limit.
 */
uint64_t timeline_sleep(struct timeline *timeline, uint64_t earliest, uint64_t alarm);

/* The first cycle in which there is anything to run, or NEVER_CYCLE. */
uint64_t timeline_next_cycle(const struct timeline *timeline);

uint32_t timeline_read_slowly(struct timeline *timeline, uint64_t cycle, uint32_t offset);
void timeline_write_slowly(struct timeline *timeline, uint64_t cycle, uint32_t offset,
                           uint32_t value);

/* A register access is offered in that cycle, or when the one before it has ended. */
static inline uint32_t timeline_read(struct timeline *timeline, uint64_t cycle, uint32_t offset)
{
    cycle = cycle > timeline->cycle ? cycle : timeline->cycle;
    if (cycle + ACCESS_CYCLES > timeline->quiet_until)
        return timeline_read_slowly(timeline, cycle, offset);
    timeline->cycle = cycle + ACCESS_CYCLES;
    return model_read(timeline->model, cycle, (uint8_t)offset);
}

static inline void timeline_write(struct timeline *timeline, uint64_t cycle, uint32_t offset,
                                  uint32_t value)
{
    cycle = cycle > timeline->cycle ? cycle : timeline->cycle;
    if (cycle + ACCESS_CYCLES > timeline->quiet_until) {
        timeline_write_slowly(timeline, cycle, offset, value);
        return;
    }
    timeline->cycle = cycle + ACCESS_CYCLES;
    if (model_write(timeline->model, cycle, (uint8_t)offset, value, &timeline->out))
        timeline_end_quiet(timeline);
}

#endif
