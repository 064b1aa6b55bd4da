/*
 * S3-FIFO (Yang and others, 2023): new pages wait in a small queue, and only those that are hit
 * there, or that come back while still ghosts, enter the main queue.
 */
#include "firmware/policy/ghosts.h"
#include "firmware/policy/order.h"

#define SMALL_PERCENT  10
#define GHOST_PERCENT  90
#define PROMOTION_HITS 2
#define MAX_HITS       3

struct s3fifo {
    struct order *small, *main;
    struct ghosts ghosts;
    uint64_t *tags;
    uint8_t *hits;
    bool *was_ghost; /* until the host first uses the page */
    uint32_t main_pages;
};

static void *create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    struct s3fifo *s3 = ARENA_NEW(arena, struct s3fifo, 1);
    if (!s3)
        return NULL;
    s3->main_pages = config->pages - config->pages * SMALL_PERCENT / 100;
    s3->small = order_create(arena, config->pages, held);
    s3->main = order_create(arena, config->pages, held);
    s3->tags = ARENA_NEW(arena, uint64_t, config->pages);
    s3->hits = ARENA_NEW(arena, uint8_t, config->pages);
    s3->was_ghost = ARENA_NEW(arena, bool, config->pages);
    return ghosts_init(&s3->ghosts, arena, config->pages * GHOST_PERCENT / 100) ? s3 : NULL;
}

static struct order *queue_of(const struct s3fifo *s3, uint32_t page)
{
    return order_has(s3->small, page) ? s3->small : s3->main;
}

/* A return counts once the host uses the page, since a prefetch proves nothing. */
static bool has_returned(struct s3fifo *s3, uint32_t page, const struct page_access *access)
{
    if (!s3->was_ghost[page] || access->prefetch)
        return false;
    s3->was_ghost[page] = false;
    return true;
}

static void insert(void *state, uint32_t page, const struct page_access *access)
{
    struct s3fifo *s3 = state;
    s3->was_ghost[page] = ghosts_take(&s3->ghosts, access->tag);
    s3->tags[page] = access->tag;
    s3->hits[page] = 0;
    order_put(has_returned(s3, page, access) ? s3->main : s3->small, page, 0, 0);
}

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    struct s3fifo *s3 = state;
    if (has_returned(s3, page, access)) {
        order_remove(s3->small, page);
        order_put(s3->main, page, 0, 0);
    }
    if (repeat && s3->hits[page] < MAX_HITS)
        s3->hits[page]++;
}

static uint32_t victim_in_main(struct s3fifo *s3)
{
    uint32_t page;
    while ((page = order_first(s3->main)) != NO_PAGE && s3->hits[page] > 0) {
        s3->hits[page]--;
        order_put(s3->main, page, 0, 0);
    }
    return page;
}

static uint32_t victim(void *state)
{
    struct s3fifo *s3 = state;
    for (;;) {
        uint32_t page = order_first(s3->small);
        bool main_is_over = order_count(s3->main) > s3->main_pages;
        if (page == NO_PAGE || (main_is_over && order_first(s3->main) != NO_PAGE))
            return victim_in_main(s3);
        if (s3->hits[page] < PROMOTION_HITS)
            return page;
        s3->hits[page] = 0;
        order_remove(s3->small, page);
        order_put(s3->main, page, 0, 0);
    }
}

static void remove_page(void *state, uint32_t page, bool evicted)
{
    struct s3fifo *s3 = state;
    if (evicted && order_has(s3->small, page))
        ghosts_add(&s3->ghosts, s3->tags[page]);
    order_remove(queue_of(s3, page), page);
}

static void release(void *state, uint32_t page)
{
    order_release(queue_of(state, page), page);
}

const struct policy_type policy_s3fifo = {
    .interface = POLICY_INTERFACE,
    .name = "s3fifo",
    .summary = "from a small probation queue, before the main one",
    .create = create,
    .insert = insert,
    .use = use,
    .victim = victim,
    .remove = remove_page,
    .release = release,
};
