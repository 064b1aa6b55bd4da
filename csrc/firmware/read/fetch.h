/* Reads from the medium: starting them, sharing them, and steering their lookahead. */
#ifndef PLATTER_FIRMWARE_READ_FETCH_H
#define PLATTER_FIRMWARE_READ_FETCH_H

#include "firmware/read/prefetch.h"
#include "interface/medium.h"

struct task;

struct fetch {
    struct medium_job job;
    struct fetch *next; /* the active one in a later slot */
    struct plan plan;
    uint64_t started_ns;
    uint64_t behind, filled; /* the cache has taken the sectors between these */
    uint64_t asked_end;      /* of what the owner asked for */
    uint64_t wanted_end;     /* of what any task did; the rest began as prefetch */
    uint64_t floor;          /* the lookahead goes this far, even if others wait */
    uint64_t limit;          /* and this far if none does */
    struct task *owner;      /* the task that it was started for, while that waits for it */
    uint32_t tasks;          /* all that wait for it, by id */
    bool observed;           /* the policy and the owner have been told how long it took */
    bool stopped;            /* the medium has been told to stop */
    bool abandoned;          /* the cache takes no more of it */
    bool closed;             /* only its look-behind is left to deal with */
    bool cut, shielded;      /* counted as preempted, or as kept on by its minimum */
    bool starved;            /* it waits for a destage to make room */
    bool refused;            /* its last run found no page */
    bool revived;
};

/* Each arm has two read slots, so that one read can enter the cache while the next runs. */
struct fetches {
    struct fetch *slots;
    struct fetch *first; /* of those that are active */
    uint32_t count, active;
    bool joined;           /* a task has just joined one that has its next sector ready */
    struct fetch *filling; /* the one that the sequencer has a run of, or NULL */
    uint64_t filling_lba;  /* where that run began */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define FOR_EACH_FETCH(fetch, firmware)                                                            \
    for (struct fetch *fetch = (firmware)->fetches.first; fetch; fetch = fetch->next)
/* NOLINTEND(bugprone-macro-parentheses) */

bool fetch_create(struct firmware *firmware, struct arena *arena);

bool fetch_has_room(const struct firmware *firmware);

/* Both need a free arm and a free slot. The second is false if the cache has no room for it. */
void fetch_start(struct firmware *firmware, struct task *task);
bool fetch_ahead(struct firmware *firmware, const struct plan *plan, uint64_t lba, uint64_t end);

/* Whether a fetch has read all of this range, and has yet to put any of it in the cache. */
bool fetch_is_passing(const struct firmware *firmware, uint64_t lba, uint64_t end);

/* Lets the task share a fetch that has read its next sector, or will. */
bool fetch_join(struct firmware *firmware, struct task *task);
void fetch_leave(struct task *task);

/* For a hit that ends here. False if it lies in no running fetch. */
bool fetch_extend(struct firmware *firmware, const struct plan *plan, uint64_t end);

/* Cuts lookahead short if commands wait for the arm, or lets it run. True if a job has ended. */
bool fetch_steer(struct firmware *firmware);

void fetch_stop(struct firmware *firmware, struct fetch *fetch);

/* Detaches the commands that wait on it, so that each looks up its sectors again. */
void fetch_dismiss_tasks(struct firmware *firmware, struct fetch *fetch);

/* Gives up one fetch; or all that have yet to fill any of these sectors. */
void fetch_abandon(struct firmware *firmware, struct fetch *fetch);
void fetch_forget(struct firmware *firmware, uint64_t lba, uint64_t end);

/* Its `next` stands, so a loop may go on from it. */
void fetch_free(struct firmware *firmware, const struct fetch *fetch);

/* What the jobs whose heads are still on their way will read. */
uint64_t fetch_sectors_due(const struct firmware *firmware);

#endif
