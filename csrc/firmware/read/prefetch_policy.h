/* Prefetch: how much to read around each read. platter.h has the same structures for users. */
#ifndef PLATTER_FIRMWARE_READ_PREFETCH_POLICY_H
#define PLATTER_FIRMWARE_READ_PREFETCH_POLICY_H

#include "lib/arena.h"

#define PREFETCH_INTERFACE 1 /* a later one only adds members at the ends of these structures */

/* The settings that a policy is meant to keep within, in sectors. */
struct prefetch_limits {
    uint32_t lookahead, look_behind, minimum;
    bool adaptive;
};

struct prefetch_read {
    uint64_t lba;
    uint32_t sectors;
    /* Its stream's totals, with this read. They are 0 if streams are not followed. */
    uint32_t stream_reads, stream_sectors;
    bool promised; /* the host has hinted that it streams */
};

/* In sectors. All start at 0. */
struct prefetch_advice {
    uint32_t ahead, behind;
    uint32_t minimum; /* of the lookahead, which no other command may cut short */
};

struct prefetch_policy {
    uint32_t interface; /* PREFETCH_INTERFACE */
    const char *name;
    const char *summary;

    /* The private state, or NULL if the arena is exhausted. */
    void *(*create)(struct arena *arena, const struct prefetch_limits *limits);
    /* For each read as it arrives, hit or miss. Adjacent reads of a stream may come as one. */
    void (*advise)(void *state, const struct prefetch_read *read, struct prefetch_advice *advice);
    /* Optional. The medium has set out to read these sectors, because a command needs them. */
    void (*missed)(void *state, uint64_t lba, uint32_t sectors);
};

extern const struct prefetch_policy prefetch_policy_streams;

#endif
