#include "measure/misses.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "lib/tagmap.h"
#include "measure/belady.h"

/*
 * Far more than a built-in policy takes, to suit users' policies. Untouched memory costs nothing.
 */
#define ARENA_BYTES          (16u << 20)
#define ARENA_BYTES_PER_PAGE 1024u

/* With so many chains, a miss nearly always finds its chain empty, which the CPU predicts well. */
#define CHAINS_PER_PAGE 32
#define MAX_CHAINS      (4 * MAX_INDICES)

/* Tags are hashed in groups of this size, so that the CPU loads their chains in parallel. */
#define GROUP_TAGS 32

#define BELADY_MAX_REFERENCES (1u << 28)

struct miss_counter {
    struct arena arena;
    struct policy *policy; /* NULL for Belady */
    struct tagmap resident;
    uint32_t **heads; /* by page: the head of the chain that it is in */
    uint32_t pages, used_pages;
    uint64_t references, misses;
    uint64_t *history; /* every reference so far, for Belady */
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
    counter->heads = ARENA_NEW(&counter->arena, uint32_t *, pages);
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

static bool reference(struct miss_counter *counter, uint64_t tag, uint32_t *head,
                      struct error *error)
{
    struct page_access access = {.tag = tag};
    uint32_t page = tagmap_find_from(&counter->resident, head, tag);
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
        tagmap_remove_from(&counter->resident, counter->heads[page], page);
    }
    tagmap_put_at(&counter->resident, head, tag, page);
    counter->heads[page] = head;
    policy_insert(counter->policy, page, &access);
    counter->misses++;
    return true;
}

static bool reference_group(struct miss_counter *counter, const uint64_t *tags, size_t count,
                            struct error *error)
{
    const struct tagmap *map = &counter->resident;
    uint32_t *heads[GROUP_TAGS];
    for (size_t i = 0; i < count; i++) {
        heads[i] = tagmap_head(map, tags[i]);
        __builtin_prefetch(&map->tags[*heads[i] - (*heads[i] > 0)]);
    }
    for (size_t i = 0; i < count; i++)
        if (!reference(counter, tags[i], heads[i], error))
            return false;
    return true;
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
    for (size_t i = 0; i < count; i += GROUP_TAGS)
        if (!reference_group(counter, tags + i, MIN(count - i, GROUP_TAGS), error))
            return false;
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
