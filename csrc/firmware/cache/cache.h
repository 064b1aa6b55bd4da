/*
 * What an organization provides. The queue, prefetch and destage code is the same over all.
 * A unit is what is destaged and reused whole: a page, or a segment.
 */
#ifndef PLATTER_FIRMWARE_CACHE_CACHE_H
#define PLATTER_FIRMWARE_CACHE_CACHE_H

#include "lib/arena.h"

struct firmware;
struct task;

enum cache_result {
    CACHE_DONE,
    CACHE_MISSING, /* the next sector is not cached */
    CACHE_BUSY,    /* try again in a later pass: a descriptor or a destage is in the way */
    CACHE_ORDERED, /* the hardware has the work now, and an event will tell how it went */
    CACHE_LATER,   /* the sequencer has another run, whose end will bring on a pass */
    CACHE_FULL,    /* only a destage can help */
    CACHE_FAILED,  /* the medium could not move the bytes */
};

/* What a command says about the data that it touches. */
struct data_use {
    _Alignas(4) bool stream;
    bool recycle;       /* what has been read through goes first */
    bool evict_first;   /* all of it goes first */
    bool second_chance; /* it is passed over once */
};

/* Sectors that have come from the medium. */
struct fill {
    uint64_t lba, end;
    uint64_t asked_lba; /* where the job was sent: look-behind lies before it */
    uint64_t limit;     /* where the job expects to end */
    uint64_t access_ns;
    bool prefetch; /* nobody had asked for them */
    bool needed;   /* a command waits for them, or for later ones */
    bool stream;
    bool refused;    /* the sequencer has found no page for the first */
    bool was_cached; /* set by the fill, if some that it passed were valid already */
};

struct survey {
    uint64_t fetch_end; /* the medium is needed up to here */
    bool partial;       /* some sectors will come from the cache; the fills may find more */
};

struct cache_ops {
    bool contiguous; /* it keeps runs of sectors, so fills must ascend, and may come in bulk */

    bool (*create)(struct firmware *firmware, struct arena *arena);

    /* These two queue the task's descriptors as far as they can, or have the hardware do that. */
    enum cache_result (*send)(struct firmware *firmware, struct task *task);
    enum cache_result (*receive)(struct firmware *firmware, struct task *task);

    /* Of a range whose first sector is missing. */
    struct survey (*survey)(struct firmware *firmware, uint64_t lba, uint64_t end);
    /* The first sector of the range that is missing, or `end`. */
    uint64_t (*first_missing)(struct firmware *firmware, uint64_t lba, uint64_t end);
    bool (*holds)(struct firmware *firmware, uint64_t lba);

    /* The most that is worth prefetching along with a request of this length. */
    uint32_t (*prefetch_room)(struct firmware *firmware, uint32_t sectors);

    /*
     * Takes some leading sectors, never overwriting newer data, and moves `lba` past them. If it
     * fails, it moves `end` back to the end of those that did. If it orders a run, `end` is the
     * run's.
     */
    enum cache_result (*fill)(struct firmware *firmware, struct fill *fill);

    /* Forgets the range, dirty or not. */
    enum cache_result (*drop)(struct firmware *firmware, uint64_t lba, uint64_t end);

    /* A destage stores a unit's dirty sectors at its start, and releases the unit at its end. */
    enum cache_result (*claim)(struct firmware *firmware, uint32_t unit);
    void (*release)(struct firmware *firmware, uint32_t unit, bool written);
    /* What was stored from the unit may have been lost. */
    void (*redirty)(struct firmware *firmware, uint32_t unit);

    /* Frees the coldest clean unit, if there is one. */
    bool (*evict)(struct firmware *firmware);

    /* Housekeeping, at the end of each pass. */
    void (*housekeep)(struct firmware *firmware);
};

#endif
