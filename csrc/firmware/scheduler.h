/* Chooses among places that the arm could go. */
#ifndef PLATTER_FIRMWARE_SCHEDULER_H
#define PLATTER_FIRMWARE_SCHEDULER_H

#include "firmware/config.h"
#include "interface/command.h"

struct firmware;

struct candidate {
    uint64_t lba;
    uint32_t unit;     /* to destage, or NO_INDEX for a read */
    struct task *task; /* that waits for this very job, or NULL */
};

/* The oldest comes first. */
struct candidates {
    uint32_t count;
    struct candidate list[COMMAND_IDS + MAX_CANDIDATES + 1];
};

/* There is at least one. The job must be started next, as the choice allows for just that delay. */
const struct candidate *scheduler_choose(struct firmware *firmware,
                                         const struct candidates *candidates);

#endif
