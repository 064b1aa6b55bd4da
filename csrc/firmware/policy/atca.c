/*
 * ATCA (after Arfan, Kim and Kwon, 2012): recency weighted by access time. A use makes a page
 * worth the floor plus its class. The floor never falls, so each class is a sorted lane.
 */
#include "firmware/policy/weighted.h"

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)access, (void)repeat;
    struct weighted *atca = state;
    order_put(atca->order, page, atca->floor + atca->classes[page], atca->classes[page]);
}

static void insert(void *state, uint32_t page, const struct page_access *access)
{
    struct weighted *atca = state;
    atca->classes[page] = weighted_class(atca, access->access_ns);
    use(atca, page, access, false);
}

static void fetched(void *state, uint32_t page, uint64_t access_ns)
{
    struct weighted *atca = state;
    uint64_t worth = weighted_reclass(atca, page, access_ns);
    order_revalue(atca->order, page, worth, atca->classes[page]);
}

const struct policy_type policy_atca = {
    .interface = POLICY_INTERFACE,
    .name = "atca",
    .summary = "by recency, weighted by what the page took to fetch",
    .create = weighted_create,
    .insert = insert,
    .use = use,
    .victim = weighted_victim,
    .remove = weighted_remove,
    .release = weighted_release,
    .observe = weighted_observe,
    .fetched = fetched,
};
