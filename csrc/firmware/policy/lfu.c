/* Least frequently used, then least recently. A page's count is forgotten when it leaves. */
#include "firmware/policy/order.h"

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)access;
    uint64_t hits = order_worth(state, page) + repeat;
    order_put(state, page, hits, order_lane_of_worth(hits));
}

const struct policy_type policy_lfu = {
    .interface = POLICY_INTERFACE,
    .name = "lfu",
    .summary = "the least frequently used page",
    .create = order_policy_create,
    .insert = order_policy_append,
    .use = use,
    .victim = order_policy_victim,
    .remove = order_policy_remove,
    .release = order_policy_release,
};
