/* The firmware's seam to what lies behind the cache: a drive, an array or another tier. */
#ifndef PLATTER_INTERFACE_MEDIUM_H
#define PLATTER_INTERFACE_MEDIUM_H

#include <stdbool.h>
#include <stdint.h>

#include "interface/command.h"

#define NEVER_NS UINT64_MAX

/* One pass over consecutive sectors. The firmware owns it; the medium keeps it until `done`. */
struct medium_job {
    /* What is wanted. While the job runs, firmware may change `sectors`, `ahead` and `watch`. */
    uint64_t lba;
    uint32_t sectors; /* demanded from `lba` on; 0 for a pure prefetch */
    uint32_t ahead;   /* lookahead after them, at most */
    uint32_t behind;  /* look-behind before them, at most; it never adds waiting */
    uint64_t watch;   /* wake the firmware once `end` reaches this; 0 for never */
    uint8_t retries;  /* of a bad demanded sector, one revolution each */
    uint8_t hint;     /* enum hint */
    bool write;
    bool zero_latency; /* on landing inside the range, start there */

    /* How far it has got, as of the last poll. */
    uint64_t first, end; /* [first, end) has been read or written; first <= lba <= end */
    uint64_t wake_ns;    /* when to poll next; NEVER_NS if the medium's owner will say */
    bool done;
    bool bad; /* done early, at the bad sector `end`; an error if that was demanded */
    uint8_t retried;

    /* Where the time went, up to the end of the demanded sectors. */
    uint64_t seek_ns, rotation_ns, transfer_ns;
};

static inline uint64_t job_demand_end(const struct medium_job *job)
{
    return job->lba + job->sectors;
}

/* Where a sector lies. Only the medium that filled this in can interpret it. */
struct medium_place {
    uint32_t cylinder, head;
    uint32_t phase_ns; /* when in each revolution the sector begins */
};

/* Time never runs backwards from one call to the next. */
struct medium_ops {
    /* Whether a job here could start now. A single drive has one arm; an array has several. */
    bool (*is_free)(void *context, uint64_t lba, bool write);

    /* For the schedulers: seek plus rotation to reach `lba`, and the seek alone. */
    uint64_t (*access_ns)(void *context, uint64_t now_ns, uint64_t lba, bool write);
    uint64_t (*seek_ns)(void *context, uint64_t lba);

    /* Each of these brings the job's progress and `wake_ns` up to date. */
    void (*start)(void *context, uint64_t now_ns, struct medium_job *job);
    void (*poll)(void *context, uint64_t now_ns, struct medium_job *job);
    /* Gives up the rest of the lookahead. The job is done as soon as the medium can stop. */
    void (*stop)(void *context, uint64_t now_ns, struct medium_job *job);

    /*
     * The bytes, which take no time of their own: between the medium and cache memory, addressed
     * in sectors. All four are NULL in a run that only keeps time. False is a medium error.
     */
    bool (*load)(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector);
    bool (*store)(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector);
    bool (*discard)(void *context, uint64_t lba, uint32_t sectors); /* they then read as zeros */
    bool (*sync)(void *context); /* what was stored survives power loss */

    /*
     * A cheaper access_ns, for a scheduler that weighs a command many times: locate it once, and
     * ask from its place. A medium has both or neither. While a job runs, access_from answers for
     * the head as that job will leave it, with its `sectors` and `ahead` as they are at the call,
     * and counts from the job's end or from `now_ns`, whichever is later.
     */
    void (*locate)(void *context, uint64_t lba, struct medium_place *place);
    uint32_t (*access_from)(void *context, uint64_t now_ns, const struct medium_place *place,
                            bool write);

    /* When the running job will end, as it stands. It may be NULL. */
    uint64_t (*end_ns)(void *context);
};

struct medium {
    const struct medium_ops *ops;
    void *context;
    uint64_t capacity_sectors;
    uint64_t worst_access_ns; /* a full seek and a revolution */
    uint8_t arms;             /* jobs that can run at once */
};

/* Moves a medium descriptor's bytes with `load` or `store`, if there are any. False is an error. */
static inline bool medium_move(const struct medium *medium, const struct medium_transfer *transfer,
                               uint32_t index_bits)
{
    const struct medium_ops *ops = medium->ops;
    for (uint32_t rest = ops->load ? transfer->sectors : 0; rest;) {
        uint32_t after = rest & (rest + (rest & -rest)); /* without the lowest run of bits */
        uint32_t first = __builtin_ctz(rest), count = __builtin_popcount(rest ^ after);
        if (!(transfer->write ? ops->store : ops->load)(medium->context, transfer->lba + first,
                                                        count,
                                                        (transfer->page << index_bits) + first))
            return false;
        rest = after;
    }
    return true;
}

#endif
