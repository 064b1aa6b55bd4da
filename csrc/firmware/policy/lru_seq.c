/* LRU in which a stream's uses promote nothing: data read in sequence is seldom read again. */
#include "firmware/policy/order.h"

static void use(void *state, uint32_t page, const struct page_access *access, bool repeat)
{
    (void)repeat;
    if (!access->stream)
        order_policy_append(state, page, access);
}

const struct policy_type policy_lru_seq = {
    .interface = POLICY_INTERFACE,
    .name = "lru-seq",
    .summary = "the least recently used page, not counting uses by streams",
    .create = order_policy_create,
    .insert = order_policy_append,
    .use = use,
    .victim = order_policy_victim,
    .remove = order_policy_remove,
    .release = order_policy_release,
};
