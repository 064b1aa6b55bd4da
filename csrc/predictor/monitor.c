/*
 * Every experiment needs sectors that are not cached yet. The monitor takes them from the top of
 * the device downwards, so that no earlier lookahead has reached them.
 */
#include "predictor/monitor.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "predictor/period.h"

#define SAMPLES          25   /* cold and warm reads of each size */
#define VOTES            5    /* trials of whether one distance is prefetched */
#define SEQUENCE_READS   4096 /* the most reads in a sequence */
#define SEQUENCE_SLOW    64   /* a sequence ends after this many slow reads */
#define SET_SAMPLES      64
#define LEAST_CONTRAST   1.1  /* the least ratio of a slow response to a fast one */
#define MOST_SPEED_UP    32   /* the most that a miss gains from being sequential */
#define LEAST_CHUNK      128  /* sectors in a chunk, on a device with no lookahead */
#define ALIGNMENT        256  /* each experiment starts at a multiple of this many sectors */
#define MOST_GAP_SECTORS 8192 /* left between experiments, to stay clear of look-behind */

struct monitor {
    const struct monitor_device *device;
    const struct monitor_options *options;
    struct error *error;
    bool failed; /* after a failure, reads take no time and do nothing */
    bool pause;  /* rest before the next read */
    uint64_t fresh_below;
};

static uint64_t timed_read(struct monitor *monitor, uint64_t lba, uint32_t sectors)
{
    const struct monitor_device *device = monitor->device;
    uint64_t response_ns = 0, pause_ns = monitor->pause ? monitor->options->pause_ns : 0;
    monitor->pause = false;
    monitor->failed = monitor->failed || !device->read(device->context, pause_ns, lba, sectors,
                                                       &response_ns, monitor->error);
    return response_ns;
}

static uint64_t read_and_rest(struct monitor *monitor, uint64_t lba, uint32_t sectors)
{
    uint64_t response_ns = timed_read(monitor, lba, sectors);
    monitor->pause = true;
    return response_ns;
}

/* The most sectors that one experiment may use. */
static uint64_t room_sectors(const struct monitor *monitor)
{
    return monitor->device->capacity_sectors / 2;
}

/*
 * The start of an uncached range. On a small device the ranges wrap round, but by then the cache
 * has evicted the earlier ones.
 */
static uint64_t fresh_lba(struct monitor *monitor, uint64_t sectors)
{
    uint64_t capacity = monitor->device->capacity_sectors;
    sectors += MIN(capacity / 1024, MOST_GAP_SECTORS);
    if (monitor->fresh_below < sectors)
        monitor->fresh_below = capacity;
    monitor->fresh_below -= sectors;
    monitor->fresh_below -= monitor->fresh_below % ALIGNMENT;
    return monitor->fresh_below;
}

