#include "device/hardware.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "device/clock.h"
#include "engine/timeline.h"

#define SIZE_KEY "cache.size"

struct keys {
    uint64_t size_bytes;
    uint32_t pages, page_bytes;
    uint8_t hash_bits;
    bool hash_mix;
    const char *chain_limit;
    struct hardware hardware;
};

#define FIELD(member) SETTING_FIELD(struct keys, member)

static const char *const hashes[] = {"low", "mix", NULL};

static const struct setting keys[] = {
    {"cache.pages", VALUE_COUNT, FIELD(pages), "512", GEOMETRY_MIN_PAGES, GEOMETRY_MAX_PAGES,
     .meaning = "Pages in the cache."},
    {"cache.page_size", VALUE_BYTES, FIELD(page_bytes), "16KiB",
     SECTOR_BYTES << GEOMETRY_MIN_INDEX_BITS, SECTOR_BYTES << GEOMETRY_MAX_INDEX_BITS,
     .meaning = "The size of a page: a power of two."},
    {"cache.hash", VALUE_CHOICE, FIELD(hash_mix), "mix", .choices = hashes,
     .meaning = "What selects a tag's chain: its low bits, or a hash that survives strides."},
    {"cache.hash_bits", VALUE_COUNT, FIELD(hash_bits), "0", 0, GEOMETRY_MAX_HASH_BITS,
     .meaning = "There are 2^this chain heads. 0 gives four to a page."},
    {"cache.chain_limit", VALUE_TEXT, FIELD(chain_limit), "auto",
     .meaning = "The most pages in a chain, which bounds a lookup: 2 to 255, off, or auto (8 by "
                "default)."},
    {"core.clock", VALUE_FREQUENCY, FIELD(hardware.clock_hz), "100MHz", 1000000, 10000000000,
     .meaning = "The core's clock, which turns its cycles into time."},
    {"core.timeline", VALUE_SWITCH, FIELD(hardware.timeline), "on",
     .meaning =
         "Off gives the core one input at a time, so that nothing contends, as a board must."},
    {"link.rate", VALUE_RATE, FIELD(hardware.link_bytes_per_s), "600MB/s", 0, 1000000000000,
     .meaning = "How fast data moves between host and cache. 0 takes no time."},
    {"link.command_time", VALUE_TIME, FIELD(hardware.link_command_ns), "0", 0, NS_PER_S,
     .meaning = "From the host issuing a command to the core seeing it."},
    {"link.tags", VALUE_COUNT, FIELD(hardware.link_tags), "32", 1, COMMAND_IDS,
     .meaning = "Commands that the controller takes at once. Others wait in the host."},
    {SIZE_KEY, VALUE_BYTES, FIELD(size_bytes), "0",
     .meaning = "Sets cache.pages to this much, in pages of cache.page_size. 0 leaves it alone."},
    {"core.data_path", VALUE_SWITCH, FIELD(hardware.data_path), "off",
     .meaning = "Time the bytes beat by beat, through the Verilated mover and a cache memory."},
    {"memory.data_bits", VALUE_COUNT, FIELD(hardware.data_bits), "64", 8, 1024,
     .meaning = "With core.data_path, the width of the mover and the memory: a power of two."},
    {"memory.latency", VALUE_TIME, FIELD(hardware.memory_latency_ns), "0", 0, NS_PER_MS,
     .meaning = "From a read address to its first beat, rounded up to at least one cycle."},
    {"memory.ports", VALUE_COUNT, FIELD(hardware.memory_ports), "1", 1, 2,
     .meaning = "With 1, the host's beats take turns with those of fills and destages."},
    {"memory.refresh_interval", VALUE_TIME, FIELD(hardware.refresh_interval_ns), "7.8us", 1,
     NS_PER_S / 10, .meaning = "How often the memory stops to refresh."},
    {"memory.refresh_time", VALUE_TIME, FIELD(hardware.refresh_ns), "0", 0, NS_PER_MS,
     .meaning = "How long each refresh stops it. 0 is a memory that needs none."},
};

const struct setting_table hardware_settings = SETTING_TABLE(keys);

static bool set_chain_limit(struct geometry *geometry, const char *text)
{
    if (strcasecmp(text, "auto") == 0) {
        geometry->chain_limit = geometry_default_chain_limit(geometry);
        geometry->any_limit = true;
        return true;
    }
    uint64_t limit = 0;
    if (strcasecmp(text, "off") != 0 && !units_parse(VALUE_COUNT, text, &limit, &(struct error){0}))
        return false;
    geometry->chain_limit = (uint8_t)limit;
    return !limit || (limit >= GEOMETRY_MIN_CHAIN_LIMIT && limit <= GEOMETRY_MAX_CHAIN_LIMIT);
}

