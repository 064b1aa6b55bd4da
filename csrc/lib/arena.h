/* Hands out the caller's memory, once: nothing is ever given back. */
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
    bool exhausted; /* stays set, so one test after a row of takes is enough */
};

/* Zeroed room for `count` items. NULL, from then on, once the arena is exhausted. */
void *arena_take(struct arena *arena, size_t count, size_t item_bytes);

#define ARENA_NEW(arena, type, count) ((type *)arena_take(arena, count, sizeof(type)))

#endif
