/* The units that hold dirty data: by address, by when they became dirty, and by last write. */
#ifndef PLATTER_FIRMWARE_WRITE_DIRTY_H
#define PLATTER_FIRMWARE_WRITE_DIRTY_H

#include "interface/medium.h"
#include "lib/arena.h"
#include "lib/list.h"

enum unit_state {
    UNIT_CLEAN,
    UNIT_DIRTY,
    UNIT_STUCK, /* dirty, and set aside since the medium refused it */
};

/* The spans of different units never overlap. */
struct unit {
    uint64_t lba; /* the span, from the first dirty sector to the last */
    uint32_t sectors;
    uint8_t state; /* enum unit_state */
    bool in_tree;
    bool located;
    bool in_job;           /* a destage has it, whatever its state */
    bool claimed, failed;  /* by that destage */
    bool refused;          /* the sequencer has found a write arriving in it, in that destage */
    bool begins_write : 1; /* it continued no dirty unit when it became dirty */
    bool logged : 1;       /* since its last write */
    uint32_t next_in_job;
    uint32_t job_sectors;         /* the head has passed it after so many of the job's */
    uint32_t destaging;           /* of a page: the sectors that the job has stored */
    uint64_t since;               /* the set's `sequence` when it became dirty */
    const struct medium_job *job; /* while `in_job` */
    uint32_t stored_epoch;        /* the destage's `epoch` when it was last stored; 0 for never */
    struct medium_place place;    /* of `lba`, if `located` */
};

struct branches {
    uint32_t below, above;
};

struct dirty_set {
    struct unit *units;
    uint32_t capacity;
    uint32_t busy; /* units that are not clean, or are in a job */
    uint64_t sequence;

    /*
     * Of those in UNIT_DIRTY. The tree is a treap, which finds a place in `by_address`. Of units
     * that became dirty one after another, close together and ascending, it holds only a few.
     */
    uint32_t root;
    struct branches *branches;
    uint32_t latest, streak;     /* the last to join, and how many have since the tree took one */
    bool ignores_rewrites;       /* nobody needs `by_write`, `writes` or `logged` */
    uint32_t writes, max_writes; /* the units with `begins_write`; destage.max_writes */
    struct list by_address, by_age, by_write;
    struct link *address_links, *age_links, *write_links;
    struct list stuck; /* on `age_links` */
};

bool dirty_create(struct dirty_set *set, struct arena *arena, uint32_t units);

/* The unit has been written to, and this is now its span. */
void dirty_mark(struct dirty_set *set, uint32_t unit, uint64_t lba, uint32_t sectors);
/* The same, for a unit that is known to be clean. */
void dirty_add(struct dirty_set *set, uint32_t unit, uint64_t lba, uint32_t sectors);
void dirty_clear(struct dirty_set *set, uint32_t unit);
void dirty_set_in_job(struct dirty_set *set, uint32_t unit, bool in_job);

void dirty_set_aside(struct dirty_set *set, uint32_t unit);
/* Brings back all that were set aside, as the oldest. */
void dirty_revive(struct dirty_set *set);

/* The first dirty unit whose span ends after `lba`, or NO_INDEX. */
uint32_t dirty_from(const struct dirty_set *set, uint64_t lba);

/*
 * A dirty unit above or below this one, in the ring of addresses. Only units that were written in a
 * streak lie between the two.
 */
uint32_t dirty_leap(const struct dirty_set *set, uint32_t unit, bool upward);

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

/* Such a unit is left for a later job. */
static inline bool unit_has_outgrown(const struct unit *unit)
{
    return unit->lba < unit->job->lba || unit_end(unit) > job_demand_end(unit->job);
}

static inline void unit_claim(struct unit *unit, bool failed, uint32_t epoch)
{
    unit->claimed = true;
    unit->failed = failed;
    unit->stored_epoch = epoch;
}

/* A busy unit cannot be reused. */
static inline bool unit_is_busy(const struct unit *unit)
{
    return unit->state != UNIT_CLEAN || unit->in_job;
}

#endif
