/* Chooses among places that the arm could go. */
#ifndef PLATTER_FIRMWARE_SCHEDULER_H
#define PLATTER_FIRMWARE_SCHEDULER_H

#include "firmware/config.h"
#include "interface/command.h"

struct firmware;

struct candidate {
    uint64_t lba;
    uint32_t unit;     /* to destage, or NO_INDEX for a read */
    struct task *task; /* that waits for it, or NULL */
};

/* The oldest comes first. */
struct candidates {
    uint32_t count;
    struct candidate list[COMMAND_IDS + MAX_CANDIDATES + 1];
};

void scheduler_create(struct firmware *firmware);

/* The tasks, by id, that lie beyond queue.window or came after the plan was made. Never the oldest.
 */
uint32_t scheduler_hidden_tasks(const struct firmware *firmware);

/* There is at least one. The job must be started next, as the choice allows for just that delay. */
const struct candidate *scheduler_choose(struct firmware *firmware,
                                         const struct candidates *candidates);

/* Chooses among the waiting reads, for a job to follow the one that ends at `end_ns`. */
void scheduler_choose_ahead(struct firmware *firmware, uint64_t end_ns);

/* That choice, to be started next; NULL if it no longer holds. */
struct task *scheduler_take_choice(struct firmware *firmware);

/* The same among destages, and leaves the choice in the arm's `next_destage`. */
void scheduler_choose_destage_ahead(struct firmware *firmware, const struct candidates *candidates,
                                    uint64_t end_ns);

#endif
