/* The commands that the hardware has handed over, each a task until its last descriptor. */
#ifndef PLATTER_FIRMWARE_QUEUE_H
#define PLATTER_FIRMWARE_QUEUE_H

#include "firmware/core.h"
#include "firmware/task.h"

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

/* The command ends with a medium error, after whatever it has already moved. */
void task_fail(struct firmware *firmware, struct task *task);

#endif
