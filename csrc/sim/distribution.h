/* Times counted in logarithmic buckets: percentiles good to 0.05%, in fixed memory. */
#ifndef PLATTER_SIM_DISTRIBUTION_H
#define PLATTER_SIM_DISTRIBUTION_H

#include "base/result.h"

#define DISTRIBUTION_BITS    10 /* each doubling of time has 2^this buckets */
#define DISTRIBUTION_BUCKETS ((65 - DISTRIBUTION_BITS) << DISTRIBUTION_BITS)

/* All zeros is an empty one. */
struct distribution {
    uint64_t count, max_ns;
    uint64_t min_ns; /* once there is a sample */
    double total_ns;
    uint64_t buckets[DISTRIBUTION_BUCKETS];
};

void distribution_add(struct distribution *distribution, uint64_t ns);
void distribution_merge(struct distribution *into, const struct distribution *from);

/* The least time that this share of the samples do not exceed. NaN if there are none. */
double distribution_percentile_ns(const struct distribution *distribution, unsigned percent);

/* Adds mean, p50, p90, p99 and max, in milliseconds. */
void distribution_report(const struct distribution *distribution, cJSON *object);

/* Adds the arrays upper_ms and count, with coarser buckets and without the empty ones. */
void distribution_report_buckets(const struct distribution *distribution, cJSON *object);

/*
 * For samples that are cycles, not nanoseconds. Adds min, mean, p50, p99 and max to `summary`, and
 * the arrays cycles and count to `histogram`, where an entry counts the samples up to its cycles.
 */
void distribution_report_cycles(const struct distribution *distribution, cJSON *summary,
                                cJSON *histogram);

#endif
