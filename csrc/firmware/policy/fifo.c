/* First in, first out: a use changes nothing. */
#include "firmware/policy/order.h"

const struct policy_type policy_fifo = {
    .interface = POLICY_INTERFACE,
    .name = "fifo",
    .summary = "the page that came in first",
    .create = order_policy_create,
    .insert = order_policy_append,
    .victim = order_policy_victim,
    .remove = order_policy_remove,
    .release = order_policy_release,
};
