/* FAC (after Y.-J. Kim, 2014): LFU in which a use is worth one plus the access-time class. */
#include "firmware/policy/weighted.h"

static void insert(void *state, uint32_t page, const struct page_access *access)
{
    struct weighted *fac = state;
    fac->classes[page] = weighted_class(fac, access->access_ns);
    uint64_t worth = 1 + fac->classes[page];
    order_put(fac->order, page, worth, order_lane_of_worth(worth));
}

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)access;
    struct weighted *fac = state;
    uint64_t worth = order_worth(fac->order, page) + (repeat ? 1 + fac->classes[page] : 0);
    order_put(fac->order, page, worth, order_lane_of_worth(worth));
}

static void fetched(void *state, uint32_t page, uint64_t access_ns)
{
    struct weighted *fac = state;
    uint64_t worth = weighted_reclass(fac, page, access_ns);
    order_revalue(fac->order, page, worth, order_lane_of_worth(worth));
}

const struct policy_type policy_fac = {
    .interface = POLICY_INTERFACE,
    .name = "fac",
    .summary = "by frequency, weighted by what the page took to fetch",
    .create = weighted_create,
    .insert = insert,
    .use = use,
    .victim = weighted_victim,
    .remove = weighted_remove,
    .release = weighted_release,
    .observe = weighted_observe,
    .fetched = fetched,
};
