/*
 * A policy of one's own: FIFO that spares a page once if it has been hit.
 *
 *     cc -shared -fPIC second_chance.c $(pkg-config --cflags --libs platter) -o second_chance.so
 *     platter run TRACE -s cache.policy=./second_chance.so
 */
#include <platter.h>

struct second_chance {
    struct platter_order *queue;
    bool *hit;
};

static void *create(struct platter_arena *arena, const struct platter_cache *cache,
                    const bool *held)
{
    struct second_chance *self = platter_allocate(arena, 1, sizeof *self);
    if (!self)
        return NULL;
    self->queue = platter_order_create(arena, cache->pages, held);
    self->hit = platter_allocate(arena, cache->pages, sizeof *self->hit);
    return self->queue && self->hit ? self : NULL;
}

static void insert(void *state, uint32_t page, const struct platter_access *access)
{
    (void)access;
    struct second_chance *self = state;
    self->hit[page] = false;
    platter_order_put(self->queue, page, 0);
}

static void use(void *state, uint32_t page, const struct platter_access *access, bool repeat)
{
    (void)access;
    struct second_chance *self = state;
    self->hit[page] |= repeat;
}

static uint32_t victim(void *state)
{
    struct second_chance *self = state;
    uint32_t page;
    while ((page = platter_order_first(self->queue)) != PLATTER_NO_PAGE && self->hit[page])
        insert(self, page, NULL);
    return page;
}

static void remove_page(void *state, uint32_t page, bool evicted)
{
    (void)evicted;
    struct second_chance *self = state;
    platter_order_remove(self->queue, page);
}

static void release(void *state, uint32_t page)
{
    struct second_chance *self = state;
    platter_order_release(self->queue, page);
}

const struct platter_policy platter_policy = {
    .interface = PLATTER_POLICY_INTERFACE,
    .name = "second-chance",
    .create = create,
    .insert = insert,
    .use = use,
    .victim = victim,
    .remove = remove_page,
    .release = release,
};
