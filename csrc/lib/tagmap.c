#include "lib/tagmap.h"

bool tagmap_init(struct tagmap *map, struct arena *arena, uint32_t capacity)
{
    return tagmap_init_chains(map, arena, capacity, 2 * capacity);
}

bool tagmap_init_chains(struct tagmap *map, struct arena *arena, uint32_t capacity, uint32_t chains)
{
    uint8_t hash_bits = 1;
    while ((1u << hash_bits) < chains)
        hash_bits++;
    map->hash_shift = 32 - hash_bits;
    map->tags = ARENA_NEW(arena, uint64_t, capacity);
    map->next = ARENA_NEW(arena, uint32_t, capacity);
    map->heads = ARENA_NEW(arena, uint32_t, 1u << hash_bits);
    return !arena->exhausted;
}

void tagmap_put(struct tagmap *map, uint64_t tag, uint32_t index)
{
    tagmap_put_at(map, tagmap_head(map, tag), tag, index);
}

void tagmap_remove(struct tagmap *map, uint32_t index)
{
    tagmap_remove_from(map, tagmap_head(map, map->tags[index]), index);
}
