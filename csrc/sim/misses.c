#include "sim/misses.h"

#include <stdlib.h>
#include <sys/param.h>

#include "firmware/lib/tagmap.h"
#include "sim/belady.h"
#include "sim/memory.h"

/* Far more than a built-in policy takes, for the sake of users' own. Untouched memory is free. */
#define ARENA_BYTES          (16u << 20)
#define ARENA_BYTES_PER_PAGE 1024u

/* In a sparse map a miss seldom meets a chain, so the processor predicts it. */
#define CHAINS_PER_PAGE 32
#define MAX_CHAINS      (4 * MAX_INDICES)

/* A large map outgrows the processor's cache, so it is fetched this many references ahead. */
#define LOOK_AHEAD  8
#define LARGE_PAGES 4096

#define BELADY_MAX_REFERENCES (1u << 28)

struct miss_counter {
    struct arena arena;
    struct policy *policy; /* NULL for Belady */
    struct tagmap resident;
    uint32_t pages, used_pages;
    uint64_t references, misses;
    uint64_t *history; /* for Belady */
    size_t history_room;
};

struct miss_counter *miss_counter_new(const struct policy_type *type, uint32_t pages,
                                      struct error *error)
{
    struct miss_counter *counter = must_allocate(1, sizeof *counter);
    counter->pages = pages;
    if (!type)
        return counter;
    counter->arena.size_bytes = ARENA_BYTES + (size_t)ARENA_BYTES_PER_PAGE * pages;
    counter->arena.memory = must_allocate(counter->arena.size_bytes, 1);
    tagmap_init_chains(&counter->resident, &counter->arena, pages,
                       MIN(CHAINS_PER_PAGE * pages, MAX_CHAINS));
    counter->policy = policy_create(&counter->arena, type, &(struct policy_config){.pages = pages});
    if (counter->policy)
        return counter;
    error_set(error, "the policy %s did not start in %zu bytes of memory", type->name,
              counter->arena.size_bytes);
    miss_counter_free(counter);
    return NULL;
}

void miss_counter_free(struct miss_counter *counter)
{
    if (!counter)
        return;
    free(counter->arena.memory);
    free(counter->history);
    free(counter);
}

static bool reference(struct miss_counter *counter, uint64_t tag, struct error *error)
{
    struct page_access access = {.tag = tag};
    uint32_t page = tagmap_find(&counter->resident, tag);
    if (page != NO_PAGE) {
        policy_use(counter->policy, page, &access);
        return true;
    }
    if (counter->used_pages < counter->pages) {
        page = counter->used_pages++;
    } else {
        page = policy_victim(counter->policy);
        if (page >= counter->pages)
            return error_check_failed(error, "the policy's victim is not a page of the full cache");
        policy_evict(counter->policy, page);
        tagmap_remove(&counter->resident, page);
    }
    tagmap_put(&counter->resident, tag, page);
    policy_insert(counter->policy, page, &access);
    counter->misses++;
    return true;
}

/* A tag's chain is fetched in two steps: its head, and later the first page on it. */
__attribute__((always_inline)) static inline void fetch_ahead(const struct tagmap *map,
                                                              uint64_t near_tag, uint64_t far_tag)
{
    uint32_t link = *tagmap_head(map, near_tag), page = link - (link > 0);
    __builtin_prefetch(&map->tags[page]);
    __builtin_prefetch(&map->next[page]);
    __builtin_prefetch(tagmap_head(map, far_tag));
}

static bool remember(struct miss_counter *counter, const uint64_t *tags, size_t count,
                     struct error *error)
{
    if (count > BELADY_MAX_REFERENCES - counter->references)
        return error_set(error, "belady holds at most %u references; use a part of the trace",
                         BELADY_MAX_REFERENCES);
    if (counter->references + count > counter->history_room) {
        counter->history_room = 2 * (counter->references + count);
        counter->history = must_resize(counter->history, counter->history_room, sizeof(uint64_t));
    }
    for (size_t i = 0; i < count; i++)
        counter->history[counter->references++] = tags[i];
    return true;
}

bool miss_counter_feed(struct miss_counter *counter, const uint64_t *tags, size_t count,
                       struct error *error)
{
    if (!counter->policy)
        return remember(counter, tags, count, error);
    counter->references += count;
    for (size_t i = 0; i < count; i++) {
        if (i + 2 * LOOK_AHEAD < count && counter->pages >= LARGE_PAGES)
            fetch_ahead(&counter->resident, tags[i + LOOK_AHEAD], tags[i + 2 * LOOK_AHEAD]);
        if (!reference(counter, tags[i], error))
            return false;
    }
    return true;
}

uint64_t miss_counter_references(const struct miss_counter *counter)
{
    return counter->references;
}

uint64_t miss_counter_misses(const struct miss_counter *counter)
{
    if (counter->policy)
        return counter->misses;
    return belady_misses(counter->history, counter->references, counter->pages);
}
