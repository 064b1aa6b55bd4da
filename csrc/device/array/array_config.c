#include "device/array/array_config.h"

#include <inttypes.h>
#include <sys/param.h>

#include "base/text_list.h"
#include "drive/drive.h"

#define MAX_BLOCK_SECTORS 2048u

struct keys {
    uint32_t disks, luns;
    uint8_t level;
    uint64_t stripe_bytes, channel_bytes_per_s;
    const char *drives, *lun_sizes, *block_sizes, *failures;
    struct array_costs costs;
};

#define FIELD(member)         SETTING_FIELD(struct keys, member)
#define COST(member, initial) VALUE_TIME, FIELD(costs.member), initial, 0, NS_PER_S

static const char *const levels[] = {"raid10", NULL};

static const struct setting keys[] = {
    {"array.disks", VALUE_COUNT, FIELD(disks), "0", 0, ARRAY_MAX_DISKS,
     .meaning = "Disks in a RAID 1+0 array behind the cache, mirrors included. 0 is no array."},
    {"array.level", VALUE_CHOICE, FIELD(level), "raid10", .choices = levels,
     .meaning = "How the disks are combined: striped over mirrored pairs."},
    {"array.drives", VALUE_TEXT, FIELD(drives), "",
     .meaning = "The members' drives, as a list that repeats. Empty makes them all drive.name."},
    {"array.stripe", VALUE_BYTES, FIELD(stripe_bytes), "64KiB", SECTOR_BYTES, 1u << 30,
     .meaning = "The stripe unit: a multiple of every LUN's block."},
    {"array.luns", VALUE_COUNT, FIELD(luns), "16", 1, ARRAY_MAX_LUNS,
     .meaning = "LUNs. A trace's devices each take one."},
    {"array.lun_sizes", VALUE_TEXT, FIELD(lun_sizes), "",
     .meaning = "The sizes of the first LUNs, as a list. The others share what is left."},
    {"array.block_sizes", VALUE_TEXT, FIELD(block_sizes), "8KiB",
     .meaning = "The LUNs' block sizes, as a list whose last stands for the rest."},
    {"array.failures", VALUE_TEXT, FIELD(failures), "",
     .meaning = "Disks that fail, and when: a list such as 2@30s, 4@5min."},
    {"array.disk_channel_rate", VALUE_RATE, FIELD(channel_bytes_per_s), "600MB/s", 0, 1000000000000,
     .meaning = "How fast each disk's channel is. 0 takes no time."},
    {"array.index_step_time", COST(index_step_ns, "200ns"),
     .meaning = "Processor time to find one block in the cache's index."},
    {"array.pending_block_time", COST(pending_block_ns, "1us"),
     .meaning = "Processor time to complete a block that waited on another command's read."},
    {"array.cut_read_time", COST(cut_read_ns, "2us"),
     .meaning = "Processor time to cut a read into blocks."},
    {"array.cut_write_time", COST(cut_write_ns, "2us"),
     .meaning = "Processor time to cut a write into blocks."},
    {"array.block_read_time", COST(block_read_ns, "500ns"),
     .meaning = "Processor time to complete the read of one block."},
    {"array.block_write_time", COST(block_write_ns, "500ns"),
     .meaning = "Processor time to complete the write of one block."},
    {"array.retire_time", COST(retire_ns, "2us"), .meaning = "Processor time to retire a command."},
};

const struct setting_table array_settings = SETTING_TABLE(keys);

bool array_is_wanted(const struct settings *settings)
{
    return settings_find(settings, "array.disks")->number > 0;
}

struct settings *array_member_settings(const struct settings *settings, unsigned disk,
                                       struct error *error)
{
    const struct setting_value *drives = settings_find(settings, "array.drives");
    struct text_list names = text_list_split(drives->text);
    struct settings *member = settings_copy(settings);
    char origin[256];
    snprintf(origin, sizeof origin, "array.drives, %s", drives->origin ? drives->origin : "");
    if (names.count && !(settings_set(member, LAYER_USER, origin, "drive.name",
                                      names.items[disk % names.count], error) &&
                         drive_lay_settings(member, error))) {
        settings_free(member);
        member = NULL;
    }
    text_list_free(&names);
    return member;
}

static bool measure_volume(const struct settings *settings, struct array_config *config,
                           struct error *error)
{
    uint64_t smallest = UINT64_MAX;
    for (unsigned disk = 0; disk < config->disks; disk++) {
        struct settings *member = array_member_settings(settings, disk, error);
        struct drive *drive = member ? drive_open(member, error) : NULL;
        bool opened = drive != NULL;
        if (opened)
            smallest = MIN(smallest, drive_medium(drive).capacity_sectors);
        drive_close(drive);
        settings_free(member);
        if (!opened)
            return false;
    }
    config->volume_sectors = stripe_capacity(config->stripe, smallest);
    return true;
}

/* Reads a list of sizes, at most one for each LUN. */
static bool read_sizes(const struct settings *settings, const char *key, uint32_t luns,
                       uint64_t *sectors, size_t *count, struct error *error)
{
    struct text_list list = text_list_split(settings_find(settings, key)->text);
    bool ok = list.count <= luns ||
              settings_refuse(settings, key, "array.luns", error, "there are more sizes than LUNs");
    for (*count = 0; ok && *count < list.count; ++*count) {
        uint64_t bytes = 0;
        struct error cause;
        if (!units_parse(VALUE_BYTES, list.items[*count], &bytes, &cause))
            ok = settings_refuse(settings, key, NULL, error, "%s", cause.text);
        else if (!bytes || bytes % SECTOR_BYTES)
            ok = settings_refuse(settings, key, NULL, error,
                                 "'%s' is not a whole number of 512-byte sectors",
                                 list.items[*count]);
        sectors[*count] = bytes / SECTOR_BYTES;
    }
    text_list_free(&list);
    return ok;
}

