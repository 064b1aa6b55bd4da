/* The model's state, and the parts that act on it. Private to model/. */
#ifndef PLATTER_MODEL_STATE_H
#define PLATTER_MODEL_STATE_H

#include "interface/registers.h"
#include "model/core.h"

#define MODEL_EVENTS     32
#define MODEL_ALL_EVENTS (4 * MODEL_EVENTS) /* with runs on */
#define MODEL_FREE       32
#define MODEL_TRANSFERS  4
#define ROUND_CYCLES     4

enum asker { ASKER_NONE, ASKER_PROBE, ASKER_DISPATCH, ASKER_FIRMWARE, ASKER_SEQUENCER };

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

/* As its registers show it. */
struct event {
    uint64_t lba;
    uint32_t sectors, word;
};

struct descriptor {
    struct transfer transfer;
    struct completion completion;
    bool from_firmware;
};

enum step {
    STEP_IDLE,
    STEP_PLAN,
    STEP_ASK,
    STEP_WAIT,
    STEP_REPORT,
    STEP_RECALL,
    STEP_LOAD,
    STEP_PAUSE
};
enum run_step { RUN_IDLE, RUN_TURN, RUN_ASK, RUN_WAIT, RUN_SEND, RUN_MOVE };

/* The sequencer's, and the page that it has got to. */
struct run {
    enum run_step step;
    uint64_t tag;
    uint32_t further;    /* pages after this one */
    uint32_t first, end; /* of this page's sectors, and of the last page's */
    uint32_t page, sectors;
    bool destage, open, taken, failed;
};

struct model {
    uint64_t now; /* cycles since reset */
    struct model_table table;
    struct schedule schedule;

    /* Dispatch */
    enum step step;
    struct command rest;
    struct transfer piece;
    uint32_t piece_bitmap, command_cycles;
    uint8_t kind; /* enum core_kind: what became of the piece */
    bool first, resumed;

    /* Waiting commands, by id */
    struct command waiting[COMMAND_IDS];
    uint32_t parked, dozing, awake, waiting_writes;

    struct run run;
    bool lacks_sequencer;

    /* The firmware's operation, which only ever idles, asks, waits or pauses */
    enum step op_step;
    uint32_t op_word;
    struct model_answer result;

    struct queue event_queue, free_queue, mark_queue;
    struct event events[MODEL_ALL_EVENTS];
    uint32_t free_pages[MODEL_FREE];
    uint32_t handovers_waiting; /* stalled writes among them */
    uint8_t allowance, takes;
    bool *marked;           /* by page */
    uint16_t *marked_pages; /* a ring */
    uint32_t mark_mask;     /* its places, less one */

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

static inline bool has_runs(const struct model *m)
{
    return FIELD_GET(CONTROL_RUNS, m->control);
}

static inline uint64_t next_tag(const struct model *m, uint64_t tag)
{
    return (tag + 1) & LBA_MASK >> m->table.geometry.index_bits;
}

static inline uint32_t region_bit(uint64_t lba)
{
    return 1u << (lba >> CORE_REGION_SHIFT & 31);
}

static inline struct event *push_event(struct model *m)
{
    return &m->events[queue_push(&m->event_queue, m->now) % MODEL_ALL_EVENTS];
}

static inline bool events_crowded(const struct model *m)
{
    return queue_level(&m->event_queue) >= MODEL_EVENTS;
}

static inline void push_free_page(struct model *m, uint32_t page)
{
    m->free_pages[queue_push(&m->free_queue, m->now) % MODEL_FREE] = page;
}

static inline uint32_t free_page_on_offer(const struct model *m)
{
    return queue_has_head(&m->free_queue, m->now) ? m->free_pages[m->free_queue.out % MODEL_FREE]
                                                  : MODEL_NO_PAGE;
}

static inline bool wakes_for_retirement(const struct model *m)
{
    return FIELD_GET(CONTROL_WAKE, m->control) && m->retired_since_status;
}

static inline bool interrupts_in(const struct model *m, uint64_t cycle)
{
    return queue_has_head(&m->event_queue, cycle) || queue_has_head(&m->mark_queue, cycle) ||
           wakes_for_retirement(m);
}

/* core.c: brings `out` up to date. */
void show_outputs(struct model *m);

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
static inline uint32_t event_places(const struct model *m)
{
    return has_runs(m) ? MODEL_ALL_EVENTS : MODEL_EVENTS;
}

static inline bool dispatch_has_room(const struct model *m)
{
    return m->queued - m->retired < MODEL_TRANSFERS - 1 &&
           queue_level(&m->event_queue) < event_places(m);
}

static inline bool write_is_awake(const struct model *m)
{
    return m->awake & m->waiting_writes;
}

/* New commands take turns with waiting reads, and never pass a write that is awake. */
static inline bool dispatch_takes_command(const struct model *m)
{
    return m->step == STEP_IDLE && dispatch_has_room(m) &&
           (!m->awake || (m->resumed && !write_is_awake(m)));
}

static inline bool guards_are_held(const struct model *m)
{
    return m->handovers_waiting || (m->step != STEP_IDLE && !m->resumed && write_is_awake(m));
}

static inline bool event_sets_guards(uint32_t word)
{
    return FIELD_GET(EVENT_KIND, word) == KIND_HANDOVER ||
           (FIELD_GET(EVENT_KIND, word) == KIND_STALLED &&
            FIELD_GET(EVENT_OP, word) == COMMAND_WRITE);
}

static inline bool dispatch_completes_read(const struct model *m)
{
    return m->step == STEP_REPORT && m->kind == KIND_HIT && m->piece.last && !m->resumed;
}

void dispatch_accept(struct model *m, struct command_beat beat);
void dispatch_choose_waiting(struct model *m, uint8_t id);
void dispatch_recall(struct model *m);
void dispatch_plan(struct model *m);
struct model_request dispatch_request(const struct model *m);
void dispatch_hear(struct model *m, const struct model_answer *answer);
/* `runs` and `crowded` are as they were when the cycle began. */
void dispatch_report(struct model *m, bool runs, bool crowded);
void dispatch_spend(struct model *m, uint32_t cycles);

/* sequencer.c */
static inline bool sequencer_has_room(const struct model *m)
{
    return queue_level(&m->event_queue) < 2 * MODEL_EVENTS;
}

void sequencer_start(struct model *m, uint32_t word);
struct model_request sequencer_request(const struct model *m);
void sequencer_hear(struct model *m, const struct model_answer *answer);
struct medium_transfer sequencer_transfer(const struct model *m);
void sequencer_moved(struct model *m, bool failed);

/* descriptors.c */
void descriptors_queue(struct model *m, struct transfer transfer, struct completion completion,
                       bool from_firmware);
void descriptors_retire(struct model *m, bool bus_error);
enum model_pin descriptors_pin(const struct model *m, uint32_t page);

/* registers.c. Both accesses return false for SLVERR. */
bool registers_read(const struct model *m, uint8_t offset, uint32_t *value);
bool registers_write(struct model *m, uint8_t offset, uint32_t value);
void registers_after_read(struct model *m, uint8_t offset, bool runs);

/* operation.c */
bool operation_uses_table(const struct model *m);
struct model_request operation_request(const struct model *m);
void operation_hear(struct model *m, const struct model_answer *answer);
void operation_do_at_once(struct model *m);

#endif
