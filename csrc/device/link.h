/* The host link: it carries one descriptor's sectors at a time, in the order issued. */
#ifndef PLATTER_DEVICE_LINK_H
#define PLATTER_DEVICE_LINK_H

#include <sys/param.h>

#include "device/clock.h"
#include "interface/command.h"
#include "interface/medium.h"

/* More than any core has in flight, and what an index of 8 bits wraps at. */
#define LINK_PLACES 256

struct link_entry {
    struct transfer transfer; /* what is moved of the descriptor */
    uint64_t lba;
    uint64_t end_ns;
};

struct link {
    uint64_t sector_ps;
    uint64_t free_ns;
    uint8_t head, tail;
    struct link_entry entries[LINK_PLACES];
};

/* A rate of 0 takes no time. */
static inline uint64_t sector_ps_at(uint64_t bytes_per_s)
{
    return bytes_per_s ? SECTOR_BYTES * PS_PER_S / bytes_per_s : 0;
}

/* Returns the time that the sectors will spend on the link. */
static inline uint64_t link_push(struct link *link, uint64_t ready_ns,
                                 const struct transfer *transfer, uint64_t lba)
{
    uint64_t duration_ns = transfer->count * link->sector_ps / PS_PER_NS;
    link->free_ns = MAX(link->free_ns, ready_ns) + duration_ns;
    link->entries[link->tail++] = (struct link_entry){*transfer, lba, link->free_ns};
    return duration_ns;
}

static inline uint64_t link_next_ns(const struct link *link)
{
    return link->head == link->tail ? NEVER_NS : link->entries[link->head].end_ns;
}

static inline const struct link_entry *link_pop(struct link *link)
{
    return &link->entries[link->head++];
}

#endif