bool hardware_lay_settings(struct settings *settings, struct error *error)
{
    const struct setting_value *size = settings_find(settings, SIZE_KEY);
    const struct setting_value *given = settings_find(settings, "cache.pages");
    uint64_t page_bytes = settings_find(settings, "cache.page_size")->number;
    uint64_t pages = size->number / page_bytes;
    if (!size->number || given->layer > size->layer)
        return true;
    if (size->number % page_bytes || pages < GEOMETRY_MIN_PAGES || pages > GEOMETRY_MAX_PAGES)
        return settings_refuse(settings, SIZE_KEY, "cache.page_size", error,
                               "a cache is a whole number of pages, from %u to %u",
                               GEOMETRY_MIN_PAGES, GEOMETRY_MAX_PAGES);
    if (given->layer == size->layer && given->number != pages &&
        (!given->origin || strcmp(given->origin, SIZE_KEY) != 0))
        return settings_refuse(settings, SIZE_KEY, "cache.pages", error,
                               "that size is %" PRIu64 " pages; give only one of the two", pages);
    char text[UNITS_TEXT_SIZE];
    return settings_set(settings, size->layer, SIZE_KEY, "cache.pages",
                        units_format(VALUE_COUNT, pages, text), error);
}

static struct memory_timing memory_timing_of(const struct hardware *hardware)
{
    struct clock clock = clock_at(hardware->clock_hz);
    uint64_t interval_ns = hardware->refresh_ns ? hardware->refresh_interval_ns : 0;
    return (struct memory_timing){
        .latency_cycles = (uint32_t)MAX(1, clock_cycle_from(&clock, hardware->memory_latency_ns)),
        .refresh_interval_cycles = (uint32_t)clock_cycle_from(&clock, interval_ns),
        .refresh_cycles = (uint32_t)clock_cycle_from(&clock, hardware->refresh_ns),
        .shared = hardware->memory_ports == 1,
    };
}

static bool check_data_path(const struct settings *settings, const struct hardware *hardware,
                            struct error *error)
{
    struct memory_timing timing = memory_timing_of(hardware);
    if (hardware->data_bits & (hardware->data_bits - 1))
        return settings_refuse(settings, "memory.data_bits", NULL, error,
                               "use a power of two from 8 to 1024");
    if (timing.refresh_cycles && timing.refresh_cycles >= timing.refresh_interval_cycles)
        return settings_refuse(settings, "memory.refresh_time", "memory.refresh_interval", error,
                               "the memory would refresh in every cycle");
    if (hardware->data_path && !hardware->timeline)
        return settings_refuse(settings, "core.data_path", "core.timeline", error,
                               "the data path runs on the timeline");
    return true;
}

struct timeline *hardware_take_timeline(const struct hardware *hardware, struct engine *engine,
                                        const struct timeline_partner *partner, struct error *error)
{
    uint64_t rate = hardware->link_bytes_per_s;
    struct data_path_options options = {
        .data_bits = hardware->data_bits,
        .memory = memory_timing_of(hardware),
        .cycle_ps = clock_at(hardware->clock_hz).cycle_ps,
        .beat_ps = rate ? hardware->data_bits / 8 * PS_PER_S / rate : 0,
    };
    struct data_path *path = NULL;
    if (hardware->data_path && !(path = data_path_open(&options, error)))
        return NULL;
    struct timeline *timeline = timeline_take(engine, partner, hardware->timeline);
    timeline_use_data_path(timeline, path);
    return timeline;
}

bool hardware_from_settings(const struct settings *settings, struct hardware *hardware,
                            struct error *error)
{
    struct keys set = {0};
    settings_fill(settings, &hardware_settings, &set);
    if (set.page_bytes & (set.page_bytes - 1))
        return settings_refuse(settings, "cache.page_size", NULL, error,
                               "use a power of two from 1KiB to 16KiB");
    if (set.hash_bits && set.hash_bits < GEOMETRY_MIN_HASH_BITS)
        return settings_refuse(settings, "cache.hash_bits", NULL, error, "use 0, or %u to %u",
                               GEOMETRY_MIN_HASH_BITS, GEOMETRY_MAX_HASH_BITS);
    if (!check_data_path(settings, &set.hardware, error))
        return false;
    *hardware = set.hardware;
    hardware->geometry = (struct geometry){
        .pages = set.pages,
        .index_bits = (uint8_t)__builtin_ctz(set.page_bytes / SECTOR_BYTES),
        .hash_bits = set.hash_bits ? set.hash_bits : geometry_default_hash_bits(set.pages),
        .hash_mix = set.hash_mix,
    };
    return set_chain_limit(&hardware->geometry, set.chain_limit) ||
           settings_refuse(settings, "cache.chain_limit", NULL, error, "use auto, off, or %u to %u",
                           GEOMETRY_MIN_CHAIN_LIMIT, GEOMETRY_MAX_CHAIN_LIMIT);
}