static int ascending(const void *a, const void *b)
{
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

/* Sorts `values` as a side effect. */
static uint64_t median(uint64_t *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return values[count / 2];
}

/* A sign test, which two sets of equal speed pass by chance once in 500 times. */
static bool is_slower(const uint64_t slow_ns[SAMPLES], const uint64_t fast_ns[SAMPLES])
{
    unsigned slower = 0;
    for (unsigned i = 0; i < SAMPLES; i++)
        slower += (double)slow_ns[i] > LEAST_CONTRAST * (double)fast_ns[i];
    return slower >= SAMPLES * 4 / 5;
}

/*
 * Makes a first estimate of the fast and slow times. It tries both a repeated read and the next
 * one, because some devices cache what was read and some only what follows it.
 */
static void compare_cold_and_warm(struct monitor *monitor, uint32_t sectors,
                                  struct size_profile *size)
{
    uint64_t cold[SAMPLES], again[SAMPLES], next[SAMPLES];
    for (unsigned i = 0; i < SAMPLES; i++) {
        uint64_t lba = fresh_lba(monitor, 2 * sectors);
        cold[i] = read_and_rest(monitor, lba, sectors);
        again[i] = read_and_rest(monitor, lba, sectors);
        next[i] = read_and_rest(monitor, lba + sectors, sectors);
    }
    size->distinct = is_slower(cold, again) || is_slower(cold, next);
    uint64_t again_ns = median(again, SAMPLES), next_ns = median(next, SAMPLES);
    size->fast_ns = MIN(again_ns, next_ns);
    size->slow_ns = median(cold, SAMPLES);
}

/* On a disk, a miss with a short rotational wait is well under the midpoint, so cap that. */
static bool is_slow(const struct size_profile *size, uint64_t response_ns)
{
    return response_ns > MIN((size->fast_ns + size->slow_ns) / 2, 3 * size->fast_ns);
}

struct sequence {
    uint64_t response_ns[SEQUENCE_READS];
    bool slow[SEQUENCE_READS];
    uint32_t count, slow_count;
};

static void read_sequence(struct monitor *monitor, uint32_t sectors,
                          const struct size_profile *size, struct sequence *sequence)
{
    uint64_t span = MAX(SEQUENCE_READS * PROFILE_LEAST_SECTORS, 2 * SEQUENCE_SLOW * sectors);
    uint32_t most = MIN(span, room_sectors(monitor)) / sectors;
    uint64_t lba = fresh_lba(monitor, (uint64_t)most * sectors);
    sequence->count = sequence->slow_count = 0;
    for (uint32_t i = 0; i < most && sequence->slow_count < SEQUENCE_SLOW; i++, lba += sectors) {
        sequence->response_ns[i] = timed_read(monitor, lba, sectors);
        sequence->slow[i] = monitor->pause = is_slow(size, sequence->response_ns[i]);
        sequence->slow_count += sequence->slow[i];
        sequence->count++;
    }
}

/*
 * The median of the responses whose kind, slow or fast, is `slow` and was the same one period
 * earlier. `otherwise_ns` if there are none.
 */
static uint64_t median_of_kind(const struct sequence *sequence, uint32_t period, bool slow,
                               uint64_t otherwise_ns)
{
    uint64_t *values = must_allocate(sequence->count, sizeof *values);
    size_t count = 0;
    for (uint32_t i = period; i < sequence->count; i++)
        if (sequence->slow[i - period] == slow && sequence->slow[i] == slow)
            values[count++] = sequence->response_ns[i];
    uint64_t median_ns = count ? median(values, count) : otherwise_ns;
    free(values);
    return median_ns;
}

/* Measures reads of one size. Returns whether a sequential reader hardly ever waited. */
static bool profile_size(struct monitor *monitor, uint32_t sectors, struct size_profile *size)
{
    compare_cold_and_warm(monitor, sectors, size);
    if (!size->distinct)
        return false;
    struct sequence *sequence = must_allocate(1, sizeof *sequence);
    read_sequence(monitor, sectors, size, sequence);
    uint32_t period = period_of(sequence->slow, sequence->count);
    uint64_t slow_ns = median_of_kind(sequence, period, true, size->slow_ns);
    /* A wait far shorter than a miss means that the reader caught up with a running prefetch. */
    bool catches_up = slow_ns < size->slow_ns / MOST_SPEED_UP;
    if (period && !catches_up) {
        size->window_sectors = period * sectors;
        size->fast_ns = median_of_kind(sequence, period, false, size->fast_ns);
        size->slow_ns = slow_ns;
    }
    bool flows = catches_up || (!period && sequence->slow_count < sequence->count / 4);
    free(sequence);
    return flows;
}

static bool is_prefetched(struct monitor *monitor, const struct size_profile *size,
                          uint32_t distance)
{
    unsigned fast = 0;
    for (unsigned vote = 0; vote < VOTES; vote++) {
        uint64_t lba = fresh_lba(monitor, distance + PROFILE_LEAST_SECTORS);
        read_and_rest(monitor, lba, PROFILE_LEAST_SECTORS);
        fast += !is_slow(size, read_and_rest(monitor, lba + distance, PROFILE_LEAST_SECTORS));
    }
    return fast > VOTES / 2;
}

/* For a device with no recurring window: finds how far past a miss a read is still fast. */
static uint32_t search_lookahead(struct monitor *monitor, const struct size_profile *size)
{
    uint32_t reached = 0, beyond = PROFILE_LEAST_SECTORS;
    for (; is_prefetched(monitor, size, beyond); beyond *= 2) {
        reached = beyond;
        if (reached == MONITOR_LONGEST_SECTORS)
            return reached;
    }
    while (beyond - reached > PROFILE_LEAST_SECTORS) {
        uint32_t middle = (reached + beyond) / 2;
        *(is_prefetched(monitor, size, middle) ? &reached : &beyond) = middle;
    }
    return reached;
}

/*
 * Reads a set of chunks, and returns the share of it that is then cached. The reads go downwards a
 * window at a time, so the device sees no stream and prefetches nothing new. Sampling starts with
 * the newest chunks, since each miss evicts one of the oldest.
 */
static double share_kept(struct monitor *monitor, const struct size_profile *size, uint32_t chunk,
                         uint64_t chunks)
{
    uint64_t lba = fresh_lba(monitor, chunks * chunk), samples = MIN(chunks, SET_SAMPLES);
    for (uint64_t i = chunks; i-- > 0 && !monitor->failed;)
        timed_read(monitor, lba + i * chunk, chunk);
    unsigned fast = 0;
    for (uint64_t i = 0; i < samples; i++) {
        uint64_t index = (2 * i + 1) * chunks / (2 * samples);
        fast += !is_slow(size, timed_read(monitor, lba + index * chunk, PROFILE_LEAST_SECTORS));
    }
    return (double)fast / (double)samples;
}

static void measure_cache(struct monitor *monitor, struct profile *profile)
{
    uint32_t window = PROFILE_LEAST_SECTORS + profile->lookahead_sectors;
    uint32_t chunk =
        profile->lookahead_sectors ? MIN(window, MONITOR_LONGEST_SECTORS) : LEAST_CHUNK;
    uint64_t most_chunks = MIN(monitor->options->most_cache_sectors, room_sectors(monitor)) / chunk;
    double share = 1;
    uint64_t chunks = 0;
    /* Noise makes a small set look partly evicted, so grow the set until half of it is. */
    while (share > 0.5 && chunks < MAX(most_chunks, 1) && !monitor->failed) {
        chunks = MIN(MAX(2 * chunks, 16), MAX(most_chunks, 1));
        share = share_kept(monitor, profile->sizes, chunk, chunks);
    }
    profile->cache_sectors = MAX((uint64_t)(share * (double)chunks + 0.5), 1) * chunk;
    profile->cache_is_larger = share > 0.9;
}

bool monitor_run(const struct monitor_device *device, const struct monitor_options *options,
                 struct profile *profile, struct error *error)
{
    struct monitor monitor = {.device = device, .options = options, .error = error};
    *profile = (struct profile){0};
    const struct size_profile *least = profile->sizes;
    bool flows = profile_size(&monitor, PROFILE_LEAST_SECTORS, profile->sizes);
    for (unsigned i = 1; i < PROFILE_SIZES; i++)
        profile_size(&monitor, PROFILE_LEAST_SECTORS << i, &profile->sizes[i]);
    if (!least->distinct)
        return !monitor.failed;

    profile->has_pattern = true;
    profile->lookahead_sectors = least->window_sectors
                                     ? least->window_sectors - PROFILE_LEAST_SECTORS
                                     : search_lookahead(&monitor, least);
    /* A very wide window also makes waits rare, without any prefetch on hits. */
    profile->follows_hits =
        flows && profile->lookahead_sectors && profile->lookahead_sectors < SEQUENCE_READS;
    measure_cache(&monitor, profile);
    return !monitor.failed;
}
