/* The model's state, and the parts that act on it. Private to model/. */
#ifndef PLATTER_MODEL_STATE_H
#define PLATTER_MODEL_STATE_H

#include "interface/registers.h"
#include "model/core.h"

#define MODEL_EVENTS    32
#define MODEL_FREE      32
#define MODEL_TRANSFERS 4
#define ROUND_CYCLES    4

enum asker { ASKER_NONE, ASKER_PROBE, ASKER_DISPATCH, ASKER_FIRMWARE };

/* An operation that the table has accepted. */
struct promise {
    uint64_t due; /* the cycle of its answer */
    struct model_answer answer;
    uint8_t asker, probe_id;
};

struct schedule {
    struct promise promises[ROUND_CYCLES]; /* by `due`, modulo the round */
    uint64_t last_due;
    uint64_t opens; /* the first cycle after a reset or a change */

    /* A change takes effect at the end of its walk, when it sees the pins. */
    struct model_request change;
    struct model_walk walk;
    uint64_t walk_ends; /* 0 until there has been one */
};

/* Counts of what went into and came out of a ring of entries. */
struct queue {
    uint32_t in, out;
    uint64_t newest_usable; /* the cycle from which the newest entry can be at the head */
};

struct event {
    struct command rest;
    uint32_t page;
    uint8_t kind; /* enum core_kind */
    bool first;
};

struct descriptor {
    struct transfer transfer;
    struct completion completion;
};

enum step { STEP_IDLE, STEP_PLAN, STEP_ASK, STEP_WAIT, STEP_REPORT };

struct model {
    uint64_t now; /* cycles since reset */
    struct model_table table;
    struct schedule schedule;

    /* Dispatch */
    enum step step;
    struct event progress; /* the event that it will queue next */
    struct transfer piece;
    uint32_t command_cycles;

    /* The firmware's operation, which only ever idles, asks or waits */
    enum step op_step;
    uint32_t op_word;
    struct model_answer result;

    struct queue event_queue, free_queue;
    struct event events[MODEL_EVENTS];
    uint32_t free_pages[MODEL_FREE];
    uint32_t handovers_waiting;

    struct descriptor descriptors[MODEL_TRANSFERS];
    uint32_t queued, issued, retired, firmware_descriptors;
    uint32_t failed_ids;
    bool retired_since_status;

    uint32_t control, guard_reads, guard_writes, transfer_word;
    uint64_t limit, tag;

    uint32_t read_hits, cached_writes, handovers, dispatch_cycles, probe_cycles, probes_waiting;
    uint32_t histogram[HISTOGRAM_WORDS];
    uint64_t histogram_free; /* the first cycle in which it is not being written */

    struct core_outputs out;
};

static inline uint32_t queue_level(const struct queue *queue)
{
    return queue->in - queue->out;
}

static inline bool queue_has_head(const struct queue *queue, uint64_t now)
{
    return queue_level(queue) > (now < queue->newest_usable);
}

/* Returns the count of the entry to fill in. */
static inline uint32_t queue_push(struct queue *queue, uint64_t now)
{
    queue->newest_usable = now + 2;
    return queue->in++;
}

static inline bool interrupts(const struct model *m)
{
    return queue_has_head(&m->event_queue, m->now) ||
           (FIELD_GET(CONTROL_WAKE, m->control) && m->retired_since_status);
}

/* core.c */
void deliver_answer(struct model *m, const struct promise *promise);

/* schedule.c: when the table takes a request, and when it answers. */
static inline bool schedule_takes_lookup(const struct model *m)
{
    return m->now >= m->schedule.opens && m->schedule.promises[m->now % ROUND_CYCLES].due <= m->now;
}

/* The answer of this cycle, or NULL. */
static inline const struct promise *schedule_answer(const struct model *m)
{
    const struct promise *promise = &m->schedule.promises[m->now % ROUND_CYCLES];
    return promise->due == m->now && promise->asker != ASKER_NONE ? promise : NULL;
}

bool schedule_ask(struct model *m, const struct model_request *request, enum asker asker,
                  uint8_t probe_id);
void schedule_end_walk(struct model *m);

/* dispatch.c */
static inline bool dispatch_has_room(const struct model *m)
{
    return queue_level(&m->event_queue) < MODEL_EVENTS &&
           m->queued - m->retired < MODEL_TRANSFERS - 1;
}

static inline bool dispatch_completes_read(const struct model *m)
{
    return m->step == STEP_REPORT && m->progress.kind == KIND_HIT && m->piece.last;
}

bool dispatch_may_serve(const struct model *m, const struct command *rest);
void dispatch_accept(struct model *m, struct command_beat beat);
void dispatch_advance(struct model *m, bool firmware_waits);
void dispatch_hear(struct model *m, const struct model_answer *answer);
void dispatch_report(struct model *m);

/* descriptors.c */
void descriptors_queue(struct model *m, const struct descriptor *descriptor);
void descriptors_retire(struct model *m, bool bus_error);
enum model_pin descriptors_pin(const struct model *m, uint32_t page);

/* registers.c. Both accesses return false for SLVERR. */
bool registers_read(const struct model *m, uint8_t offset, uint32_t *value);
bool registers_write(struct model *m, uint8_t offset, uint32_t value);
/* Returns whether reading this register can change anything. */
bool registers_after_read(struct model *m, uint8_t offset);

/* operation.c */
void operation_start(struct model *m);

#endif
