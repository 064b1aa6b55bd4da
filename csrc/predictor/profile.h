/* What a host has learned of a device's cache from response times alone. */
#ifndef PLATTER_PREDICTOR_PROFILE_H
#define PLATTER_PREDICTOR_PROFILE_H

#include "base/result.h"

/* Reads of 4 KiB, 8 KiB and so on to 512 KiB. */
#define PROFILE_SIZES         8
#define PROFILE_LEAST_SECTORS 8u

struct size_profile {
    uint64_t fast_ns, slow_ns;
    bool distinct;           /* the fast and slow times differ by more than chance */
    uint32_t window_sectors; /* from one slow response to the next; 0 if they do not recur */
};

struct profile {
    struct size_profile sizes[PROFILE_SIZES];
    bool has_pattern;           /* if false, hits and misses looked alike; the rest is 0 */
    uint32_t lookahead_sectors; /* what a miss fetches beyond itself */
    bool follows_hits;          /* hits prefetch too, so a sequential reader never waits */
    uint64_t cache_sectors;
    bool cache_is_larger; /* the cache kept even the largest set that was tried */
};

/* Midway between the fast and the slow response, for a read of any size. */
uint64_t profile_threshold_ns(const struct profile *profile, uint64_t sectors);

void profile_report(const struct profile *profile, cJSON *result);

#endif
