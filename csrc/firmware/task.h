/* A task is a command in the firmware's hands: its state, its descriptors and its bill. */
#ifndef PLATTER_FIRMWARE_TASK_H
#define PLATTER_FIRMWARE_TASK_H

#include "firmware/firmware.h"
#include "firmware/read/prefetch.h"

/* A task takes some of these steps, always in this order. */
enum step {
    STEP_RECEIVE, /* take the host's data into the cache */
    STEP_SETTLE,  /* wait until what is dirty in its range is on the medium */
    STEP_SYNC,
    STEP_DROP, /* forget its range */
    STEP_DISCARD,
    STEP_SEND,
    STEP_COMPLETE, /* unless a descriptor of its data does that */
};

#define STEP(name) (1u << STEP_##name)

enum waiting {
    WAITING_NOT,      /* or for something that each pass tries again */
    WAITING_ARM,      /* a read that no job covers */
    WAITING_FETCH,    /* a read that one does */
    WAITING_DESTAGE,  /* of its own range */
    WAITING_ROOM,     /* for any destage */
    WAITING_HARDWARE, /* dispatch has it again, until an event says how far it got */
    WAITING_KINDS,
};

struct task {
    uint64_t first, end; /* what was handed over */
    uint64_t lba;        /* the next sector to move */
    uint64_t fetch_end;
    uint64_t bad_lba, bad_end; /* what the medium has failed to read for it */
    uint64_t flush_sequence;   /* it settles units that were dirty by this sequence number */
    uint64_t waiting_ns;       /* since when */
    uint64_t reach_ns;         /* when the head could be at `place`, if the arm has weighed it */
    struct medium_place place; /* of `lba`, if `located` */
    uint32_t bit;              /* its id's */
    struct fetch *fetch;
    struct plan plan;
    struct command_report report;
    uint32_t after;       /* the earlier tasks that it overlaps, by id */
    uint32_t regions;     /* its guard bits */
    uint32_t jobs_before; /* the arm's `jobs` when it came */
    uint8_t id, op, status;
    uint8_t steps;   /* those to come, as bits */
    uint8_t waiting; /* enum waiting */
    bool missed;     /* its outcome is settled */
    bool settling, located;
    uint8_t stalls; /* times in a row that the hardware has got no further with it */
    bool starved;   /* it has waited for room since it last moved */
    bool revived;   /* it has had stuck units tried again */
    bool alone;     /* after an error it shares no job, so that it learns whose the error is */
};

/*
 * In a tiny cache, making room for the sectors that a read lacks can evict those that it has. A
 * read that stalls this often fetches its whole piece of the page.
 */
#define STALLS_BEFORE_REFETCH 2

/* Queues the task's next sectors, which lie in one page of cache memory. False if it must wait. */
bool task_transfer(struct firmware *firmware, struct task *task, uint32_t cache_sector,
                   uint32_t sectors);

/* The task is billed for a job that was started for it. */
void task_bill(struct task *task, const struct medium_job *job);

/* Queues a descriptor that only completes the command. False if it must wait. */
bool task_complete(struct firmware *firmware, struct task *task);

/* Gives these tasks, by id, back to the hardware. Each is a read, or a write with no other step. */
void tasks_resume(struct firmware *firmware, uint32_t tasks);

/* Only the note of that, for a task whose bit goes to RESUME later in the pass. */
void task_give_back(struct firmware *firmware, struct task *task);

bool task_is_overdue(const struct firmware *firmware, const struct task *task);

#endif
