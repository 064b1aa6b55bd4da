#include "predictor/profile.h"

#include "base/units.h"
#include "interface/command.h"

static uint64_t midway_ns(const struct size_profile *size)
{
    return (size->fast_ns + size->slow_ns) / 2;
}

uint64_t profile_threshold_ns(const struct profile *profile, uint64_t sectors)
{
    unsigned below = 0;
    while (below + 2 < PROFILE_SIZES && PROFILE_LEAST_SECTORS << (below + 1) <= sectors)
        below++;
    const struct size_profile *low = &profile->sizes[below], *high = low + 1;
    double low_sectors = PROFILE_LEAST_SECTORS << below, share = (double)sectors / low_sectors - 1;
    if (share >= 0 && share <= 1)
        return (double)midway_ns(low) * (1 - share) + (double)midway_ns(high) * share;

    /* Beyond the sizes measured, only the transfer is known to go on growing with the size. */
    double sector_ns = ((double)high->fast_ns - (double)low->fast_ns) / low_sectors;
    double ns = share < 0
                    ? (double)midway_ns(low) + sector_ns * ((double)sectors - low_sectors)
                    : (double)midway_ns(high) + sector_ns * ((double)sectors - 2 * low_sectors);
    return ns > 0 ? ns : 0;
}

static void report_size(const struct size_profile *size, cJSON *result)
{
    result_number(result, "fast_us", (double)size->fast_ns / NS_PER_US);
    result_number(result, "slow_us", (double)size->slow_ns / NS_PER_US);
    result_number(result, "threshold_us", (double)midway_ns(size) / NS_PER_US);
}

void profile_report(const struct profile *profile, cJSON *result)
{
    result_flag(result, "pattern", profile->has_pattern);
    if (profile->has_pattern) {
        report_size(profile->sizes, result);
        result_count(result, "window_bytes",
                     (uint64_t)(PROFILE_LEAST_SECTORS + profile->lookahead_sectors) * SECTOR_BYTES);
        result_flag(result, "follows_hits", profile->follows_hits);
        result_count(result, "cache_bytes", profile->cache_sectors * SECTOR_BYTES);
        result_flag(result, "cache_is_larger", profile->cache_is_larger);
    }
    for (unsigned i = 0; i < PROFILE_SIZES; i++) {
        cJSON *row = result_row(result, "sizes");
        result_count(row, "read_bytes", (uint64_t)SECTOR_BYTES * PROFILE_LEAST_SECTORS << i);
        report_size(&profile->sizes[i], row);
        result_count(row, "window_bytes",
                     (uint64_t)profile->sizes[i].window_sectors * SECTOR_BYTES);
    }
}
