#include "sim/distribution.h"

#include <math.h>
#include <sys/param.h>

#include "base/units.h"

#define EXACT_BELOW_NS   (2u << DISTRIBUTION_BITS)
#define REPORTED_BUCKETS (1u << (DISTRIBUTION_BITS - 4)) /* are merged: 16 to a doubling */

static unsigned bucket_of(uint64_t ns)
{
    if (ns < EXACT_BELOW_NS)
        return (unsigned)ns;
    unsigned shift = 63 - DISTRIBUTION_BITS - __builtin_clzll(ns);
    return (shift << DISTRIBUTION_BITS) + (unsigned)(ns >> shift);
}

static double lowest_ns(unsigned bucket)
{
    if (bucket < EXACT_BELOW_NS)
        return bucket;
    unsigned shift = (bucket >> DISTRIBUTION_BITS) - 1;
    return ldexp(bucket - (shift << DISTRIBUTION_BITS), (int)shift);
}

void distribution_add(struct distribution *distribution, uint64_t ns)
{
    if (distribution->count++ == 0 || ns < distribution->min_ns)
        distribution->min_ns = ns;
    distribution->max_ns = MAX(distribution->max_ns, ns);
    distribution->total_ns += (double)ns;
    distribution->buckets[bucket_of(ns)]++;
}

void distribution_merge(struct distribution *into, const struct distribution *from)
{
    if (!from->count)
        return;
    into->min_ns = into->count ? MIN(into->min_ns, from->min_ns) : from->min_ns;
    into->max_ns = MAX(into->max_ns, from->max_ns);
    into->count += from->count;
    into->total_ns += from->total_ns;
    for (unsigned i = bucket_of(from->min_ns), last = bucket_of(from->max_ns); i <= last; i++)
        into->buckets[i] += from->buckets[i];
}

double distribution_percentile_ns(const struct distribution *distribution, unsigned percent)
{
    if (!distribution->count)
        return NAN;
    uint64_t rank = (distribution->count * percent + 99) / 100;
    unsigned bucket = bucket_of(distribution->min_ns);
    for (uint64_t seen = distribution->buckets[bucket]; seen < rank;)
        seen += distribution->buckets[++bucket];
    double middle_ns = (lowest_ns(bucket) + lowest_ns(bucket + 1) - 1) / 2;
    return fmin(fmax(middle_ns, (double)distribution->min_ns), (double)distribution->max_ns);
}

void distribution_report(const struct distribution *distribution, cJSON *object)
{
    bool any = distribution->count > 0;
    result_ms(object, "mean", any ? distribution->total_ns / (double)distribution->count : NAN);
    result_ms(object, "p50", distribution_percentile_ns(distribution, 50));
    result_ms(object, "p90", distribution_percentile_ns(distribution, 90));
    result_ms(object, "p99", distribution_percentile_ns(distribution, 99));
    result_ms(object, "max", any ? (double)distribution->max_ns : NAN);
}

void distribution_report_buckets(const struct distribution *distribution, cJSON *object)
{
    cJSON *upper_ms = result_array(object, "upper_ms"), *counts = result_array(object, "count");
    uint64_t count = 0;
    for (unsigned next = 1; next <= DISTRIBUTION_BUCKETS; next++) {
        count += distribution->buckets[next - 1];
        if (!count || next % REPORTED_BUCKETS)
            continue;
        result_append(upper_ms,
                      fmin(lowest_ns(next) - 1, (double)distribution->max_ns) / NS_PER_MS);
        result_append(counts, (double)count);
        count = 0;
    }
}

void distribution_report_cycles(const struct distribution *distribution, cJSON *summary,
                                cJSON *histogram)
{
    bool any = distribution->count > 0;
    result_number(summary, "min", any ? (double)distribution->min_ns : NAN);
    result_number(summary, "mean",
                  result_ratio(distribution->total_ns, (double)distribution->count));
    result_number(summary, "p50", ceil(distribution_percentile_ns(distribution, 50)));
    result_number(summary, "p99", ceil(distribution_percentile_ns(distribution, 99)));
    result_number(summary, "max", any ? (double)distribution->max_ns : NAN);

    cJSON *cycles = result_array(histogram, "cycles"), *counts = result_array(histogram, "count");
    uint64_t count = 0, left = distribution->count;
    for (unsigned next = 1; left; next++) {
        count += distribution->buckets[next - 1];
        if (!count || (next > EXACT_BELOW_NS && next % REPORTED_BUCKETS))
            continue;
        result_append(cycles, fmin(lowest_ns(next) - 1, (double)distribution->max_ns));
        result_append(counts, (double)count);
        left -= count;
        count = 0;
    }
}
