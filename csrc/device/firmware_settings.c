#include "device/firmware_settings.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "device/hardware.h"
#include "device/policy_load.h"
#include "firmware/measured_costs.h"

#define HOUR_NS          (3600 * (uint64_t)NS_PER_S)
#define LONGEST_SECTORS  (1u << 21)
#define MAX_COST_CYCLES  1000000
#define STRING(text)     #text
#define EXPANDED(number) STRING(number)

struct keys {
    struct firmware_config config;
    const char *policy, *prefetch_policy, *hint_ranges;
    bool timed;
    uint64_t clock_hz;
    uint32_t cycles[COSTS];
};

#define KEY(member)   SETTING_FIELD(struct keys, member)
#define FIELD(member) KEY(config.member)
#define COST(name, key, what)                                                                      \
    {"firmware." key "_cycles",          VALUE_COUNT, KEY(cycles[COST_##name]),                    \
     EXPANDED(MEASURED_##name##_CYCLES), 0,           MAX_COST_CYCLES,                             \
     .meaning = "The cost of " what "."},

static const char *const organizations[] = {"paged", "segmented", "circular", NULL};
static const char *const write_modes[] = {"back", "through", NULL};
static const char *const maxima[] = {"dynamic", "static", NULL};
static const char *const fits[] = {"first", "best", NULL};
static const char *const bad_prefetches[] = {"stop", "skip", NULL};
static const char *const schedulers[] = {"fcfs", "sstf", "clook", "sptf", NULL};
static const char *const flush_modes[] = {"off", "fixed", "adaptive", NULL};
static const char *const hints[] = {"concurrency", "streaming",    "random",
                                    "metadata",    "do-not-cache", NULL};

static const struct setting keys[] = {
    {"cache.enabled", VALUE_SWITCH, FIELD(cache.enabled), "on",
     .meaning = "Off sends every read and write to the medium, with no prefetch."},
    {"cache.organization", VALUE_CHOICE, FIELD(cache.organization), "paged",
     .choices = organizations,
     .meaning = "Pages, equal segments, or segments of any size in a ring."},
    {"cache.automation", VALUE_SWITCH, FIELD(cache.automation), "on",
     .meaning = "Hardware looks up pages, and serves hits and cached writes. Paged only."},
    {"cache.sequencer", VALUE_SWITCH, FIELD(cache.sequencer), "on",
     .meaning = "With automation, hardware also fills, destages and evicts by runs, and keeps "
                "misses waiting."},
    {"cache.write", VALUE_CHOICE, FIELD(cache.write), "back", .choices = write_modes,
     .meaning = "Whether a write completes once it is cached, or once it is on the medium."},
    {"cache.policy", VALUE_TEXT, KEY(policy), "lru",
     .meaning = "Which page is replaced: a built-in policy, or the path of your own."},
    {"cache.class_max", VALUE_CHOICE, FIELD(cache.static_max), "dynamic", .choices = maxima,
     .meaning = "What atca and fac class access times against: recent ones, or the worst case."},
    {"cache.free_pages", VALUE_COUNT, FIELD(cache.free_pages), "32", 0, 64,
     .meaning = "Empty pages kept ready for the hardware; at most a quarter of all."},

    {"segments.count", VALUE_COUNT, FIELD(segments.count), "16", 1, MAX_SEGMENTS,
     .meaning = "Segments in the segmented organization."},
    {"segments.size", VALUE_SECTORS, FIELD(segments.size_sectors), "0", 0, LONGEST_SECTORS,
     .meaning = "The size of each. 0 shares out the whole cache."},
    {"segments.max_writing", VALUE_COUNT, FIELD(segments.max_writing), "0", 0, MAX_SEGMENTS,
     .meaning = "The most segments that hold written data. 0 is no limit."},
    {"segments.dedicated_write", VALUE_SWITCH, FIELD(segments.dedicated_write), "off",
     .meaning = "One of the segmented organization's segments is for writes alone."},
    {"segments.read_written", VALUE_SWITCH, FIELD(segments.read_written), "on",
     .meaning = "Reads may hit written data after its destage. Before it they always do."},
    {"segments.keep_request", VALUE_SWITCH, FIELD(segments.keep_request), "off",
     .meaning = "Lookahead stops short of overwriting the request's own sectors."},
    {"segments.overrun", VALUE_SWITCH, FIELD(segments.overrun), "off",
     .meaning =
         "A lookahead that is longer than a segment goes on, over the segment's oldest sectors."},
    {"segments.drop_whole", VALUE_SWITCH, FIELD(segments.drop_whole), "off",
     .meaning = "A write empties each clean segment that it overlaps, instead of cutting it."},
    {"segments.circular_count", VALUE_COUNT, FIELD(segments.circular_count), "128", 1, MAX_SEGMENTS,
     .meaning = "The most segments in the circular organization."},
    {"segments.fit", VALUE_CHOICE, FIELD(segments.fit), "first", .choices = fits,
     .meaning = "Which gap in the ring a new segment takes: the next that fits, or the smallest."},

    {"prefetch.enabled", VALUE_SWITCH, FIELD(prefetch.enabled), "on",
     .meaning = "Lookahead and look-behind."},
    {"prefetch.policy", VALUE_TEXT, KEY(prefetch_policy), "streams",
     .meaning = "What chooses their lengths: the built-in policy, or the path of your own."},
    {"prefetch.lookahead", VALUE_SECTORS, FIELD(prefetch.lookahead_sectors), "4096", 0,
     LONGEST_SECTORS, .meaning = "The most that is read after a request."},
    {"prefetch.look_behind", VALUE_SECTORS, FIELD(prefetch.look_behind_sectors), "256", 0,
     LONGEST_SECTORS, .meaning = "The most that is kept of what passes before a request."},
    {"prefetch.adaptive", VALUE_SWITCH, FIELD(prefetch.adaptive), "on",
     .meaning = "Learn, within those limits, how much is worth reading."},
    {"prefetch.zero_latency", VALUE_SWITCH, FIELD(prefetch.zero_latency), "on",
     .meaning =
         "A head that lands inside a read starts there, and takes the rest next time round."},
    {"prefetch.extension", VALUE_SWITCH, FIELD(prefetch.extension), "on",
     .meaning = "A hit in a running lookahead moves its end to the hit plus the limit."},
    {"prefetch.on_hit", VALUE_SWITCH, FIELD(prefetch.on_hit), "on",
     .meaning = "A hit starts a lookahead again when the arm is free."},
    {"prefetch.minimum", VALUE_SECTORS, FIELD(prefetch.minimum_sectors), "128", 0, LONGEST_SECTORS,
     .meaning = "The most lookahead that may keep other commands waiting."},
    {"prefetch.on_error", VALUE_CHOICE, FIELD(prefetch.on_error), "stop", .choices = bad_prefetches,
     .meaning = "What a lookahead does at a bad sector."},

    {"streams.count", VALUE_COUNT, FIELD(streams.count), "32", 0, MAX_STREAMS,
     .meaning = "Streams that are followed at once. 0 detects none."},
    {"streams.near", VALUE_SECTORS, FIELD(streams.near_sectors), "256", 0, LONGEST_SECTORS,
     .meaning = "How far out of order a read may be, either way, and still continue a stream."},
    {"streams.skip", VALUE_SECTORS, FIELD(streams.skip_sectors), "512", 0, LONGEST_SECTORS,
     .meaning = "The longest forward gap within a stream."},
    {"streams.reuse_after", VALUE_SECTORS, FIELD(streams.reuse_sectors), "16384", 0, UINT32_MAX,
     .meaning = "A stream this long recycles the pages that it has read. 0 is never."},

    {"hints.enabled", VALUE_SWITCH, FIELD(hints.enabled), "on",
     .meaning = "Follow the hints that come with commands."},
    {"hints.ranges", VALUE_TEXT, KEY(hint_ranges), "",
     .meaning = "Hints for other commands, by first and last sector: 0-2047:metadata, ..."},

    {"queue.scheduler", VALUE_CHOICE, FIELD(queue.scheduler), "sptf", .choices = schedulers,
     .meaning = "The order of work on the medium: arrival, least seek, ascending, or least "
                "seek plus rotation."},
    {"queue.max_wait", VALUE_TIME, FIELD(queue.max_wait_ns), "1s", 0, HOUR_NS,
     .meaning =
         "A command that has waited this long goes next. Its age counts more and more until then."},
    {"queue.window", VALUE_COUNT, FIELD(queue.window), "32", 1, COMMAND_IDS,
     .meaning = "The scheduler chooses among so many of the oldest commands that need the arm."},
    {"queue.plan_ahead", VALUE_COUNT, FIELD(queue.plan_ahead), "0", 0, COMMAND_IDS,
     .meaning =
         "The order of so many jobs is already fixed, and a new command cannot overtake them."},
    {"queue.seek_margin", VALUE_TIME, FIELD(queue.seek_margin_ns), "0", 0, NS_PER_S,
     .meaning = "With sptf, a command that the head would reach with less to spare counts as a "
                "revolution away."},
    {"queue.retries", VALUE_COUNT, FIELD(queue.retries), "8", 0, UINT8_MAX,
     .meaning = "Of a bad sector that was asked for, one revolution each."},
    {"queue.write_answers_reads", VALUE_SWITCH, FIELD(queue.write_answers_reads), "off",
     .meaning = "A write overtakes the reads that wait for its sectors, and answers them."},

    {"destage.when_idle", VALUE_SWITCH, FIELD(destage.when_idle), "on",
     .meaning = "Destage when the medium is idle, as well as when room runs out."},
    {"destage.idle_time", VALUE_TIME, FIELD(destage.idle_ns), "2ms", 0, HOUR_NS,
     .meaning = "How long after the last command that is."},
    {"destage.eager_above", VALUE_PERCENT, FIELD(destage.eager_percent), "100%", 0, 100,
     .meaning = "A paged cache does not wait that long while writes fill more than this share of "
                "their room."},
    {"destage.dirty_limit", VALUE_PERCENT, FIELD(destage.dirty_limit_percent), "100%", 1, 100,
     .meaning = "Writes take no new pages while this share of them is dirty."},
    {"destage.max_writes", VALUE_COUNT, FIELD(destage.max_writes), "0", 0, GEOMETRY_MAX_PAGES,
     .meaning = "The most separate writes that a paged cache holds. 0 is no limit."},
    {"destage.read_reserve", VALUE_PERCENT, FIELD(destage.reserve_percent), "25%", 0, 100,
     .meaning = "They also leave this share clean, for as long as reads are hitting."},
    {"destage.max_length", VALUE_SECTORS, FIELD(destage.max_sectors), "8192", 1, LONGEST_SECTORS,
     .meaning = "Dirty runs are merged into one job up to this length."},
    {"destage.gap", VALUE_SECTORS, FIELD(destage.gap_sectors), "256", 0, LONGEST_SECTORS,
     .meaning = "They are merged across gaps up to this long, which the head passes over."},
    {"destage.candidates", VALUE_COUNT, FIELD(destage.candidates), "16", 1, MAX_CANDIDATES,
     .meaning = "Runs that the scheduler weighs: the oldest, and those nearest the arm."},
    {"destage.log_areas", VALUE_COUNT, FIELD(destage.log_areas), "0", 0, UINT8_MAX,
     .meaning = "A flush logs new writes in the nearest of so many areas of a disk. With 0, or "
                "with real bytes, it writes each in place."},
    {"destage.zero_latency", VALUE_SWITCH, FIELD(destage.zero_latency), "on",
     .meaning = "A head that lands inside a write starts there."},

    {"flush.mode", VALUE_CHOICE, FIELD(flush.mode), "off", .choices = flush_modes,
     .meaning =
         "Periodic flushing: a fixed share each interval, or what the load leaves time for."},
    {"flush.interval", VALUE_TIME, FIELD(flush.interval_ns), "100ms", NS_PER_US, HOUR_NS,
     .meaning = "How often the dirty ratio is checked."},
    {"flush.high", VALUE_PERCENT, FIELD(flush.high_percent), "50%", 0, 100,
     .meaning = "Flushing starts above this share of dirty pages or segments."},
    {"flush.low", VALUE_PERCENT, FIELD(flush.low_percent), "20%", 0, 100,
     .meaning = "It stops below this share."},
    {"flush.share", VALUE_PERCENT, FIELD(flush.share_percent), "10%", 1, 100,
     .meaning = "Fixed: the share of the dirty ones that is flushed each interval."},
    {"flush.tolerance", VALUE_THOUSANDTHS, FIELD(flush.tolerance_thousandths), "0.8", 0, 100000,
     .meaning = "Adaptive: the part of an interval for which the medium may be busy."},
    {"flush.aggressiveness", VALUE_THOUSANDTHS, FIELD(flush.aggressiveness_thousandths), "1", 0,
     100000, .meaning = "Adaptive: what the number that there is time for is multiplied by."},
    {"flush.min_share", VALUE_PERCENT, FIELD(flush.min_share_percent), "1%", 1, 100,
     .meaning = "Adaptive: the least share that is flushed."},
    {"flush.initial_share", VALUE_PERCENT, FIELD(flush.initial_share_percent), "10%", 1, 100,
     .meaning = "Adaptive: the share until a job has been timed."},

    {"cleaning.enabled", VALUE_SWITCH, FIELD(cleaning.enabled), "off",
     .meaning = "Free the coldest clean pages or segments each interval."},
    {"cleaning.interval", VALUE_TIME, FIELD(cleaning.interval_ns), "1s", NS_PER_US, HOUR_NS,
     .meaning = "How often."},
    {"cleaning.hit_ratio", VALUE_PERCENT, FIELD(cleaning.hit_ratio_percent), "50%", 0, 100,
     .meaning = "An interval is hot from this read hit ratio up, and cold below it."},
    {"cleaning.cold_threshold", VALUE_PERCENT, FIELD(cleaning.cold.threshold_percent), "70%", 0,
     100, .meaning = "A cold interval cleans above this occupancy."},
    {"cleaning.cold_share", VALUE_PERCENT, FIELD(cleaning.cold.share_percent), "20%", 0, 100,
     .meaning = "The share of the clean ones that it frees."},
    {"cleaning.hot_threshold", VALUE_PERCENT, FIELD(cleaning.hot.threshold_percent), "90%", 0, 100,
     .meaning = "A hot interval cleans above this occupancy."},
    {"cleaning.hot_share", VALUE_PERCENT, FIELD(cleaning.hot.share_percent), "5%", 0, 100,
     .meaning = "The share of the clean ones that it frees."},

    {"firmware.timed", VALUE_SWITCH, KEY(timed), "on",
     .meaning = "Off makes the firmware take no time."},
    {"firmware.clock", VALUE_FREQUENCY, KEY(clock_hz), EXPANDED(MEASURED_CLOCK_HZ) "Hz", 1000000,
     10000000000, .meaning = "The clock of the firmware's processor."},
    FIRMWARE_COSTS(COST)};

const struct setting_table firmware_settings = SETTING_TABLE(keys);

#define BASELINE                                                                                   \
    "cache.write=back", "cache.policy=lru", "prefetch.enabled=on", "prefetch.lookahead=256",       \
        "prefetch.extension=on", "prefetch.look_behind=0", "prefetch.adaptive=off",                \
        "prefetch.zero_latency=off", "prefetch.on_hit=off", "prefetch.minimum=0",                  \
        "streams.count=0", "queue.scheduler=sptf", "destage.when_idle=on",                         \
        "destage.dirty_limit=100%", "destage.read_reserve=0%", "destage.zero_latency=off"

static const char *const conventional[] = {BASELINE, "cache.organization=segmented",
                                           "segments.count=16", "cache.automation=off", NULL};
static const char *const textbook[] = {BASELINE, "cache.organization=paged", "cache.automation=on",
                                       NULL};
static const char *const unchanged[] = {NULL};

const struct preset firmware_presets[] = {
    {"default", "The best that Platter has: every setting at its default", unchanged},
    {"textbook", "Paged, LRU, 256 sectors of lookahead with extension, automation", textbook},
    {"conventional", "16 segments, LRU, 256 sectors of lookahead with extension, no automation",
     conventional},
    {0},
};

static const char *parse_hint_range(const char *text, struct hint_range *range)
{
    char first[16], last[16], name[16];
    int length = 0;
    if (sscanf(text, " %15[0-9] - %15[0-9] : %15[a-zA-Z-] %n", first, last, name, &length) != 3)
        return NULL;
    range->lba = strtoull(first, NULL, 10);
    range->end = strtoull(last, NULL, 10) + 1;
    for (range->hint = 0; hints[range->hint]; range->hint++)
        if (strcasecmp(name, hints[range->hint]) == 0)
            return range->lba < range->end ? text + length : NULL;
    return NULL;
}

static bool parse_hint_ranges(const char *text, struct hints_config *config)
{
    while (*text) {
        if (config->range_count == MAX_HINT_RANGES)
            return false;
        text = parse_hint_range(text, &config->ranges[config->range_count++]);
        if (!text)
            return false;
        text += *text == ',';
    }
    return true;
}

static bool check_segments(const struct settings *settings, const struct firmware_config *config,
                           struct error *error)
{
    const struct segments_config *segments = &config->segments;
    uint32_t cache_sectors = config->cache.pages << config->cache.index_bits;
    uint64_t size_sectors = segments->size_sectors ? segments->size_sectors : 1;
    if (config->cache.organization != ORGANIZATION_SEGMENTED)
        return true;
    if (segments->count * size_sectors > cache_sectors)
        return settings_refuse(settings,
                               segments->size_sectors ? "segments.size" : "segments.count",
                               "cache.pages", error,
                               "%" PRIu32 " segments do not fit in %" PRIu32
                               " sectors; use fewer or smaller ones, or more pages",
                               segments->count, cache_sectors);
    if (segments->dedicated_write && segments->count < 2)
        return settings_refuse(settings, "segments.dedicated_write", "segments.count", error,
                               "that leaves no segment for reads; use two or more");
    return true;
}

/* A cost that the user has changed is charged in full every time. */
static void set_costs(const struct keys *set, struct firmware_config *config)
{
#define MEASURED(name, key, what) {MEASURED_##name##_CYCLES, REPEATED_##name##_CYCLES},
    static const struct {
        uint32_t first, repeated;
    } measured[] = {FIRMWARE_COSTS(MEASURED)};
    for (unsigned cost = 0; cost < COSTS; cost++) {
        uint64_t cycles = set->cycles[cost];
        uint64_t repeated = cycles == measured[cost].first ? measured[cost].repeated : cycles;
        config->cost_ns[cost] = cycles * NS_PER_S / set->clock_hz;
        config->repeat_ns[cost] = repeated * NS_PER_S / set->clock_hz;
    }
}

bool firmware_from_settings(const struct settings *settings, struct firmware_config *config,
                            struct firmware_policies *policies, struct error *error)
{
    struct hardware hardware;
    if (!hardware_from_settings(settings, &hardware, error))
        return false;
    struct keys set = {0};
    settings_fill(settings, &firmware_settings, &set);
    *config = set.config;
    config->cache.pages = hardware.geometry.pages;
    config->cache.index_bits = hardware.geometry.index_bits;
    if (set.timed)
        set_costs(&set, config);

    if (!parse_hint_ranges(set.hint_ranges, &config->hints))
        return settings_refuse(settings, "hints.ranges", NULL, error,
                               "write up to %d of FIRST-LAST:HINT, in sectors, where HINT is "
                               "concurrency, streaming, random, metadata or do-not-cache",
                               MAX_HINT_RANGES);
    if (config->flush.low_percent > config->flush.high_percent)
        return settings_refuse(settings, "flush.low", "flush.high", error,
                               "the low mark is above the high one; swap them");
    if (!check_segments(settings, config, error))
        return false;
    struct error reason;
    if (!(policies->replacement = policy_load(set.policy, &reason)))
        return settings_refuse(settings, "cache.policy", NULL, error, "%s", reason.text);
    if (!(policies->prefetch = prefetch_policy_load(set.prefetch_policy, &reason)))
        return settings_refuse(settings, "prefetch.policy", NULL, error, "%s", reason.text);
    return true;
}