static bool size_blocks(const struct settings *settings, uint64_t stripe_bytes,
                        struct array_config *config, struct error *error)
{
    uint64_t sectors[ARRAY_MAX_LUNS];
    size_t count;
    if (!read_sizes(settings, "array.block_sizes", config->lun_count, sectors, &count, error))
        return false;
    for (size_t i = 0; i < config->lun_count; i++) {
        uint64_t block = count ? sectors[MIN(i, count - 1)] : 0;
        if (!block || block > MAX_BLOCK_SECTORS)
            return settings_refuse(settings, "array.block_sizes", NULL, error,
                                   "use sizes from 512B to 1MiB");
        if (stripe_bytes % (block * SECTOR_BYTES))
            return settings_refuse(settings, "array.stripe", "array.block_sizes", error,
                                   "the stripe must be a multiple of LUN %zu's block", i);
        config->luns[i].block_sectors = (uint32_t)block;
    }
    return true;
}

static bool place_luns(const struct settings *settings, struct array_config *config,
                       struct error *error)
{
    uint64_t sectors[ARRAY_MAX_LUNS];
    size_t sized;
    if (!read_sizes(settings, "array.lun_sizes", config->lun_count, sectors, &sized, error))
        return false;
    uint64_t row = (uint64_t)config->stripe.unit_sectors * config->stripe.members, next_lba = 0;
    for (size_t i = 0; i < config->lun_count; i++) {
        struct lun *lun = &config->luns[i];
        uint64_t left = config->volume_sectors - next_lba;
        lun->first_lba = next_lba;
        lun->sectors = i < sized ? roundup(sectors[i], lun->block_sectors)
                                 : left / row / (config->lun_count - i) * row;
        if (!lun->sectors || lun->sectors > left)
            return settings_refuse(settings, sized ? "array.lun_sizes" : "array.luns",
                                   "array.disks", error,
                                   "LUN %zu does not fit in the array's %" PRIu64 " bytes", i,
                                   config->volume_sectors * SECTOR_BYTES);
        next_lba += roundup(lun->sectors, row);
    }
    return true;
}

static bool read_failure(const struct settings *settings, char *item, struct array_config *config,
                         struct error *error)
{
    const char *time = text_cut_at(item, '@');
    uint64_t disk, time_ns;
    if (!time || !units_parse(VALUE_COUNT, item, &disk, error) ||
        !units_parse(VALUE_TIME, time, &time_ns, error))
        return settings_refuse(settings, "array.failures", NULL, error,
                               "write each as DISK@TIME, such as 2@30s");
    if (disk >= config->disks)
        return settings_refuse(settings, "array.failures", "array.disks", error,
                               "the disks are numbered from 0 to %u", config->disks - 1);
    config->failure_ns[disk] = MIN(config->failure_ns[disk], time_ns);
    return true;
}

static bool read_failures(const struct settings *settings, const char *text,
                          struct array_config *config, struct error *error)
{
    for (unsigned disk = 0; disk < config->disks; disk++)
        config->failure_ns[disk] = NEVER_NS;
    struct text_list list = text_list_split(text);
    bool ok = true;
    for (size_t i = 0; ok && i < list.count; i++)
        ok = read_failure(settings, list.items[i], config, error);
    text_list_free(&list);
    return ok;
}

bool array_from_settings(const struct settings *settings, struct array_config *config,
                         struct error *error)
{
    struct keys set = {0};
    settings_fill(settings, &array_settings, &set);
    if (set.disks % 2 || !set.disks)
        return settings_refuse(settings, "array.disks", "array.level", error,
                               "every disk has a mirror, so use an even number");
    *config = (struct array_config){
        .disks = set.disks,
        .stripe = {set.stripe_bytes / SECTOR_BYTES, set.disks / 2},
        .channel_bytes_per_s = set.channel_bytes_per_s,
        .costs = set.costs,
        .lun_count = set.luns,
    };
    return size_blocks(settings, set.stripe_bytes, config, error) &&
           read_failures(settings, set.failures, config, error) &&
           measure_volume(settings, config, error) && place_luns(settings, config, error);
}

/* Adaptive flushing budgets for one arm, and every mirrored pair can write at once. */
static bool flush_to_every_pair(struct settings *settings, const struct array_config *config,
                                struct error *error)
{
    const char *key = "flush.aggressiveness";
    char pairs[UNITS_TEXT_SIZE];
    return settings_find(settings, key)->layer != LAYER_DEFAULT ||
           settings_set(settings, LAYER_DRIVE, "array", key,
                        units_format(VALUE_COUNT, config->stripe.members, pairs), error);
}

bool array_lay_settings(struct settings *settings, struct error *error)
{
    struct array_config config = {0};
    return settings_set(settings, LAYER_DRIVE, "array", "queue.write_answers_reads", "on", error) &&
           array_from_settings(settings, &config, error) &&
           flush_to_every_pair(settings, &config, error);
}
