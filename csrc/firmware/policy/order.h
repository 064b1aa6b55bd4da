/*
 * The eviction order that every policy is built on. The policy gives each page a number, its worth.
 * The victim is the page of least worth that is not held, and the oldest among equals.
 *
 * Pages that arrive already sorted join the end of a lane, a plain list, in O(1). A heap holds
 * only the lanes' first pages and the strays, which arrived out of order. A held page that reaches
 * the front is set aside, once, and comes back with the rank that it had.
 */
#ifndef PLATTER_FIRMWARE_POLICY_ORDER_H
#define PLATTER_FIRMWARE_POLICY_ORDER_H

#include "firmware/policy/policy.h"

#define ORDER_LANES 64

struct order;

/* NULL if the arena is exhausted. `held` is the array that a policy is created with. */
struct order *order_create(struct arena *arena, uint32_t pages, const bool *held);

/*
 * Adds a page, or moves it, as the newest of its worth. Any lane below ORDER_LANES gives the same
 * order; it is quickest when the worths put in one lane never fall.
 */
void order_put(struct order *order, uint32_t page, uint64_t worth, uint32_t lane);

/* Changes the worth of a page in the order, and keeps its age. */
void order_revalue(struct order *order, uint32_t page, uint64_t worth, uint32_t lane);

/* Both do nothing for a page that is not in the order. */
void order_remove(struct order *order, uint32_t page);
void order_release(struct order *order, uint32_t page);

/* The first page that is not held, or NO_PAGE. */
uint32_t order_first(struct order *order);

/* These count held pages too. */
bool order_has(const struct order *order, uint32_t page);
uint32_t order_count(const struct order *order);
uint64_t order_worth(const struct order *order, uint32_t page);

/* A lane for each small worth, and one for all the rest. */
static inline uint32_t order_lane_of_worth(uint64_t worth)
{
    return worth < ORDER_LANES ? (uint32_t)worth : ORDER_LANES - 1;
}

/* Ready-made `create`, `victim`, `remove` and `release` for a policy whose state is one order. */
void *order_policy_create(struct arena *arena, const struct policy_config *config,
                          const bool *held);
uint32_t order_policy_victim(void *state);
void order_policy_remove(void *state, uint32_t page, bool evicted);
void order_policy_release(void *state, uint32_t page);

/* A ready-made `insert`, for such a policy whose new pages go last. */
void order_policy_append(void *state, uint32_t page, const struct page_access *access);

#endif
