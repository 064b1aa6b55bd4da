/* Writes to the medium: runs of dirty units, merged into one pass of the head. */
#ifndef PLATTER_FIRMWARE_WRITE_DESTAGE_H
#define PLATTER_FIRMWARE_WRITE_DESTAGE_H

#include "firmware/counters.h"
#include "interface/medium.h"
#include "lib/arena.h"

struct candidates;
struct firmware;
struct task;

/*
 * The arm sets out at once, and each unit is claimed as soon as the host's data is in it. One that
 * is still not claimed when the job ends has missed the head, and stays dirty. Units are
 * released as the head passes them. A job that nears its end takes in the run that follows, if
 * nothing else needs the arm, and so loses no revolution.
 */
struct destage_job {
    struct medium_job job;
    struct destage_job *next; /* the active one in a later slot */
    uint64_t started_ns;
    uint64_t since;                 /* the earliest of its units' */
    struct task *owner;             /* the task that is billed for it, or NULL */
    uint64_t flush_sequence;        /* it takes in only units that were dirty by then */
    uint32_t first_unit, last_unit; /* of those that it has not released */
    uint32_t next_claim;            /* NO_INDEX once it has tried them all */
    uint32_t unclaimed;             /* those that a host's write kept from it */
    uint8_t reason; /* enum counter: why it was started, if it may go on; else COUNTERS */
};

struct destage {
    struct destage_job *jobs;  /* one to an arm */
    struct destage_job *ended; /* it has given up its slot, and not yet its units; or NULL */
    struct destage_job *first; /* of those that are active */
    uint32_t active;
    uint32_t epoch;   /* goes up at each sync */
    uint32_t regions; /* guarded against writes, so that a claim can go through */
    uint32_t stalled; /* where a unit missed the head: no job starts until a descriptor retires */
};

bool destage_create(struct firmware *firmware, struct arena *arena);

/* Claims and releases units, as jobs go on and end. */
void destage_progress(struct firmware *firmware);

/* That may leave a job as `ended`, so that the arm can be given its next before this is called. */
void destage_release_ended(struct firmware *firmware);
void destage_tidy(struct firmware *firmware);

/* Adds the runs worth weighing, among the units that were dirty by that sequence number. */
void destage_propose(struct firmware *firmware, struct candidates *candidates,
                     uint64_t flush_sequence, bool for_room, struct task *task);

/* Each starts a job, and needs an idle arm. Those with a result may find nothing to start. */
void destage_for_task(struct firmware *firmware, struct task *task, uint32_t unit);
void destage_start(struct firmware *firmware, uint32_t unit, uint64_t flush_sequence,
                   enum counter reason);
/* A job that cleans no unit: a record of the log. */
void destage_start_record(struct firmware *firmware, uint64_t lba, uint32_t sectors,
                          struct task *flush);
bool destage_if_idle(struct firmware *firmware);
/* Returns how many units it took. */
uint32_t destage_coldest(struct firmware *firmware, uint32_t most_units);

/* A unit that is in no job, and was dirty by that sequence number: in the task's range, or the
 * oldest. */
uint32_t destage_unit_for(const struct firmware *firmware, const struct task *task);
uint32_t destage_oldest(const struct firmware *firmware, uint64_t flush_sequence);

/* Whether anything that the task settles has yet to reach the medium. */
bool destage_is_pending(const struct firmware *firmware, const struct task *task);

/* Whether the write has to wait, so as not to keep a job from its claim. */
bool destage_holds_off(const struct firmware *firmware, const struct task *task);

/* False if all dirty data is stuck. It is tried again once for each `revived`. */
bool destage_can_make_room(struct firmware *firmware, bool *revived);

/* If it fails, what was stored since the last sync and is still cached becomes dirty again. */
bool destage_sync(struct firmware *firmware);

#endif
