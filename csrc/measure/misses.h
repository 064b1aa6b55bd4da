/* Counts the misses of a replacement policy alone: no time, no prefetch, from a cold start. */
#ifndef PLATTER_MEASURE_MISSES_H
#define PLATTER_MEASURE_MISSES_H

#include "base/error.h"
#include "firmware/policy/policy.h"

struct miss_counter;

/* A NULL `type` selects Belady's offline optimum, which keeps every reference in memory. */
struct miss_counter *miss_counter_new(const struct policy_type *type, uint32_t pages,
                                      struct error *error);
void miss_counter_free(struct miss_counter *counter);

/*
 * References each tag in turn; large batches are quickest. Fails if the policy names a victim that
 * cannot be evicted.
 */
bool miss_counter_feed(struct miss_counter *counter, const uint64_t *tags, size_t count,
                       struct error *error);

uint64_t miss_counter_references(const struct miss_counter *counter);
uint64_t miss_counter_misses(const struct miss_counter *counter);

#endif
