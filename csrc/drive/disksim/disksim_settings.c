/* DiskSim's cache rules and overheads, translated into Platter's settings. */
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "drive/disksim/disksim.h"
#include "drive/disksim/disksim_seek.h"
#include "interface/command.h"
#include "lib/numbers.h"

#define MAX_SEGMENT_SECTORS (1 << 21)
#define LAST_POLICY         28

/* In DiskSim, a drive with the extra disconnect also buffers this many sectors before it writes. */
#define EXTRA_DISCONNECT_WATERMARK 10

enum read_ahead {
    AHEAD_NONE,
    AHEAD_TO_TRACK_END,
    AHEAD_TO_CYLINDER_END,
    AHEAD_TO_SEGMENT_END,
    AHEAD_BY_TRACKS
};

struct translation {
    struct spec *spec;
    const struct spec_node *drive;
    const struct spec_node *origin; /* the key last read, which a message about a setting cites */
    struct settings *settings;
};

static double ranged(struct translation *from, const char *key, struct spec_range range)
{
    const struct spec_node *node = spec_find(from->drive, key);
    from->origin = node ? node : from->drive;
    return spec_optional(from->spec, from->drive, key, range);
}

static double number(struct translation *from, const char *key, double max, bool whole)
{
    return ranged(from, key, (struct spec_range){0, max, whole});
}

static uint32_t count(struct translation *from, const char *key, uint32_t max)
{
    return number(from, key, max, true);
}

/* Some files say 2 where the manual has only 0 and 1. */
static bool flag(struct translation *from, const char *key)
{
    return count(from, key, 2);
}

static double ms(struct translation *from, const char *key)
{
    return number(from, key, DISKSIM_MAX_MS, false);
}

__attribute__((format(printf, 3, 4))) static void set(struct translation *from, const char *key,
                                                      const char *format, ...)
{
    char origin[PATH_MAX + 16], text[80];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    snprintf(origin, sizeof origin, "%s:%u", from->origin->token->file, from->origin->token->line);
    if (!from->spec->failed)
        from->spec->failed =
            !settings_set(from->settings, LAYER_DRIVE, origin, key, text, from->spec->error);
}

static void set_count(struct translation *from, const char *key, uint32_t value)
{
    set(from, key, "%u", value);
}

static void set_ms(struct translation *from, const char *key, double value_ms)
{
    set(from, key, "%.0fns", value_ms * NS_PER_MS);
}

static void set_all(struct translation *from, const char *const *assignments)
{
    for (; *assignments; assignments++) {
        char key[80];
        int length = (int)strcspn(*assignments, "=");
        snprintf(key, sizeof key, "%.*s", length, *assignments);
        set(from, key, "%s", *assignments + length + 1);
    }
}

/* Every DiskSim drive starts from the conventional preset. The bus.* keys will keep the time. */
static void set_baseline(struct translation *from)
{
    for (const struct preset *preset = from->settings->catalogue->presets; preset->name; preset++)
        if (strcmp(preset->name, "conventional") == 0)
            set_all(from, preset->assignments);
    set(from, "firmware.timed", "off");
    set(from, "link.rate", "0");
    set(from, "streams.count", "0");
    set(from, "segments.drop_whole", "on");
    set(from, "destage.idle_time", "0");
}

static void set_segments(struct translation *from)
{
    uint32_t segments = count(from, "Number of buffer segments", UINT16_MAX);
    if (segments)
        set_count(from, "segments.count", segments);
    uint32_t sectors = count(from, "Segment size (in blks)", MAX_SEGMENT_SECTORS);
    set_count(from, "segments.size", sectors);
    set_count(from, "segments.max_writing",
              count(from, "Maximum number of write segments", segments));
    set_count(from, "segments.dedicated_write",
              flag(from, "Use separate write segment") && segments > 1);
    set_count(from, "segments.read_written", flag(from, "Allow read hits on write data"));

    uint64_t page_sectors = settings_find(from->settings, "cache.page_size")->number / SECTOR_BYTES;
    uint64_t pages = segments * (sectors / page_sectors + 2);
    if (pages > settings_find(from->settings, "cache.pages")->number)
        set(from, "cache.pages", "%llu", (unsigned long long)pages);
}

static uint32_t longest_track(const struct disk_model *model)
{
    uint32_t sectors = 0;
    for (uint32_t i = 0; i < model->zone_count; i++)
        sectors = most(sectors, model->zones[i].track_sectors);
    for (uint32_t i = 0; model->map && i < model->map->node_count; i++)
        for (uint32_t run = 0; run < model->map->nodes[i].count; run++)
            sectors = most(sectors, model->map->nodes[i].runs[run].format.sectors);
    return sectors;
}

/*
 * Rule 4 goes by tracks alone. The others read the maximum if there is one, and otherwise a
 * segment's worth; only then does DiskSim look at whether the request is to be kept in the segment.
 */
