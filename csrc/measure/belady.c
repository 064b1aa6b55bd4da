#include "measure/belady.h"

#include <stdlib.h>

#include "base/memory.h"
#include "lib/heap.h"
#include "lib/tagmap.h"

#define NEVER_AGAIN          UINT32_MAX
#define ARENA_BYTES_PER_PAGE 128u

static int by_tag_then_time(const void *a, const void *b, void *context)
{
    const uint64_t *tags = context;
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    if (tags[first] != tags[second])
        return tags[first] < tags[second] ? -1 : 1;
    return first < second ? -1 : first > second;
}

/* For each reference, the number of the next one to the same tag. */
static uint32_t *next_uses(const uint64_t *tags, uint32_t count)
{
    uint32_t *sorted = must_allocate(count, sizeof *sorted);
    uint32_t *next = must_allocate(count, sizeof *next);
    for (uint32_t i = 0; i < count; i++)
        sorted[i] = i;
    qsort_r(sorted, count, sizeof *sorted, by_tag_then_time, (void *)tags);
    for (uint32_t i = 0; i < count; i++) {
        bool again = i + 1 < count && tags[sorted[i + 1]] == tags[sorted[i]];
        next[sorted[i]] = again ? sorted[i + 1] : NEVER_AGAIN;
    }
    free(sorted);
    return next;
}

uint64_t belady_misses(const uint64_t *tags, uint32_t count, uint32_t pages)
{
    if (count == 0)
        return 0;
    struct arena arena = {.size_bytes = (size_t)ARENA_BYTES_PER_PAGE * pages};
    arena.memory = must_allocate(arena.size_bytes, 1);
    struct tagmap resident;
    struct heap furthest;
    tagmap_init(&resident, &arena, pages);
    heap_init(&furthest, &arena, pages);

    uint32_t *next = next_uses(tags, count);
    uint64_t misses = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t page = tagmap_find(&resident, tags[i]);
        if (page == NO_INDEX) {
            bool full = furthest.count == pages;
            page = full ? heap_first(&furthest) : furthest.count;
            if (full)
                tagmap_remove(&resident, page);
            else
                heap_push(&furthest, page);
            tagmap_put(&resident, tags[i], page);
            misses++;
        }
        furthest.keys[page].major = NEVER_AGAIN - next[i];
        heap_replace(&furthest, page, page);
    }
    free(next);
    free(arena.memory);
    return misses;
}
