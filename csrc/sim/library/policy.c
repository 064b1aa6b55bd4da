/*
 * The public face of the firmware's policy interfaces. The firmware calls a user's hooks directly,
 * so the assertions hold its structures to the layout that platter.h has promised.
 */
#include "firmware/policy/order.h"
#include "firmware/read/prefetch_policy.h"
#include "sim/library/platter.h"

#define SAME_MEMBER(public, own, member)                                                           \
    _Static_assert(offsetof(struct public, member) == offsetof(struct own, member) &&              \
                       sizeof(((struct public *)0)->member) == sizeof(((struct own *)0)->member),  \
                   #own "." #member " is part of the public interface")

_Static_assert(PLATTER_POLICY_INTERFACE == POLICY_INTERFACE, "the interfaces differ");
_Static_assert(PLATTER_NO_PAGE == NO_PAGE, "NO_PAGE is part of the public interface");
_Static_assert(sizeof(struct platter_policy) == sizeof(struct policy_type), "the hooks differ");
SAME_MEMBER(platter_cache, policy_config, pages);
SAME_MEMBER(platter_cache, policy_config, worst_access_ns);
SAME_MEMBER(platter_access, page_access, tag);
SAME_MEMBER(platter_access, page_access, access_ns);
SAME_MEMBER(platter_access, page_access, stream);
SAME_MEMBER(platter_access, page_access, prefetch);
SAME_MEMBER(platter_policy, policy_type, interface);
SAME_MEMBER(platter_policy, policy_type, name);
SAME_MEMBER(platter_policy, policy_type, summary);
SAME_MEMBER(platter_policy, policy_type, create);
SAME_MEMBER(platter_policy, policy_type, insert);
SAME_MEMBER(platter_policy, policy_type, use);
SAME_MEMBER(platter_policy, policy_type, victim);
SAME_MEMBER(platter_policy, policy_type, remove);
SAME_MEMBER(platter_policy, policy_type, release);
SAME_MEMBER(platter_policy, policy_type, observe);
SAME_MEMBER(platter_policy, policy_type, fetched);

_Static_assert(PLATTER_PREFETCH_INTERFACE == PREFETCH_INTERFACE, "the prefetch interfaces differ");
SAME_MEMBER(platter_prefetch_limits, prefetch_limits, lookahead);
SAME_MEMBER(platter_prefetch_limits, prefetch_limits, look_behind);
SAME_MEMBER(platter_prefetch_limits, prefetch_limits, minimum);
SAME_MEMBER(platter_prefetch_limits, prefetch_limits, adaptive);
SAME_MEMBER(platter_read, prefetch_read, lba);
SAME_MEMBER(platter_read, prefetch_read, sectors);
SAME_MEMBER(platter_read, prefetch_read, stream_reads);
SAME_MEMBER(platter_read, prefetch_read, stream_sectors);
SAME_MEMBER(platter_read, prefetch_read, promised);
SAME_MEMBER(platter_advice, prefetch_advice, ahead);
SAME_MEMBER(platter_advice, prefetch_advice, behind);
SAME_MEMBER(platter_advice, prefetch_advice, minimum);
SAME_MEMBER(platter_prefetch, prefetch_policy, interface);
SAME_MEMBER(platter_prefetch, prefetch_policy, name);
SAME_MEMBER(platter_prefetch, prefetch_policy, summary);
SAME_MEMBER(platter_prefetch, prefetch_policy, create);
SAME_MEMBER(platter_prefetch, prefetch_policy, advise);
SAME_MEMBER(platter_prefetch, prefetch_policy, missed);

void *platter_allocate(struct platter_arena *arena, size_t count, size_t item_bytes)
{
    return arena_take((struct arena *)arena, count, item_bytes);
}

struct platter_order *platter_order_create(struct platter_arena *arena, uint32_t pages,
                                           const bool *held)
{
    return (struct platter_order *)order_create((struct arena *)arena, pages, held);
}

void platter_order_put(struct platter_order *order, uint32_t page, uint64_t worth)
{
    order_put((struct order *)order, page, worth, order_lane_of_worth(worth));
}

uint32_t platter_order_first(struct platter_order *order)
{
    return order_first((struct order *)order);
}

void platter_order_remove(struct platter_order *order, uint32_t page)
{
    order_remove((struct order *)order, page);
}

void platter_order_release(struct platter_order *order, uint32_t page)
{
    order_release((struct order *)order, page);
}
