/* Orders runs of pages from the core, to be filled, destaged or evicted, and follows their events.
 */
#ifndef PLATTER_FIRMWARE_CACHE_RUNS_H
#define PLATTER_FIRMWARE_CACHE_RUNS_H

#include "firmware/cache/cache.h"
#include "firmware/policy/policy.h"

/* The most pages in one fill or destage. Their events are the longest that a command waits behind.
 */
#define RUN_PAGES 24u

/* The sequencer's run. It has one at a time. */
struct run {
    bool busy; /* until its last event has been taken */
    bool destage;
    bool wanted; /* a task needs the sequencer idle, so no run starts before the tasks' next turn */
    bool failed; /* at its last page */
    uint64_t first_tag, end_tag;
    struct page_access access; /* of the page whose event comes next */
    struct fill fill;          /* its range; `lba` follows the events */
    uint32_t unit;             /* of a destage: the page whose event comes next */
};

void runs_fill(struct firmware *firmware, const struct fill *fill);

/* `unit` is the first of the pages, which follow each other in their job. */
void runs_destage(struct firmware *firmware, uint32_t unit, uint64_t lba, uint64_t end);

/* Takes a MOVED event, and those that follow it directly, up to the run's last. */
void runs_take_events(struct firmware *firmware, uint32_t event);

/* Evicts until the free-page queue has this many pages, or the policy has no victim left. */
void runs_offer(struct firmware *firmware, uint32_t pages);

/* False while a run is under way, and then the caller goes before the next one. */
static inline bool runs_make_way(struct run *run)
{
    run->wanted |= run->busy;
    return !run->busy;
}

#endif