static void set_lookahead(struct translation *from, const struct disk_model *model)
{
    static const char *const ends[] = {
        [AHEAD_NONE] = "none",
        [AHEAD_TO_TRACK_END] = "track",
        [AHEAD_TO_CYLINDER_END] = "cylinder",
        [AHEAD_TO_SEGMENT_END] = "none",
        [AHEAD_BY_TRACKS] = "next-track",
    };
    static const struct spec_range either_sign = {-1, 1, true};
    enum read_ahead rule = count(from, "Buffer continuous read", AHEAD_BY_TRACKS);
    set(from, "drive.lookahead_end", "%s", ends[rule]);
    if (rule == AHEAD_NONE || rule == AHEAD_BY_TRACKS) {
        set_count(from, "prefetch.lookahead", rule == AHEAD_NONE ? 0 : 2 * longest_track(model));
        set_count(from, "segments.overrun", rule == AHEAD_BY_TRACKS);
        return;
    }
    uint32_t segment = count(from, "Segment size (in blks)", MAX_SEGMENT_SECTORS);
    uint32_t maximum = count(from, "Maximum read-ahead (blks)", MAX_SEGMENT_SECTORS);
    set_count(from, "prefetch.lookahead", maximum ? maximum : segment);
    set_count(from, "segments.keep_request",
              !maximum && ranged(from, "Read-ahead over requested", either_sign) == 0);
}

/*
 * "Read any free blocks" changes nothing in DiskSim 4.0. It is followed here only on a drive that
 * also reads on arrival, since the measured times of such a drive do show the look-behind.
 */
static void set_prefetch(struct translation *from, const struct disk_model *model)
{
    set_lookahead(from, model);
    set_count(from, "prefetch.on_hit", flag(from, "Read-ahead on idle hit"));
    bool on_arrival = flag(from, "Immediate buffer read");
    set_count(from, "prefetch.zero_latency", on_arrival);
    if (on_arrival && flag(from, "Read any free blocks"))
        set_count(from, "prefetch.look_behind",
                  count(from, "Segment size (in blks)", MAX_SEGMENT_SECTORS));
}

static void set_cache(struct translation *from)
{
    static const char caching[] = "Enable caching in buffer";
    if (spec_find(from->drive, caching))
        set_count(from, "cache.enabled", flag(from, caching));
    set(from, "cache.write", "%s", flag(from, "Fast write level") ? "back" : "through");
    set_count(from, "destage.zero_latency", flag(from, "Immediate buffer write"));
}

/* DiskSim's scheduling policies, by number. A name marks those that have no equivalent here. */
static const struct policy_range {
    uint32_t last;
    const char *scheduler, *name;
} policies[] = {
    {1, "fcfs", NULL},
    {2, "clook", "an elevator"},
    {3, "clook", NULL},
    {4, "sstf", NULL},
    {5, "clook", "an elevator"},
    {6, "clook", NULL},
    {7, "sstf", NULL},
    {10, "sptf", NULL},
    {16, "sptf", "positioning time weighted by age"},
    {19, "sstf", "VSCAN"},
    {21, "sptf", "positioning time with priorities"},
    {23, "sptf", "shortest delay first"},
    {26, "sptf", "weighted seek and rotation"},
    {27, "sptf", "a search over sequences of requests"},
    {LAST_POLICY, "fcfs", "batched FCFS"},
};

static void set_queue(struct translation *from, struct disksim *disksim)
{
    uint32_t tags = count(from, "Max queue length", UINT32_MAX);
    if (tags)
        set_count(from, "link.tags", fmin(tags, COMMAND_IDS));
    if (!spec_find(from->drive, "Scheduler"))
        return;
    const struct spec_node *queue =
        spec_get_block(from->spec, from->drive, "Scheduler", "disksim_ioqueue");
    uint32_t policy = spec_optional(from->spec, queue, "Scheduling policy",
                                    (struct spec_range){0, LAST_POLICY, true});
    const struct policy_range *range = policies;
    while (range->last < policy)
        range++;
    set(from, "queue.scheduler", "%s", range->scheduler);
    if (range->name)
        snprintf(
            disksim->note, sizeof disksim->note,
            "scheduling policy %u (%s) has no equivalent here; the nearest is queue.scheduler = %s",
            policy, range->name, range->scheduler);
}

static double overhead_ms(struct translation *from, const char *key)
{
    static const char scale[] = "Time scale for overheads";
    double factor = spec_find(from->drive, scale) ? number(from, scale, 1000, false) : 1;
    return factor * ms(from, key);
}

