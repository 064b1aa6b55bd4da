/*
 * The segmented and circular organizations: runs of sectors in a table that is searched row by
 * row. They differ only in where a segment's room comes from, which is their placement.
 */
#ifndef PLATTER_FIRMWARE_CACHE_SEGMENTS_H
#define PLATTER_FIRMWARE_CACHE_SEGMENTS_H

#include "firmware/cache/cache.h"
#include "firmware/config.h"
#include "lib/list.h"

/* Its room is a ring of `size` sectors from `base` on, in which `lba` is at `offset`. */
struct segment {
    uint64_t lba, end;
    uint64_t used_lba, used_end; /* what lies outside this was prefetched, and not yet asked for */
    uint64_t destaging_lba, destaging_end;
    uint32_t base, size, offset;
    uint32_t ticket, write_ticket; /* of the latest descriptors, which pin it */
    bool writing;
};

struct placement {
    /* Gives an unused row its `base` and `size`, evicting as needed. NO_INDEX if it cannot. */
    uint32_t (*open)(struct firmware *firmware, uint32_t sectors, bool writing);
    /* Optional. Makes the room hold this many sectors, if what follows it is free. */
    void (*grow)(struct firmware *firmware, uint32_t row, uint32_t sectors);
    /* Optional. Gives back the room that holds nothing. */
    void (*shrink)(struct firmware *firmware, uint32_t row);
    /* Optional. The row falls out of use. */
    void (*close)(struct firmware *firmware, uint32_t row);
    bool wraps; /* a full read segment can go on, over its oldest sectors */
};

struct segments {
    const struct placement *placement;
    struct segment *rows;
    uint32_t count, largest_sectors;
    uint32_t writing; /* rows in use for writes */
    struct list used; /* the least recently used first */
    struct list spare;
    struct link *links;

    /* The circular placement's: the rows in use, in the order of their rooms. */
    struct list ring;
    struct link *ring_links;
    bool reserved; /* some have room that a fetch has yet to fill */
};

extern const struct cache_ops segments_ops;
extern const struct placement fixed_placement, circular_placement;

uint32_t segments_rows(const struct firmware_config *config);

/* For a placement. Frees the least recently used segment that is idle, except `spared`. */
bool segments_evict(struct firmware *firmware, uint32_t spared);
bool segments_is_idle(struct firmware *firmware, uint32_t row);
void segments_close(struct firmware *firmware, uint32_t row);
void segments_resize(struct firmware *firmware, struct segment *segment, uint32_t size);

uint32_t segments_duplicated(const struct firmware *firmware);

#endif
