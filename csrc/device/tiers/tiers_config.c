#include "device/tiers/tiers_config.h"

#include <inttypes.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/hardware.h"
#include "device/tiers/file_rules.h"
#include "firmware/config.h"
#include "interface/command.h"

#define MAX_L3_BLOCKS      (UINT64_C(1) << 28)
#define MAX_SECTORS        (1u << 21)
#define DROP_BEHIND_BLOCKS 4 /* after this many in a row, a stream's blocks are evicted first */

/* For each block of a log, l3.c reserves the first and writes to at least the second. */
#define L3_RESERVED_BYTES 48
#define L3_USED_BYTES     22
#define MIB_SHIFT         20

#define FIELD(member) SETTING_FIELD(struct tiers_config, member)

static const struct setting keys[] = {
    {"tiers.nodes", VALUE_COUNT, FIELD(stripe.members), "0", 0, TIERS_MAX_NODES,
     .meaning = "Nodes, each with a disk, an L3 and an L2 that the cache.* keys describe. A block "
                "is a page. 0 is no tiers."},
    {"tiers.stripe", VALUE_SECTORS, FIELD(stripe.unit_sectors), "256", 1, MAX_SECTORS,
     .meaning = "Consecutive sectors that one node owns: a multiple of the block."},
    {"tiers.fronts", VALUE_COUNT, FIELD(fronts), "1", 1, TIERS_MAX_NODES,
     .meaning = "Nodes that take the host's requests. Each has an L1."},
    {"tiers.accelerator", VALUE_SWITCH, FIELD(accelerator), "off",
     .meaning =
         "The fronts are extra nodes without disks, whose L1 does not drop behind a stream."},
    {"tiers.l1_pages", VALUE_COUNT, FIELD(l1_pages), "128", GEOMETRY_MIN_PAGES, GEOMETRY_MAX_PAGES,
     .meaning = "Blocks in each L1."},
    {"tiers.l1_time", VALUE_TIME, FIELD(hit_ns[TIER_L1]), "10us", 0, NS_PER_S,
     .meaning = "An L1 hit, less the time of the controller and the link."},
    {"tiers.l2_time", VALUE_TIME, FIELD(hit_ns[TIER_L2]), "100us", 0, NS_PER_S,
     .meaning = "An L2 hit, likewise."},
    {"tiers.l3_time", VALUE_TIME, FIELD(hit_ns[TIER_L3]), "200us", 0, NS_PER_S,
     .meaning = "An L3 hit, likewise."},
    {"tiers.l3", VALUE_SWITCH, FIELD(l3.enabled), "on",
     .meaning = "Keep what L2 evicts in a log on an SSD."},
    {"tiers.l3_size", VALUE_BYTES, FIELD(l3.bytes), "1GiB", .meaning = "Each node's log."},
    {"tiers.l3_run", VALUE_SECTORS, FIELD(l3.run_sectors), "256", 1, MAX_SECTORS,
     .meaning = "L3 refuses data from a run in L2 of this many sectors or more."},
    {"tiers.l3_readmit", VALUE_PERCENT, FIELD(l3.readmit_percent), "10%", 0, 100,
     .meaning = "A block hit in this last part of the log is admitted again when L2 evicts it."},
    {"tiers.workers", VALUE_COUNT, FIELD(workers.count), "32", 1, TIERS_MAX_WORKERS,
     .meaning = "Workers, dealt out over the fronts. Each serves one request at a time."},
    {"tiers.affinity", VALUE_SWITCH, FIELD(workers.affinity), "on",
     .meaning = "Give a file's nearby reads to the same worker."},
    {"tiers.affinity_window", VALUE_SECTORS, FIELD(workers.window_sectors), "8192",
     .meaning = "A read is nearby within this many sectors of the worker's last."},
    {"tiers.affinity_limit", VALUE_TIME, FIELD(workers.latency_limit_ns), "20ms",
     .meaning = "A worker whose oldest request has taken longer than this is passed over."},
    {"tiers.file_hints", VALUE_TEXT, FIELD(file_hints), "",
     .meaning = "Hints by file name, as a list such as *.idx=metadata, *.mov=streaming."},
    {"tiers.background_files", VALUE_TEXT, FIELD(background_files), "",
     .meaning =
         "Files that background jobs read, as a list of patterns. Their metadata bypasses L3."},
    {"tiers.metadata_prefetch", VALUE_SECTORS, FIELD(metadata_prefetch_sectors), "256", 0,
     MAX_SECTORS, .meaning = "Sectors fetched into L2 ahead of a scan of metadata. 0 is none."},
    {"tiers.name_prefetch", VALUE_SWITCH, FIELD(name_prefetch), "off",
     .meaning = "When numbered files are read in order, fetch the next into L2."},
    {"tiers.name_prefetch_size", VALUE_SECTORS, FIELD(name_prefetch_sectors), "2048", 1,
     MAX_SECTORS, .meaning = "Sectors of that file to fetch, at most."},
};

const struct setting_table tiers_settings = SETTING_TABLE(keys);

bool tiers_are_wanted(const struct settings *settings)
{
    return settings_find(settings, "tiers.nodes")->number > 0;
}

