/*
 * Pages in the order in which they should go: the least worth first, the oldest among equals.
 * It is what the policies are built from, and it steps over held pages for them.
 *
 * Pages that arrive already sorted join the end of a lane, a plain list, in O(1). A heap holds
 * only the lanes' first pages and the strays that arrived out of turn. A held page that reaches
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

/* For a policy whose whole state is one order: its `create`, `victim`, `remove` and `release`. */
void *order_policy_create(struct arena *arena, const struct policy_config *config,
                          const bool *held);
uint32_t order_policy_victim(void *state);
void order_policy_remove(void *state, uint32_t page, bool evicted);
void order_policy_release(void *state, uint32_t page);

/* Its `insert` too, if pages join at the end. */
void order_policy_append(void *state, uint32_t page, const struct page_access *access);

#endif
