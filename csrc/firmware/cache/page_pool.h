/* Where each page is: free, offered to the hardware, or resident. Allocation and eviction. */
#ifndef PLATTER_FIRMWARE_CACHE_PAGE_POOL_H
#define PLATTER_FIRMWARE_CACHE_PAGE_POOL_H

#include "firmware/cache/cache.h"
#include "firmware/policy/policy.h"
#include "lib/list.h"

/*
 * The firmware's notes on a page. They follow the events, so they may lag behind the table: which
 * bytes move is always decided by the table's own bitmaps.
 */
struct page {
    uint64_t tag;
    uint32_t valid, dirty;
    uint32_t unused; /* prefetched, and not yet asked for */
    uint32_t ticket; /* of the firmware's latest descriptor, which pins it */
    bool stored;     /* a destage has had it */
    bool resident;   /* false until the event is taken, for a page that hardware has inserted */
    bool second_chance;
    bool refused; /* it could not be evicted, in this pass */
    bool awaited; /* a command may have yet to use it */
    bool stale;   /* its mark came off early, so its next event must look at the table */
};

/* A table entry. Only the firmware takes sectors away, so those that it shows valid stay so. */
struct found {
    uint64_t tag;
    uint32_t page; /* NO_PAGE if the tag is absent */
    uint32_t valid;
};

struct pages {
    struct page *notes;
    struct policy *policy;
    struct link *links;
    struct list free, refused;
    uint32_t offered, offer_target;        /* the target is for writes */
    uint32_t offer_limit;                  /* with those for a fill */
    uint32_t promised;                     /* to the writes that have been resumed */
    uint8_t takes;                         /* of offered pages by writes, as the hardware counts */
    uint32_t dirty_limit, reserving_limit; /* the second while the cache is of use to reads */
    uint32_t reserve_commands;             /* how many more commands that lasts for */
    uint32_t passing_limit,
        passing_commands; /* the same, while long reads pass through the cache */
    struct found last;    /* saves asking the table twice */

    /*
     * The page that a command needs out of its full chain, or NULL. Other commands are kept off it,
     * or a busy page would never be clean and unpinned. It lapses after a pass in which none waits.
     */
    struct page *leaving;
    uint32_t leaving_regions; /* its guard bits */
    bool leaving_awaited;     /* in this pass */
};

bool pages_create(struct firmware *firmware, struct arena *arena);

/* Clean pages are worth keeping from the writes for this many commands after a read has hit. */
#define RESERVE_COMMANDS 32

static inline void pages_note_command(struct pages *pages)
{
    pages->reserve_commands -= pages->reserve_commands != 0;
    pages->passing_commands -= pages->passing_commands != 0;
}

/* A long read that has only a page or two to pass through needs a pass of the firmware for each. */
static inline void pages_note_long_miss(struct pages *pages)
{
    pages->passing_commands = RESERVE_COMMANDS;
}

static inline void pages_note_hit(struct pages *pages)
{
    pages->reserve_commands = RESERVE_COMMANDS;
}

/*
 * These two leave their answer in `last`. Obtaining a tag gives it a page, if it has none. It is
 * `needed` if a command will wait for that.
 */
const struct found *pages_find(struct firmware *firmware, uint64_t tag);
enum cache_result pages_obtain(struct firmware *firmware, const struct page_access *access,
                               bool lock, bool needed);

static inline void pages_forget_last(struct pages *pages)
{
    pages->last.tag = UINT64_MAX;
}

/* Whether a write to the tag keeps within the dirty limit. */
bool pages_may_dirty(struct firmware *firmware, uint64_t tag);

/* Frees the policy's victim, if it has one. */
bool pages_evict(struct firmware *firmware);

/* For eviction by runs: the policy's next victim that nothing known holds back, or NO_PAGE. */
uint32_t pages_next_victim(struct firmware *firmware);
/* These pages have left the table and the policy. */
void pages_forget(struct firmware *firmware, const uint16_t *evicted, uint32_t count);
/* It may not be a victim again in this pass. */
void pages_refuse(struct firmware *firmware, uint32_t page);

/* A command that would keep a page from leaving its full chain sees that page out first. */
enum cache_result pages_let_leave(struct firmware *firmware, uint64_t first_tag, uint64_t last_tag,
                                  bool write);

/* Evicts this page from a full chain, or says what stands in the way. */
enum cache_result pages_displace(struct firmware *firmware, uint32_t page, bool needed);

/* The page that is leaving, if it needs a destage to start; else NO_PAGE. */
uint32_t pages_to_destage(const struct firmware *firmware);

/* Keeps the hardware's free-page queue filled, and frees pages for a fetch while its arm moves. */
void pages_housekeep(struct firmware *firmware);

/* Only ends what lasts for one pass. */
void pages_end_pass(struct firmware *firmware);

#endif
