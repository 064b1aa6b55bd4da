#include "device/hardware.h"

#include <strings.h>

#include "interface/command.h"

struct keys {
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
