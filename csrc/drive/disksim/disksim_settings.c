/* DiskSim's cache rules and overheads, said in this program's settings. */
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "drive/disksim/disksim.h"
#include "drive/disksim/disksim_seek.h"
#include "interface/command.h"

#define MAX_SEGMENT_SECTORS (1 << 21)

enum read_ahead {
    AHEAD_NONE,
    AHEAD_TO_TRACK_END,
    AHEAD_TO_CYLINDER_END,
    AHEAD_TO_SEGMENT_END,
    AHEAD_OF_STREAM
};

struct translation {
    struct spec *spec;
    const struct spec_node *drive;
    const struct spec_node *origin; /* the key last read, which a message about a setting cites */
    struct settings *settings;
};

static double number(struct translation *from, const char *key, double max, bool whole)
{
    const struct spec_node *node = spec_find(from->drive, key);
    from->origin = node ? node : from->drive;
    return spec_optional(from->spec, from->drive, key, (struct spec_range){0, max, whole});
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

/* What DiskSim's drives have in common is the conventional preset, with no time of its own. */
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

/* The firmware counts sectors, not tracks: a rule that stops at a boundary gets its mean length. */
static uint32_t mean_read_ahead(enum read_ahead rule, const struct disk_model *model)
{
    double track = (double)model->capacity_sectors / model->cylinders / model->heads;
    const double sectors[] = {
        [AHEAD_NONE] = 0,
        [AHEAD_TO_TRACK_END] = track / 2,
        [AHEAD_TO_CYLINDER_END] = track * model->heads / 2,
        [AHEAD_TO_SEGMENT_END] = MAX_SEGMENT_SECTORS,
        [AHEAD_OF_STREAM] = MAX_SEGMENT_SECTORS,
    };
    return sectors[rule];
}

static void set_prefetch(struct translation *from, const struct disk_model *model)
{
    static const struct spec_range either_sign = {-1, 1, true};
    enum read_ahead rule = count(from, "Buffer continuous read", AHEAD_OF_STREAM);
    uint32_t most = count(from, "Maximum read-ahead (blks)", MAX_SEGMENT_SECTORS);
    set_count(from, "prefetch.lookahead", fmin(most, mean_read_ahead(rule, model)));
    set_count(from, "prefetch.on_hit",
              flag(from, "Read-ahead on idle hit") || rule == AHEAD_OF_STREAM);
    set_count(from, "prefetch.zero_latency", flag(from, "Immediate buffer read"));
    uint32_t segment_sectors = count(from, "Segment size (in blks)", MAX_SEGMENT_SECTORS);
    set_count(from, "prefetch.look_behind",
              flag(from, "Read any free blocks") ? segment_sectors : 0);
    set_count(from, "segments.keep_request",
              spec_optional(from->spec, from->drive, "Read-ahead over requested", either_sign) !=
                  1);
}

static void set_cache(struct translation *from)
{
    static const char caching[] = "Enable caching in buffer";
    if (spec_find(from->drive, caching))
        set_count(from, "cache.enabled", flag(from, caching));
    set(from, "cache.write", "%s", flag(from, "Fast write level") ? "back" : "through");
    set_count(from, "destage.zero_latency", flag(from, "Immediate buffer write"));
}

/* DiskSim has 28 policies. Each of the rest is a variant of shortest positioning time. */
static void set_queue(struct translation *from)
{
    static const char *const nearest[] = {"fcfs", "fcfs",  "clook", "clook",
                                          "sstf", "clook", "clook", "sstf"};
    static const struct spec_range policies = {0, 28, true};
    uint32_t tags = count(from, "Max queue length", UINT32_MAX);
    if (tags)
        set_count(from, "link.tags", fmin(tags, COMMAND_IDS));
    if (!spec_find(from->drive, "Scheduler"))
        return;
    const struct spec_node *queue =
        spec_get_block(from->spec, from->drive, "Scheduler", "disksim_ioqueue");
    size_t policy = spec_optional(from->spec, queue, "Scheduling policy", policies);
    set(from, "queue.scheduler", "%s",
        policy < sizeof nearest / sizeof *nearest ? nearest[policy] : "sptf");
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
    bool disconnects_early = flag(from, "Extra write disconnect");
    double every_ms = overhead_ms(from, "Per-request overhead time");
    for (size_t i = 0; i < sizeof overheads / sizeof *overheads; i++) {
        bool replaced = disconnects_early && overheads[i].key[0] == 'W';
        const char *key = replaced ? "Extradisc command overhead" : overheads[i].key;
        set_ms(from, overheads[i].setting, every_ms + overhead_ms(from, key));
    }
    set_ms(from, "bus.data_setup", overhead_ms(from, "Data preparation overhead"));
    set_ms(from, "bus.read_completion", overhead_ms(from, "Read completion overhead"));
    set_ms(from, "bus.write_completion", overhead_ms(from, "Write completion overhead"));
    set_ms(from, "bus.write_positioning", ms(from, "Minimum seek delay"));
}

/* Letting go of the bus overlaps the mechanics, so only winning it back takes time. */
static void set_reconnections(struct translation *from)
{
    if (flag(from, "Never disconnect"))
        return;
    double first_ms = overhead_ms(from, "First reselect overhead");
    set_ms(from, "bus.read_reconnect", first_ms);
    if (!flag(from, "Extra write disconnect")) {
        set_ms(from, "bus.write_reconnect", first_ms);
        return;
    }
    double away_ms = overhead_ms(from, "Extradisc disconnect overhead");
    away_ms += overhead_ms(from, "Extradisc inter-disconnect delay");
    set_ms(from, "bus.write_data_delay", away_ms + first_ms);
    set_ms(from, "bus.write_seek_delay", overhead_ms(from, "Extradisc seek delta"));
    set_ms(from, "bus.write_reconnect", overhead_ms(from, "Other reselect overhead"));
}

static void set_transfers(struct translation *from)
{
    double sector_ms = ms(from, "Bulk sector transfer time");
    set_ms(from, "bus.read_sector_time", sector_ms);
    set_ms(from, "bus.write_sector_time", sector_ms);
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
    uint64_t skew_ns = (uint64_t)model->zones->track_skew * model->revolution_ns >> 32;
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
    set_queue(&from);
    set_command_overheads(&from);
    set_reconnections(&from);
    set_transfers(&from);
    return !from.spec->failed;
}
