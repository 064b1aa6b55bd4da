/* A binary heap of indices, least key first, from which any index can be taken in O(log n). */
#ifndef PLATTER_LIB_HEAP_H
#define PLATTER_LIB_HEAP_H

#include "lib/arena.h"
#include "lib/index.h"

struct heap_key {
    uint64_t major, minor; /* the minor part breaks ties */
};

struct heap {
    struct heap_key *keys; /* by index; set a key only while its index is out of the heap */
    uint16_t *items;
    uint16_t *positions;
    uint32_t count;
};

/* Makes an empty heap for the indices below `capacity`. False if the arena is exhausted. */
bool heap_init(struct heap *heap, struct arena *arena, uint32_t capacity);

void heap_push(struct heap *heap, uint32_t item);
void heap_remove(struct heap *heap, uint32_t item);

/* Removes `item` and pushes `successor`. Pass the same index twice after changing its key. */
void heap_replace(struct heap *heap, uint32_t item, uint32_t successor);

static inline uint32_t heap_first(const struct heap *heap)
{
    return heap->count ? heap->items[0] : NO_INDEX;
}

static inline bool heap_precedes(const struct heap *heap, uint32_t item, uint32_t other)
{
    const struct heap_key *a = &heap->keys[item], *b = &heap->keys[other];
    return a->major != b->major ? a->major < b->major : a->minor < b->minor;
}

#endif