static bool check_shape(const struct settings *settings, const struct tiers_config *config,
                        struct error *error)
{
    if (settings_find(settings, "cache.organization")->number != ORGANIZATION_PAGED)
        return settings_refuse(settings, "tiers.nodes", "cache.organization", error,
                               "tiers need the paged organization");
    if (config->stripe.unit_sectors % config->block_sectors)
        return settings_refuse(settings, "tiers.stripe", "cache.page_size", error,
                               "the stripe must be a multiple of the block, which is a page");
    if (!config->accelerator && config->fronts > config->stripe.members)
        return settings_refuse(settings, "tiers.fronts", "tiers.nodes", error,
                               "there are more fronts than nodes; add nodes, or set "
                               "tiers.accelerator = on");
    if (config->fronts > config->workers.count)
        return settings_refuse(settings, "tiers.fronts", "tiers.workers", error,
                               "each front needs a worker");
    return true;
}

static bool check_tiers(const struct settings *settings, const struct tiers_config *config,
                        struct error *error)
{
    if (config->hit_ns[TIER_L1] > config->hit_ns[TIER_L2])
        return settings_refuse(settings, "tiers.l1_time", "tiers.l2_time", error,
                               "an L2 hit passes L1 first, so it cannot be the quicker");
    if (!config->l3.enabled)
        return true;
    if (config->hit_ns[TIER_L2] > config->hit_ns[TIER_L3])
        return settings_refuse(settings, "tiers.l2_time", "tiers.l3_time", error,
                               "an L3 hit passes L2 first, so it cannot be the quicker");
    uint64_t blocks = config->l3.bytes / SECTOR_BYTES / config->block_sectors;
    if (!blocks || blocks > MAX_L3_BLOCKS)
        return settings_refuse(settings, "tiers.l3_size", "cache.page_size", error,
                               "the log holds 1 to %" PRIu64 " blocks; tiers.l3 = off gives none",
                               MAX_L3_BLOCKS);
    return true;
}

/* The kernel refuses one allocation larger than the machine, and kills a process that uses more. */
static bool check_memory(const struct settings *settings, const struct tiers_config *config,
                         struct error *error)
{
    uint64_t blocks =
        config->l3.enabled ? config->l3.bytes / SECTOR_BYTES / config->block_sectors : 0;
    uint64_t all_blocks = blocks * config->stripe.members;
    uint64_t needed = MAX(blocks * L3_RESERVED_BYTES, all_blocks * L3_USED_BYTES);
    uint64_t limit = memory_installed_bytes();
    if (needed <= limit) {
        needed = all_blocks * L3_RESERVED_BYTES;
        limit = memory_reservable_bytes();
    }
    return needed <= limit ||
           settings_refuse(settings, "tiers.l3_size", "tiers.nodes", error,
                           "indexing the logs takes %" PRIu64 " MiB of memory, and there is only "
                           "%" PRIu64 " MiB; use smaller logs, fewer nodes or a larger "
                           "cache.page_size",
                           needed >> MIB_SHIFT, limit >> MIB_SHIFT);
}

static bool read_config(const struct settings *settings, struct tiers_config *config,
                        struct error *error)
{
    *config = (struct tiers_config){0};
    settings_fill(settings, &tiers_settings, config);
    config->block_sectors = settings_find(settings, "cache.page_size")->number / SECTOR_BYTES;
    return check_shape(settings, config, error) && check_tiers(settings, config, error) &&
           file_rules_check(settings, error);
}

bool tiers_from_settings(const struct settings *settings, struct tiers_config *config,
                         struct error *error)
{
    return read_config(settings, config, error) && check_memory(settings, config, error);
}

/* Memory is not checked here, since a sweep may hand these settings to a larger machine. */
bool tiers_lay_settings(struct settings *settings, struct error *error)
{
    struct tiers_config config;
    return settings_set(settings, LAYER_DRIVE, "tiers", "cache.policy", "lru", error) &&
           settings_set(settings, LAYER_DRIVE, "tiers", "streams.reuse_after", "0", error) &&
           read_config(settings, &config, error);
}

static bool set_number(struct settings *settings, const char *key, uint64_t number,
                       struct error *error)
{
    char text[UNITS_TEXT_SIZE];
    return settings_set(settings, LAYER_USER, "tiers", key,
                        units_format(settings_find(settings, key)->setting->type, number, text),
                        error);
}

/* L1 holds only what the host has read. Drop-behind is the firmware's reuse of a stream's pages. */
static bool describe_l1(struct settings *settings, const struct tiers_config *config,
                        struct error *error)
{
    static const char *const assignments[] = {
        "cache.hash_bits=0",    "cache.enabled=on", "cache.policy=lru",     "streams.count=8",
        "prefetch.enabled=off", "flush.mode=off",   "cleaning.enabled=off", "link.command_time=0",
    };
    for (size_t i = 0; i < sizeof assignments / sizeof *assignments; i++)
        if (!settings_assign(settings, "tiers", assignments[i], error))
            return false;
    return set_number(settings, "cache.pages", config->l1_pages, error) &&
           set_number(settings, "streams.reuse_after",
                      config->accelerator ? 0 : DROP_BEHIND_BLOCKS * config->block_sectors, error);
}

/* hints.ranges is in the host's addresses, so it cannot apply to a node, which has its own. */
static bool describe_l2(struct settings *settings, const struct tiers_config *config,
                        struct error *error)
{
    return settings_assign(settings, "tiers", "hints.ranges=", error) &&
           set_number(settings, "link.command_time",
                      config->hit_ns[TIER_L2] - config->hit_ns[TIER_L1], error);
}

struct settings *tier_settings(const struct settings *settings, const struct tiers_config *config,
                               enum tier tier, struct error *error)
{
    struct settings *copy = settings_copy(settings);
    if ((tier == TIER_L1 ? describe_l1 : describe_l2)(copy, config, error))
        return copy;
    settings_free(copy);
    return NULL;
}
