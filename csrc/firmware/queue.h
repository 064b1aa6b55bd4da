/* The commands that the hardware has handed over, each a task until its last descriptor. */
#ifndef PLATTER_FIRMWARE_QUEUE_H
#define PLATTER_FIRMWARE_QUEUE_H

#include "firmware/core.h"
#include "firmware/firmware.h"
#include "firmware/prefetch.h"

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

enum waiting {
    WAITING_NOT,     /* or for something that each pass tries again */
    WAITING_ARM,     /* a read that no job covers */
    WAITING_FETCH,   /* a read that one does */
    WAITING_DESTAGE, /* of its own range */
    WAITING_ROOM,    /* for any destage */
};

struct task {
    uint64_t first, end; /* what was handed over */
    uint64_t lba;        /* the next sector to move */
    uint64_t fetch_end;
    uint64_t bad_lba, bad_end; /* what the medium has failed to read for it */
    uint64_t horizon;          /* it settles units that were dirty by this sequence number */
    uint64_t waiting_ns;       /* since when */
    struct fetch *fetch;
    struct plan plan;
    struct command_report report;
    uint32_t after;   /* the earlier tasks that it overlaps, by id */
    uint32_t regions; /* its guard bits */
    uint8_t id, op, status;
    uint8_t steps;   /* those to come, as bits */
    uint8_t waiting; /* enum waiting */
    bool missed;     /* its outcome is settled */
    bool settling;
    bool revived; /* it has had stuck units tried again */
    bool alone;   /* after an error it shares no job, so that it learns whose the error is */
};

struct queue {
    uint32_t count;
    uint32_t draining;                /* the tasks, by id, that writes must not keep waiting */
    struct task *by_age[COMMAND_IDS]; /* the oldest first */
    struct task tasks[COMMAND_IDS];
};

/* `plan` is the command's. `spent_ns` is what the firmware has spent on it so far. */
void queue_admit(struct firmware *firmware, const struct event *event, const struct plan *plan,
                 uint64_t spent_ns);

/* Takes each task as far as it can go, and lets go of those that are finished. */
void queue_advance(struct firmware *firmware);

/* Only lets go of those that are finished. */
void queue_sweep(struct firmware *firmware);

/* These sectors have just become valid: reads that wait for them go on. False if none did. */
bool queue_offer(struct firmware *firmware, uint64_t lba, uint64_t end);

/* Keeps the hardware from overtaking any task. */
void queue_guard(struct firmware *firmware);

/* Queues the task's next sectors, which lie in one page of cache memory. False if it must wait. */
bool task_transfer(struct firmware *firmware, struct task *task, uint32_t cache_sector,
                   uint32_t sectors);

/* The command ends with a medium error, after whatever it has already moved. */
void task_fail(struct firmware *firmware, struct task *task);

/* The task is billed for a job that was started for it. */
void task_bill(struct task *task, const struct medium_job *job);

#endif
