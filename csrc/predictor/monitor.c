/*
 * Every experiment needs sectors that are not cached yet. They are dealt out from the top of the
 * device downwards, so that no earlier lookahead has reached them.
 */
#include "predictor/monitor.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "predictor/period.h"

#define SAMPLES          25   /* of cold and warm reads, for each size */
#define VOTES            5    /* on whether one distance is prefetched */
#define SEQUENCE_READS   4096 /* at most, or until there have been */
#define SEQUENCE_SLOW    64
#define SET_SAMPLES      64
#define LEAST_CONTRAST   1.1  /* of slow to fast */
#define MOST_SPEED_UP    32   /* of a miss, from being sequential */
#define LEAST_CHUNK      128  /* sectors, on a device with no lookahead */
#define ALIGNMENT        256  /* sectors, of each experiment */
#define MOST_GAP_SECTORS 8192 /* between experiments, against look-behind */

struct monitor {
    const struct monitor_device *device;
    const struct monitor_options *options;
    struct error *error;
    bool failed; /* from then on, reads take no time and do nothing */
    bool pause;  /* before the next read */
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

/* The most that one experiment may take. */
static uint64_t room_sectors(const struct monitor *monitor)
{
    return monitor->device->capacity_sectors / 2;
}

/* A small device is gone through more than once, by when its cache has moved on. */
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

/* Sorts them. */
static uint64_t median(uint64_t *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return values[count / 2];
}

/* A sign test, which chance passes once in 500 times. */
static bool is_slower(const uint64_t slow_ns[SAMPLES], const uint64_t fast_ns[SAMPLES])
{
    unsigned slower = 0;
    for (unsigned i = 0; i < SAMPLES; i++)
        slower += (double)slow_ns[i] > LEAST_CONTRAST * (double)fast_ns[i];
    return slower >= SAMPLES * 4 / 5;
}

/* A first guess. Some devices keep what was read, and some only what follows it. */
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

/* On a disk, a miss that is lucky with the rotation comes well under the midpoint. */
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

/* Of the responses that were slow, or else fast, both then and one period earlier. */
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

/* Returns whether the sequence ran with hardly a wait. */
static bool profile_size(struct monitor *monitor, uint32_t sectors, struct size_profile *size)
{
    compare_cold_and_warm(monitor, sectors, size);
    if (!size->distinct)
        return false;
    struct sequence *sequence = must_allocate(1, sizeof *sequence);
    read_sequence(monitor, sectors, size, sequence);
    uint32_t period = period_of(sequence->slow, sequence->count);
    uint64_t slow_ns = median_of_kind(sequence, period, true, size->slow_ns);
    /* Waits far shorter than a miss are a reader catching up with a prefetch that runs on. */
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

/* Where a sequence shows no window: the farthest that one miss makes a later read fast. */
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
 * Reads a set, and returns the share of it that is then cached. Going downwards a window at a
 * time, it looks like no stream and prefetches nothing new. Sampling starts with the newest
 * chunks, since each miss pushes out one of the oldest.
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
    /* Noise makes a small set look partly lost, so it goes on until half is. */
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
    /* A window so wide that it recurs only a few times also lets a sequence flow. */
    profile->follows_hits =
        flows && profile->lookahead_sectors && profile->lookahead_sectors < SEQUENCE_READS;
    measure_cache(&monitor, profile);
    return !monitor.failed;
}
