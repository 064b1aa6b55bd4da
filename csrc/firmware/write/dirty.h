/* The units that hold dirty data: in address order, by when they became dirty, and by last write.
 */
#ifndef PLATTER_FIRMWARE_WRITE_DIRTY_H
#define PLATTER_FIRMWARE_WRITE_DIRTY_H

#include "lib/arena.h"
#include "lib/list.h"

enum unit_state {
    UNIT_CLEAN,
    UNIT_DIRTY,
    UNIT_STUCK, /* dirty, and set aside since the medium refused it */
};

/* The spans of different units never overlap. */
struct unit {
    uint64_t lba;   /* the span, from the first dirty sector to the last */
    uint64_t since; /* the set's `sequence` when it became dirty */
    uint32_t sectors;
    uint32_t below, above; /* its children in the tree */
    uint32_t next_in_job;
    uint32_t stored_epoch; /* the destage's `epoch` when it was last stored; 0 for never */
    uint8_t state;         /* enum unit_state */
    bool in_job;           /* a destage has it, whatever its state */
    bool claimed, failed;  /* by that destage */
};

struct dirty_set {
    struct unit *units;
    uint32_t capacity;
    uint32_t busy; /* units that are not clean, or are in a job */
    uint64_t sequence;

    /* Of those in UNIT_DIRTY. The tree is a treap, which finds a place in `by_address`. */
    uint32_t root;
    struct list by_address, by_age, by_write;
    struct link *address_links, *age_links, *write_links;
    struct list stuck; /* on `age_links` */
};

bool dirty_create(struct dirty_set *set, struct arena *arena, uint32_t units);

/* The unit has been written to, and this is now its span. */
void dirty_mark(struct dirty_set *set, uint32_t unit, uint64_t lba, uint32_t sectors);
void dirty_clear(struct dirty_set *set, uint32_t unit);
void dirty_set_in_job(struct dirty_set *set, uint32_t unit, bool in_job);

void dirty_set_aside(struct dirty_set *set, uint32_t unit);
/* Brings back all that were set aside, as the oldest. */
void dirty_revive(struct dirty_set *set);

/* The first dirty unit whose span ends after `lba`, or NO_INDEX. */
uint32_t dirty_from(const struct dirty_set *set, uint64_t lba);

static inline uint32_t dirty_next(const struct dirty_set *set, uint32_t unit)
{
    return list_next(&set->by_address, set->address_links, unit);
}

static inline uint32_t dirty_previous(const struct dirty_set *set, uint32_t unit)
{
    return list_previous(&set->by_address, set->address_links, unit);
}

static inline uint64_t unit_end(const struct unit *unit)
{
    return unit->lba + unit->sectors;
}

/* A busy unit cannot be reused. */
static inline bool unit_is_busy(const struct unit *unit)
{
    return unit->state != UNIT_CLEAN || unit->in_job;
}

#endif
