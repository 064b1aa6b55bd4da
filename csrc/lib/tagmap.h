/* A hash map from a 64-bit tag to an index, and back. An index has at most one tag. */
#ifndef PLATTER_LIB_TAGMAP_H
#define PLATTER_LIB_TAGMAP_H

#include "lib/arena.h"
#include "lib/index.h"

/* Chains store an index plus one, so that zeroed memory is an empty map. */
struct tagmap {
    uint64_t *tags; /* by index; valid only for an index that is in the map */
    uint32_t *next;
    uint32_t *heads;
    uint8_t hash_shift;
};

/* Makes an empty map for the indices below `capacity`. False if the arena is exhausted. */
bool tagmap_init(struct tagmap *map, struct arena *arena, uint32_t capacity);
/* The same, with at least this many chains rather than two for each index. */
bool tagmap_init_chains(struct tagmap *map, struct arena *arena, uint32_t capacity,
                        uint32_t chains);

/* Neither the tag nor the index may be in the map. */
void tagmap_put(struct tagmap *map, uint64_t tag, uint32_t index);

/* The index must be in the map. */
void tagmap_remove(struct tagmap *map, uint32_t index);

/* The head of the tag's chain. The hash uses 32-bit multiplies, which suit the board's CPU. */
static inline uint32_t *tagmap_head(const struct tagmap *map, uint64_t tag)
{
    uint32_t mix = (uint32_t)tag + (uint32_t)(tag >> 32) * 0xc2b2ae35u;
    mix = (mix ^ mix >> 16) * 0x85ebca6bu;
    return &map->heads[(mix ^ mix >> 13) * 0x9e3779b1u >> map->hash_shift];
}

/* These three take the head of the tag's chain, for a caller that has it at hand. */
static inline uint32_t tagmap_find_from(const struct tagmap *map, const uint32_t *head,
                                        uint64_t tag)
{
    uint32_t index = *head - 1;
    while (index != NO_INDEX && map->tags[index] != tag)
        index = map->next[index] - 1;
    return index;
}

static inline void tagmap_put_at(struct tagmap *map, uint32_t *head, uint64_t tag, uint32_t index)
{
    map->tags[index] = tag;
    map->next[index] = *head;
    *head = index + 1;
}

static inline void tagmap_remove_from(struct tagmap *map, uint32_t *head, uint32_t index)
{
    uint32_t *link = head;
    while (*link != index + 1)
        link = &map->next[*link - 1];
    *link = map->next[index];
}

/* NO_INDEX if the tag is absent. */
static inline uint32_t tagmap_find(const struct tagmap *map, uint64_t tag)
{
    return tagmap_find_from(map, tagmap_head(map, tag), tag);
}

#endif
