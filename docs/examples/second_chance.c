/*
 * A policy of one's own: FIFO that spares a page once if it has been hit.
 *
 *     cc -shared -fPIC second_chance.c $(pkg-config --cflags --libs platter) -o second_chance.so
 *     platter run TRACE -s cache.policy=./second_chance.so
 */
#include "firmware/policy/order.h"

struct second_chance {
    struct order *queue;
    bool *hit;
};

static void *create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    struct second_chance *self = ARENA_NEW(arena, struct second_chance, 1);
    if (!self)
        return NULL;
    self->queue = order_create(arena, config->pages, held);
    self->hit = ARENA_NEW(arena, bool, config->pages);
    return arena->exhausted ? NULL : self;
}

static void insert(void *state, uint32_t page, const struct page_access *access)
{
    (void)access;
    struct second_chance *self = state;
    self->hit[page] = false;
    order_put(self->queue, page, 0, 0);
}

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)access;
    struct second_chance *self = state;
    self->hit[page] |= repeat;
}

static uint32_t victim(void *state)
{
    struct second_chance *self = state;
    uint32_t page;
    while ((page = order_first(self->queue)) != NO_PAGE && self->hit[page])
        insert(self, page, NULL);
    return page;
}

static void remove_page(void *state, uint32_t page, bool evicted)
{
    (void)evicted;
    struct second_chance *self = state;
    order_remove(self->queue, page);
}

static void release(void *state, uint32_t page)
{
    struct second_chance *self = state;
    order_release(self->queue, page);
}

const struct policy_type platter_policy = {
    .interface = POLICY_INTERFACE,
    .name = "second-chance",
    .create = create,
    .insert = insert,
    .use = use,
    .victim = victim,
    .remove = remove_page,
    .release = release,
};
