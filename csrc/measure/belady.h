/* Belady's optimum: always evict the page whose next use is furthest off. */
#ifndef PLATTER_MEASURE_BELADY_H
#define PLATTER_MEASURE_BELADY_H

#include <stdint.h>

/* The fewest misses of any policy that, from a cold start, caches every page that it misses. */
uint64_t belady_misses(const uint64_t *tags, uint32_t count, uint32_t pages);

#endif
