/* The commands that the hardware has handed over, each a task until its last descriptor. */
#ifndef PLATTER_FIRMWARE_QUEUE_H
#define PLATTER_FIRMWARE_QUEUE_H

#include "firmware/core.h"
#include "firmware/task.h"

/* Sets of tasks are by id. */
struct queue {
    uint32_t count;
    uint32_t waiting[WAITING_KINDS]; /* the tasks in each state */
    uint32_t finished;               /* those that the next sweep lets go of */
    uint32_t resuming;               /* the writes that this pass is about to resume */
    uint32_t draining;               /* those that writes must not keep waiting */
    bool starving;       /* a write has waited too long for room, so no other may take it */
    uint8_t turned_away; /* by enum waiting: the states whose writes get no page in this pass */
    uint32_t guard_reads, guard_writes; /* the tasks' regions */
    struct task *by_age[COMMAND_IDS];   /* the oldest first */
    struct task *tasks;                 /* by id */
};

/* `plan` is the command's. The firmware's time counts against it from `began_ns`. */
void queue_admit(struct firmware *firmware, const struct command *rest, const struct plan *plan,
                 uint64_t began_ns);

/* The hardware has taken a task as far as `lba`, which may be its end. */
void queue_take_back(struct firmware *firmware, struct task *task, uint64_t lba);

/* A run will make these sectors valid: the reads that wait for them go back to the hardware. */
void queue_resume(struct firmware *firmware, uint64_t lba, uint64_t end);

/* Takes each task as far as it can go, and lets go of those that are finished. */
void queue_advance(struct firmware *firmware);

/* Only lets go of those that are finished. */
void queue_sweep(struct firmware *firmware);

/* These sectors have just become valid: reads that wait for them go on. False if none did. */
bool queue_offer(struct firmware *firmware, uint64_t lba, uint64_t end);

/* Keeps the hardware from overtaking any task. */
void queue_guard(struct firmware *firmware);

/* The command ends with a medium error, after whatever it has already moved. */
void task_fail(struct firmware *firmware, struct task *task);

#endif
