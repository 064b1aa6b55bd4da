/*
 * SIEVE (Zhang and others, 2024): a hand sweeps from the oldest page to the newest, spares once
 * each page that has been hit, and leaves it in place. A page's worth here is the lap on which
 * the hand will next reach it.
 */
#include "firmware/policy/order.h"

struct sieve {
    struct order *order;
    bool *visited;
    uint64_t lap;
};

static void *create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    struct sieve *sieve = ARENA_NEW(arena, struct sieve, 1);
    if (!sieve)
        return NULL;
    sieve->order = order_create(arena, config->pages, held);
    sieve->visited = ARENA_NEW(arena, bool, config->pages);
    return arena->exhausted ? NULL : sieve;
}

/* Past the newest page, the hand starts the next lap. */
static uint32_t page_at_hand(struct sieve *sieve)
{
    uint32_t page = order_first(sieve->order);
    if (page != NO_PAGE && order_worth(sieve->order, page) > sieve->lap)
        sieve->lap++;
    return page;
}

static void insert(void *state, uint32_t page, const struct page_access *access)
{
    (void)access;
    struct sieve *sieve = state;
    page_at_hand(sieve);
    sieve->visited[page] = false;
    order_put(sieve->order, page, sieve->lap, sieve->lap % 2);
}

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)access;
    struct sieve *sieve = state;
    sieve->visited[page] |= repeat;
}

static uint32_t victim(void *state)
{
    struct sieve *sieve = state;
    uint32_t page;
    while ((page = page_at_hand(sieve)) != NO_PAGE && sieve->visited[page]) {
        sieve->visited[page] = false;
        order_revalue(sieve->order, page, sieve->lap + 1, (sieve->lap + 1) % 2);
    }
    return page;
}

static void remove_page(void *state, uint32_t page, bool evicted)
{
    (void)evicted;
    struct sieve *sieve = state;
    order_remove(sieve->order, page);
}

static void release(void *state, uint32_t page)
{
    struct sieve *sieve = state;
    order_release(sieve->order, page);
}

const struct policy_type policy_sieve = {
    .interface = POLICY_INTERFACE,
    .name = "sieve",
    .summary = "the next page under a sweeping hand that has not been hit since its last pass",
    .create = create,
    .insert = insert,
    .use = use,
    .victim = victim,
    .remove = remove_page,
    .release = release,
};
