/* A ghost list: the tags of recently evicted pages, oldest first. */
#ifndef PLATTER_FIRMWARE_POLICY_GHOSTS_H
#define PLATTER_FIRMWARE_POLICY_GHOSTS_H

#include "lib/list.h"
#include "lib/tagmap.h"

struct ghosts {
    struct tagmap map;
    struct link *links;
    struct list queue, spare;
};

/* False if the arena is exhausted. */
bool ghosts_init(struct ghosts *ghosts, struct arena *arena, uint32_t capacity);

/* If the list is full, the oldest tag is dropped. */
void ghosts_add(struct ghosts *ghosts, uint64_t tag);

/* Removes the tag, and says whether it was there. */
bool ghosts_take(struct ghosts *ghosts, uint64_t tag);

/* Drops the oldest until at most `count` remain. */
void ghosts_trim(struct ghosts *ghosts, uint32_t count);

static inline uint32_t ghosts_count(const struct ghosts *ghosts)
{
    return ghosts->queue.count;
}

#endif
