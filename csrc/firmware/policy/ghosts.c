#include "firmware/policy/ghosts.h"

bool ghosts_init(struct ghosts *ghosts, struct arena *arena, uint32_t capacity)
{
    ghosts->queue = ghosts->spare = (struct list){0};
    ghosts->links = ARENA_NEW(arena, struct link, capacity);
    if (!tagmap_init(&ghosts->map, arena, capacity))
        return false;
    for (uint32_t slot = 0; slot < capacity; slot++)
        list_push_last(&ghosts->spare, ghosts->links, slot);
    return true;
}

static void drop(struct ghosts *ghosts, uint32_t slot)
{
    tagmap_remove(&ghosts->map, slot);
    list_remove(&ghosts->queue, ghosts->links, slot);
    list_push_last(&ghosts->spare, ghosts->links, slot);
}

void ghosts_add(struct ghosts *ghosts, uint64_t tag)
{
    if (ghosts->spare.count == 0 && ghosts->queue.count > 0)
        drop(ghosts, ghosts->queue.first);
    uint32_t slot = list_pop_first(&ghosts->spare, ghosts->links);
    if (slot == NO_INDEX)
        return;
    tagmap_put(&ghosts->map, tag, slot);
    list_push_last(&ghosts->queue, ghosts->links, slot);
}

bool ghosts_take(struct ghosts *ghosts, uint64_t tag)
{
    uint32_t slot = tagmap_find(&ghosts->map, tag);
    if (slot != NO_INDEX)
        drop(ghosts, slot);
    return slot != NO_INDEX;
}

void ghosts_trim(struct ghosts *ghosts, uint32_t count)
{
    while (ghosts->queue.count > count)
        drop(ghosts, ghosts->queue.first);
}
