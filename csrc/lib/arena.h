/* An allocator over memory that the caller supplies. Nothing is ever freed. */
#ifndef PLATTER_LIB_ARENA_H
#define PLATTER_LIB_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Set `memory` (aligned to 8 bytes) and `size_bytes`, and leave the rest zero. */
struct arena {
    void *memory;
    size_t size_bytes;
    size_t used_bytes;
    bool exhausted; /* stays set, so one check after several takes is enough */
    unsigned char *near;
    size_t near_bytes; /* what is left of it */
};

/* Zeroed room for `count` items. Once one call has run out of room, every call returns NULL. */
void *arena_take(struct arena *arena, size_t count, size_t item_bytes);

/*
 * Sets room aside here, which later takes of one or two items use while it lasts. So the structures
 * that are in constant use lie together, and do not evict each other from a direct-mapped cache.
 */
void arena_keep_near(struct arena *arena, size_t bytes);

#define ARENA_NEW(arena, type, count) ((type *)arena_take(arena, count, sizeof(type)))

#endif
