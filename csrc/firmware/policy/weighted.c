#include "firmware/policy/weighted.h"

#define WINDOW_ACCESSES 10

void *weighted_create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    struct weighted *weighted = ARENA_NEW(arena, struct weighted, 1);
    if (!weighted)
        return NULL;
    weighted->max_ns = config->worst_access_ns;
    weighted->static_max = config->static_max;
    weighted->order = order_create(arena, config->pages, held);
    weighted->classes = ARENA_NEW(arena, uint8_t, config->pages);
    return arena->exhausted ? NULL : weighted;
}

/* Finds the class by counting, since the board's CPU has no 64-bit division. */
uint8_t weighted_class(const struct weighted *weighted, uint64_t access_ns)
{
    uint8_t n = 1;
    while (n < ACCESS_CLASSES && n * weighted->max_ns < ACCESS_CLASSES * access_ns)
        n++;
    return n;
}

uint64_t weighted_reclass(struct weighted *weighted, uint32_t page, uint64_t access_ns)
{
    uint64_t base = order_worth(weighted->order, page) - weighted->classes[page];
    weighted->classes[page] = weighted_class(weighted, access_ns);
    return base + weighted->classes[page];
}

void weighted_observe(void *state, uint64_t access_ns)
{
    struct weighted *weighted = state;
    if (weighted->static_max)
        return;
    if (access_ns > weighted->window_max_ns)
        weighted->window_max_ns = access_ns;
    if (++weighted->window_accesses < WINDOW_ACCESSES)
        return;
    weighted->max_ns = (weighted->max_ns + weighted->window_max_ns) / 2;
    weighted->window_max_ns = 0;
    weighted->window_accesses = 0;
}

uint32_t weighted_victim(void *state)
{
    struct weighted *weighted = state;
    return order_first(weighted->order);
}

void weighted_remove(void *state, uint32_t page, bool evicted)
{
    struct weighted *weighted = state;
    if (evicted && order_worth(weighted->order, page) > weighted->floor)
        weighted->floor = order_worth(weighted->order, page);
    order_remove(weighted->order, page);
}

void weighted_release(void *state, uint32_t page)
{
    struct weighted *weighted = state;
    order_release(weighted->order, page);
}
