/* Decides what to read beyond what is asked for, from a command's hint and its stream. */
#ifndef PLATTER_FIRMWARE_READ_PREFETCH_H
#define PLATTER_FIRMWARE_READ_PREFETCH_H

#include "firmware/cache/cache.h"
#include "firmware/read/prefetch_policy.h"
#include "interface/command.h"

#define MAX_PENDING_PREFETCHES 4

/* How to treat one command. */
struct plan {
    uint64_t lba; /* where it began */
    uint32_t ahead_sectors, behind_sectors;
    uint32_t minimum_sectors; /* of the lookahead, that no other command may cut short */
    struct stream *stream;
    struct data_use use;
    uint8_t hint; /* enum hint */
};

/* A lookahead that waits for the arm to be free. */
struct pending_prefetch {
    uint64_t lba, end;
    struct plan plan;
};

struct prefetch {
    struct pending_prefetch pending[MAX_PENDING_PREFETCHES]; /* the newest last */
    uint32_t pending_count;
    void *state; /* the policy's */
};

bool prefetch_create(struct firmware *firmware, struct arena *arena);

/* For each command as it arrives, or for so many `reads` of a stream that were merged into one. */
void prefetch_plan(struct firmware *firmware, const struct command *command, uint32_t reads,
                   struct plan *plan);

/* A read that ends here has been served from the cache alone. */
void prefetch_note_hit(struct firmware *firmware, const struct plan *plan, uint64_t end);

void prefetch_defer(struct firmware *firmware, const struct plan *plan, uint64_t lba, uint64_t end);

/* Starts the newest pending prefetch that is still worth it. False if there is none. */
bool prefetch_start(struct firmware *firmware);

#endif
