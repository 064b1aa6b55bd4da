/* Least recently used: a use sends the page to the end of the order. */
#include "firmware/policy/order.h"

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)repeat;
    order_policy_append(state, page, access);
}

const struct policy_type policy_lru = {
    .interface = POLICY_INTERFACE,
    .name = "lru",
    .summary = "the least recently used page",
    .create = order_policy_create,
    .insert = order_policy_append,
    .use = use,
    .victim = order_policy_victim,
    .remove = order_policy_remove,
    .release = order_policy_release,
};