static void set_command_overheads(struct translation *from)
{
    static const struct {
        const char *setting, *key;
    } overheads[] = {
        {"bus.read_hit_after_read", "Read hit over. after read"},
        {"bus.read_hit_after_write", "Read hit over. after write"},
        {"bus.read_miss_after_read", "Read miss over. after read"},
        {"bus.read_miss_after_write", "Read miss over. after write"},
        {"bus.write_hit_after_read", "Write hit over. after read"},
        {"bus.write_hit_after_write", "Write hit over. after write"},
        {"bus.write_miss_after_read", "Write miss over. after read"},
        {"bus.write_miss_after_write", "Write miss over. after write"},
    };
    double every_ms = overhead_ms(from, "Per-request overhead time");
    for (size_t i = 0; i < sizeof overheads / sizeof *overheads; i++)
        set_ms(from, overheads[i].setting, every_ms + overhead_ms(from, overheads[i].key));
    set_ms(from, "bus.data_setup", overhead_ms(from, "Data preparation overhead"));
    set_ms(from, "bus.read_completion", overhead_ms(from, "Read completion overhead"));
    set_ms(from, "bus.write_completion", overhead_ms(from, "Write completion overhead"));
    set_ms(from, "bus.write_positioning", ms(from, "Minimum seek delay"));
}

/* A write that follows another, but does not continue it, lets go of the bus before its data. */
static void set_extra_disconnect(struct translation *from, double reselect_ms)
{
    double command_ms = overhead_ms(from, "Per-request overhead time");
    command_ms += overhead_ms(from, "Extradisc command overhead");
    set_ms(from, "bus.scattered_write", command_ms);
    set_ms(from, "bus.scattered_write_reconnect", overhead_ms(from, "Other reselect overhead"));
    double away_ms = overhead_ms(from, "Extradisc disconnect overhead");
    away_ms += overhead_ms(from, "Extradisc inter-disconnect delay");
    set_ms(from, "bus.write_data_delay", away_ms + reselect_ms);
    set_ms(from, "bus.write_seek_delay", overhead_ms(from, "Extradisc seek delta"));
}

/* Even under "Never disconnect", DiskSim lets go of the bus while a write goes to the medium. */
static void set_reconnections(struct translation *from)
{
    double reselect_ms = overhead_ms(from, "First reselect overhead");
    set_ms(from, "bus.write_reconnect", reselect_ms);
    set_ms(from, "bus.write_disconnect", overhead_ms(from, "Write disconnect overhead"));
    if (flag(from, "Never disconnect"))
        return;
    set_ms(from, "bus.read_reconnect", reselect_ms);
    if (flag(from, "Extra write disconnect"))
        set_extra_disconnect(from, reselect_ms);
}

static void set_transfers(struct translation *from)
{
    /* Extracted files can give a time below 0, which DiskSim takes as none. */
    static const struct spec_range either_sign = {-DISKSIM_MAX_MS, DISKSIM_MAX_MS, false};
    double sector_ms = fmax(ranged(from, "Bulk sector transfer time", either_sign), 0);
    set_ms(from, "bus.read_sector_time", sector_ms);
    set_ms(from, "bus.write_sector_time", sector_ms);
    if (flag(from, "Extra write disconnect"))
        set_count(from, "bus.write_watermark_size", EXTRA_DISCONNECT_WATERMARK);
    if (flag(from, "Never disconnect"))
        return; /* the watermark only says when to come back to the bus */
    double share = number(from, "High (read) water mark", 1, false);
    if (flag(from, "Set watermark by reqsize"))
        set(from, "bus.read_watermark", "%.0f%%", 100 * share);
    else
        set_count(from, "bus.read_watermark_size",
                  share * count(from, "Segment size (in blks)", MAX_SEGMENT_SECTORS));
}

/*
 * Extracted files give head switches as short as 30 us, yet skew their tracks by milliseconds: the
 * new head has still to settle. That is as much work as the shortest seek, and the skew bounds it.
 */
static void set_first_switch(struct translation *from, const struct disk_model *model)
{
    uint64_t skew_ns = model->map ? model->revolution_ns
                                  : (uint64_t)model->zones->track_skew * model->revolution_ns >> 32;
    set(from, "drive.first_switch", "%.0fns", fmin(seek_time_ns(&model->seek, 1), (double)skew_ns));
}

bool disksim_lay_settings(struct disksim *disksim, struct settings *settings, struct error *error)
{
    struct translation from = {&disksim->spec, disksim->drive, disksim->drive, settings};
    from.spec->error = error;
    set_first_switch(&from, &disksim->model);
    if (!spec_has_type(disksim->drive, "disksim_disk"))
        return !from.spec->failed;
    set_baseline(&from);
    set_segments(&from);
    set_prefetch(&from, &disksim->model);
    set_cache(&from);
    set_queue(&from, disksim);
    set_command_overheads(&from);
    set_reconnections(&from);
    set_transfers(&from);
    return !from.spec->failed;
}
