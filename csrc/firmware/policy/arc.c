/*
 * The adaptive replacement cache (Megiddo and Modha, 2003): pages used once and pages used again
 * share the cache, and a miss on either side's ghosts grows that side. Firmware frees pages
 * before it knows their next tags, so the balance moves just after an eviction, not just before.
 */
#include "firmware/policy/ghosts.h"
#include "firmware/policy/order.h"

struct side {
    struct order *order;
    struct ghosts ghosts;
};

enum ghost { NO_GHOST, RECENT_GHOST, FREQUENT_GHOST };

struct arc {
    struct side recent, frequent;
    uint64_t *tags;
    uint8_t *came_as; /* enum ghost, until the host first uses the page */
    uint32_t pages;
    uint32_t recent_target;
};

static void *create(struct arena *arena, const struct policy_config *config, const bool *held)
{
    struct arc *arc = ARENA_NEW(arena, struct arc, 1);
    if (!arc)
        return NULL;
    arc->pages = config->pages;
    arc->tags = ARENA_NEW(arena, uint64_t, arc->pages);
    arc->came_as = ARENA_NEW(arena, uint8_t, arc->pages);
    arc->recent.order = order_create(arena, arc->pages, held);
    arc->frequent.order = order_create(arena, arc->pages, held);
    ghosts_init(&arc->recent.ghosts, arena, arc->pages);
    ghosts_init(&arc->frequent.ghosts, arena, arc->pages);
    return arena->exhausted ? NULL : arc;
}

static struct side *side_of(struct arc *arc, uint32_t page)
{
    return order_has(arc->recent.order, page) ? &arc->recent : &arc->frequent;
}

/*
 * How far a hit in a list of `own` ghosts moves the balance: further when that list is the shorter.
 */
static uint32_t step(uint32_t own, uint32_t others, uint32_t room)
{
    uint32_t pages = others > own ? others / own : 1;
    return pages < room ? pages : room;
}

/*
 * If the page's tag was a ghost, moves the balance and returns true. This waits for the host's
 * first use, since a prefetch proves nothing. The ghost was removed at insertion, so it is added
 * back to its list's length here.
 */
static bool recall(struct arc *arc, uint32_t page, const struct page_access *access)
{
    enum ghost ghost = arc->came_as[page];
    if (ghost == NO_GHOST || access->prefetch)
        return false;
    arc->came_as[page] = NO_GHOST;
    uint32_t recent = ghosts_count(&arc->recent.ghosts);
    uint32_t frequent = ghosts_count(&arc->frequent.ghosts);
    if (ghost == RECENT_GHOST)
        arc->recent_target += step(recent + 1, frequent, arc->pages - arc->recent_target);
    else
        arc->recent_target -= step(frequent + 1, recent, arc->recent_target);
    return true;
}

static void insert(void *state, uint32_t page, const struct page_access *access)
{
    struct arc *arc = state;
    arc->tags[page] = access->tag;
    arc->came_as[page] = ghosts_take(&arc->recent.ghosts, access->tag)     ? RECENT_GHOST
                         : ghosts_take(&arc->frequent.ghosts, access->tag) ? FREQUENT_GHOST
                                                                           : NO_GHOST;
    order_put(recall(arc, page, access) ? arc->frequent.order : arc->recent.order, page, 0, 0);
    ghosts_trim(&arc->recent.ghosts, arc->pages - order_count(arc->recent.order));
    ghosts_trim(&arc->frequent.ghosts, arc->pages - ghosts_count(&arc->recent.ghosts));
}

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    struct arc *arc = state;
    if (recall(arc, page, access) || repeat)
        order_remove(arc->recent.order, page);
    order_put(side_of(arc, page)->order, page, 0, 0);
}

static uint32_t victim(void *state)
{
    struct arc *arc = state;
    bool too_many_recent = order_count(arc->recent.order) > arc->recent_target;
    uint32_t page = order_first(too_many_recent ? arc->recent.order : arc->frequent.order);
    if (page == NO_PAGE)
        page = order_first(too_many_recent ? arc->frequent.order : arc->recent.order);
    return page;
}

static void remove_page(void *state, uint32_t page, bool evicted)
{
    struct arc *arc = state;
    struct side *side = side_of(arc, page);
    order_remove(side->order, page);
    if (evicted)
        ghosts_add(&side->ghosts, arc->tags[page]);
}

static void release(void *state, uint32_t page)
{
    order_release(side_of(state, page)->order, page);
}

const struct policy_type policy_arc = {
    .interface = POLICY_INTERFACE,
    .name = "arc",
    .summary = "by an adaptive balance of recency and frequency",
    .create = create,
    .insert = insert,
    .use = use,
    .victim = victim,
    .remove = remove_page,
    .release = release,
};
