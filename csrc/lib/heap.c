#include "lib/heap.h"

bool heap_init(struct heap *heap, struct arena *arena, uint32_t capacity)
{
    heap->keys = ARENA_NEW(arena, struct heap_key, capacity);
    heap->items = ARENA_NEW(arena, uint16_t, capacity);
    heap->positions = ARENA_NEW(arena, uint16_t, capacity);
    heap->count = 0;
    return !arena->exhausted;
}

static void place(struct heap *heap, uint32_t position, uint32_t item)
{
    heap->items[position] = item;
    heap->positions[item] = position;
}

/* Moves the hole at `position` up or down to where the item belongs, and puts it there. */
static void settle(struct heap *heap, uint32_t position, uint32_t item)
{
    while (position > 0 && heap_precedes(heap, item, heap->items[(position - 1) / 2])) {
        place(heap, position, heap->items[(position - 1) / 2]);
        position = (position - 1) / 2;
    }
    for (uint32_t child = 2 * position + 1; child < heap->count; child = 2 * position + 1) {
        if (child + 1 < heap->count &&
            heap_precedes(heap, heap->items[child + 1], heap->items[child]))
            child++;
        if (!heap_precedes(heap, heap->items[child], item))
            break;
        place(heap, position, heap->items[child]);
        position = child;
    }
    place(heap, position, item);
}

void heap_push(struct heap *heap, uint32_t item)
{
    settle(heap, heap->count++, item);
}

void heap_remove(struct heap *heap, uint32_t item)
{
    uint32_t last = heap->items[--heap->count];
    if (last != item)
        settle(heap, heap->positions[item], last);
}

void heap_replace(struct heap *heap, uint32_t item, uint32_t successor)
{
    if (heap->count == 1) /* the usual case under LRU */
        place(heap, 0, successor);
    else
        settle(heap, heap->positions[item], successor);
}
