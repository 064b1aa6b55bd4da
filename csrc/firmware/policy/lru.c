/*
 * Least recently used: a use sends the page to the end of a list. This is the default policy and
 * runs for every page at the drive's full rate, so it has lists of its own in place of an order.
 *
 * A held page that reaches the front is set aside with a number. It is older than all in the list,
 * so once released it waits only for those with lower numbers.
 */
#include "firmware/policy/policy.h"
#include "lib/heap.h"
#include "lib/hot.h"
#include "lib/list.h"

enum place { RECENT, SET_ASIDE, RETURNED, STRAY };

struct lru {
    struct list recent;
    struct list returned; /* those that were released in the order of their numbers */
    struct link *links;
    uint8_t *places; /* enum place */
    const bool *held;
    struct heap strays; /* the other released pages; its keys are everyone's numbers */
    uint64_t set_aside;
};

static void *create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    struct lru *lru = ARENA_NEW(arena, struct lru, 1);
    if (!lru)
        return NULL;
    lru->held = held;
    lru->links = ARENA_NEW(arena, struct link, config->pages);
    lru->places = ARENA_NEW(arena, uint8_t, config->pages);
    return heap_init(&lru->strays, arena, config->pages) ? lru : NULL;
}

EACH_PAGE static void insert(void *state, uint32_t page, const struct page_access *access)
{
    (void)access;
    struct lru *lru = state;
    lru->places[page] = RECENT;
    list_push_last(&lru->recent, lru->links, page);
}

PAGE_LOOP static void remove_page(void *state, uint32_t page, bool evicted)
{
    (void)evicted;
    struct lru *lru = state;
    enum place place = lru->places[page];
    if (place == STRAY)
        heap_remove(&lru->strays, page);
    else if (place != SET_ASIDE)
        list_remove(place == RECENT ? &lru->recent : &lru->returned, lru->links, page);
}

EACH_PAGE static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)repeat;
    struct lru *lru = state;
    if (list_last(&lru->recent, lru->links) == page)
        return;
    remove_page(lru, page, false);
    insert(lru, page, access);
}

static uint32_t oldest(const struct lru *lru)
{
    uint32_t page = list_first(&lru->returned), stray = heap_first(&lru->strays);
    if (stray != NO_PAGE && (page == NO_PAGE || heap_precedes(&lru->strays, stray, page)))
        return stray;
    return page != NO_PAGE ? page : list_first(&lru->recent);
}

EACH_PAGE static uint32_t victim(void *state)
{
    struct lru *lru = state;
    uint32_t page;
    while ((page = oldest(lru)) != NO_PAGE && lru->held[page]) {
        remove_page(lru, page, false);
        if (lru->places[page] == RECENT)
            lru->strays.keys[page].major = lru->set_aside++;
        lru->places[page] = SET_ASIDE;
    }
    return page;
}

EACH_PAGE static void release(void *state, uint32_t page)
{
    struct lru *lru = state;
    if (lru->places[page] != SET_ASIDE)
        return;
    uint32_t last = list_last(&lru->returned, lru->links);
    if (last != NO_PAGE && heap_precedes(&lru->strays, page, last)) {
        lru->places[page] = STRAY;
        heap_push(&lru->strays, page);
    } else {
        lru->places[page] = RETURNED;
        list_push_last(&lru->returned, lru->links, page);
    }
}

const struct policy_type policy_lru = {
    .interface = POLICY_INTERFACE,
    .name = "lru",
    .summary = "the least recently used page",
    .create = create,
    .insert = insert,
    .use = use,
    .victim = victim,
    .remove = remove_page,
    .release = release,
};
