/* The drive.* keys, with the checks and the assumptions that turn them into a data sheet. */
#include "drive/figures.h"

#include "drive/drive.h"
#include "lib/numbers.h"

#define MAX_CAPACITY_BYTES ((uint64_t)SECTOR_BYTES << LBA_BITS)
#define MAX_BYTES_PER_S    20000000000u
#define MAX_MOVE_NS        (200 * (uint64_t)NS_PER_MS)
#define MAX_TRACKS         (1u << 31)

struct figures {
    const char *name, *bad_sectors;
    uint8_t type, ahead_end;
    uint32_t first_switch_ns;
    uint64_t capacity_bytes;
    uint64_t outer_bytes_per_s, inner_bytes_per_s, read_bytes_per_s, write_bytes_per_s;
    struct datasheet disk;
    struct flash_model flash;
};

#define FIELD(member) SETTING_FIELD(struct figures, member)

static const char *const types[] = {[DRIVE_DISK] = "disk", [DRIVE_FLASH] = "flash", NULL};

static const char *const ahead_ends[] = {[AHEAD_END_NONE] = "none",
                                         [AHEAD_END_TRACK] = "track",
                                         [AHEAD_END_CYLINDER] = "cylinder",
                                         [AHEAD_END_NEXT_TRACK] = "next-track",
                                         NULL};

static const struct setting keys[] = {
    {"drive.name", VALUE_TEXT, FIELD(name), "desktop-7200",
     .meaning = "The drive: desktop-7200, server-15k, laptop-5400, nearline-8t, consumer-2t, "
                "flash, or an INI or DiskSim file. Its settings apply beneath all others."},
    {"drive.bad_sectors", VALUE_TEXT, FIELD(bad_sectors), "",
     .meaning = "Sectors that cannot be read, such as 1000, 5000-5007. With :N after one, as in "
                "1000:2, it is read at the Nth retry."},
    {"drive.type", VALUE_CHOICE, FIELD(type), "disk", .choices = types,
     .meaning = "What the figures below describe."},
    {"drive.capacity", VALUE_BYTES, FIELD(capacity_bytes), "0", 0, MAX_CAPACITY_BYTES,
     .meaning = "What the drive holds."},
    {"drive.rpm", VALUE_COUNT, FIELD(disk.rpm), "0", 0, DISK_MAX_RPM,
     .meaning = "Revolutions a minute."},
    {"drive.heads", VALUE_COUNT, FIELD(disk.heads), "0", 0, DISK_MAX_HEADS,
     .meaning = "Recording surfaces. 0 assumes 4."},
    {"drive.zones", VALUE_COUNT, FIELD(disk.zones), "0", 0, DATASHEET_MAX_ZONES,
     .meaning = "Steps in which the rate falls from outer to inner. 0 assumes 16."},
    {"drive.outer_rate", VALUE_RATE, FIELD(outer_bytes_per_s), "0", 0, MAX_BYTES_PER_S,
     .meaning = "The sustained rate at the lowest addresses."},
    {"drive.inner_rate", VALUE_RATE, FIELD(inner_bytes_per_s), "0", 0, MAX_BYTES_PER_S,
     .meaning = "The sustained rate at the highest addresses. 0 assumes half the outer."},
    {"drive.average_seek", VALUE_TIME, FIELD(disk.seek.average_ns), "0", 0, MAX_MOVE_NS,
     .meaning = "The mean seek between random cylinders, for a read."},
    {"drive.track_seek", VALUE_TIME, FIELD(disk.seek.track_ns), "0", 0, MAX_MOVE_NS,
     .meaning = "A seek to the next cylinder. 0 assumes a sixth of the average."},
    {"drive.settle", VALUE_TIME, FIELD(disk.seek.settle_ns), "0", 0, MAX_MOVE_NS,
     .meaning = "The part of a longer seek that does not depend on its length: the head's coming "
                "to rest on the track. 0 assumes the track seek."},
    {"drive.full_seek", VALUE_TIME, FIELD(disk.seek.full_ns), "0", 0, 2 * MAX_MOVE_NS,
     .meaning = "A seek across all cylinders. 0 assumes twice the average."},
    {"drive.head_switch", VALUE_TIME, FIELD(disk.head_switch_ns), "0", 0, MAX_MOVE_NS,
     .meaning = "Changing to another surface. 0 assumes the track seek."},
    {"drive.write_settle", VALUE_TIME, FIELD(disk.write_settle_ns), "0", 0, MAX_MOVE_NS,
     .meaning = "Added to a seek or a head switch before a write."},
    {"drive.first_switch", VALUE_TIME, FIELD(first_switch_ns), "0", 0, NS_PER_S,
     .meaning =
         "With a DiskSim file: the least that a head switch takes at the start of an access."},
    {"drive.lookahead_end", VALUE_CHOICE, FIELD(ahead_end), "none", .choices = ahead_ends,
     .meaning =
         "With a DiskSim file: lookahead stops at the end of the track or the cylinder. next-track "
         "is as track, but a read that has crossed into its track gets one more."},
    {"drive.read_latency", VALUE_TIME, FIELD(flash.read_ns), "0", 0, NS_PER_S,
     .meaning = "Flash: the time before a read's first sector."},
    {"drive.write_latency", VALUE_TIME, FIELD(flash.write_ns), "0", 0, NS_PER_S,
     .meaning = "Flash: the time before a write's first sector."},
    {"drive.read_rate", VALUE_RATE, FIELD(read_bytes_per_s), "0", 0, 50 * MAX_BYTES_PER_S,
     .meaning = "Flash: how fast it reads after that."},
    {"drive.write_rate", VALUE_RATE, FIELD(write_bytes_per_s), "0", 0, 50 * MAX_BYTES_PER_S,
     .meaning = "Flash: how fast it writes. 0 assumes the read rate."},
};

const struct setting_table drive_settings = SETTING_TABLE(keys);

static struct figures figures_of(const struct settings *settings)
{
    struct figures figures = {0};
    settings_fill(settings, &drive_settings, &figures);
    return figures;
}

static uint64_t given_or(uint64_t given, uint64_t assumed)
{
    return given ? given : assumed;
}

static uint32_t sectors_per_s(uint64_t bytes_per_s)
{
    return given_or(bytes_per_s / SECTOR_BYTES, 1);
}

static bool require(const struct settings *settings, const char *key, uint64_t least,
                    struct error *error)
{
    const struct setting_value *value = settings_find(settings, key);
    if (value->number >= least)
        return true;
    if (!value->origin)
        return error_set(error, "%s: %s is missing; add it under [drive]",
                         settings_find(settings, "drive.name")->text, key);
    char text[UNITS_TEXT_SIZE];
    return settings_refuse(settings, key, NULL, error, "use at least %s",
                           units_format(value->setting->type, least, text));
}

static bool check_seeks(const struct settings *settings, const struct seek_figures *seek,
                        struct error *error)
{
    if (seek->average_ns > seek->full_ns)
        return settings_refuse(settings, "drive.average_seek", "drive.full_seek", error,
                               "the average seek cannot be longer than the full seek");
    if (seek->track_ns > seek->average_ns)
        return settings_refuse(settings, "drive.track_seek", "drive.average_seek", error,
                               "the track seek cannot be longer than the average seek");
    if (seek->settle_ns > seek->average_ns)
        return settings_refuse(settings, "drive.settle", "drive.average_seek", error,
                               "the settle time cannot be longer than the average seek");
    uint32_t least_ns = seek_least_average_ns(most(seek->track_ns, seek->settle_ns), seek->full_ns);
    uint32_t most_ns = seek_most_average_ns(seek->settle_ns, seek->full_ns, SEEK_CUBE_ROOT);
    if (seek->average_ns >= least_ns && seek->average_ns <= most_ns)
        return true;
    return settings_refuse(settings, "drive.average_seek", "drive.full_seek", error,
                           "with these shortest and full seeks, use an average of %.2fms to %.2fms",
                           (double)least_ns / NS_PER_MS, (double)most_ns / NS_PER_MS);
}

/*
 * A short time that is only assumed, or that comes from the drive's file while the user has changed
 * the long seeks, is cut to the most for which a seek curve exists.
 */
static uint32_t fitted_below(const struct settings *settings, const char *key, uint32_t ns,
                             const struct seek_figures *seek)
{
    const struct setting_value *value = settings_find(settings, key);
    bool yields =
        !value->number || (value->layer == LAYER_DRIVE &&
                           most(settings_find(settings, "drive.average_seek")->layer,
                                settings_find(settings, "drive.full_seek")->layer) > LAYER_DRIVE);
    uint64_t most_ns = excess(3 * (uint64_t)seek->average_ns, seek->full_ns) / 2;
    return yields && most_ns ? least(ns, most_ns) : ns;
}

static void assume_seeks(const struct settings *settings, struct seek_figures *seek)
{
    seek->full_ns = given_or(seek->full_ns, 2 * (uint64_t)seek->average_ns);
    seek->track_ns = fitted_below(settings, "drive.track_seek",
                                  given_or(seek->track_ns, seek->average_ns / 6), seek);
    seek->settle_ns =
        fitted_below(settings, "drive.settle", given_or(seek->settle_ns, seek->track_ns), seek);
}

static bool check_tracks(const struct settings *settings, const struct datasheet *sheet,
                         struct error *error)
{
    if (sheet->inner_sectors_per_s > sheet->outer_sectors_per_s)
        return settings_refuse(settings, "drive.inner_rate", "drive.outer_rate", error,
                               "the inner rate cannot be higher than the outer rate");
    uint64_t shortest_track = given_or((uint64_t)sheet->inner_sectors_per_s * 60 / sheet->rpm, 1);
    if (sheet->capacity_sectors / shortest_track > MAX_TRACKS)
        return settings_refuse(settings, "drive.capacity", "drive.outer_rate", error,
                               "that takes over 2^31 tracks; raise the rates");
    return true;
}

bool figures_of_disk(const struct settings *settings, struct datasheet *sheet, struct error *error)
{
    if (!require(settings, "drive.capacity", SECTOR_BYTES, error) ||
        !require(settings, "drive.rpm", DISK_MIN_RPM, error) ||
        !require(settings, "drive.outer_rate", SECTOR_BYTES, error) ||
        !require(settings, "drive.average_seek", 1, error))
        return false;
    struct figures given = figures_of(settings);
    *sheet = given.disk;
    sheet->capacity_sectors = given.capacity_bytes / SECTOR_BYTES;
    sheet->heads = given_or(sheet->heads, 4);
    sheet->zones = given_or(sheet->zones, 16);
    sheet->outer_sectors_per_s = sectors_per_s(given.outer_bytes_per_s);
    sheet->inner_sectors_per_s =
        sectors_per_s(given_or(given.inner_bytes_per_s, given.outer_bytes_per_s / 2));
    assume_seeks(settings, &sheet->seek);
    sheet->head_switch_ns = given_or(sheet->head_switch_ns, sheet->seek.track_ns);
    return check_seeks(settings, &sheet->seek, error) && check_tracks(settings, sheet, error);
}

bool figures_of_flash(const struct settings *settings, struct flash_model *model,
                      struct error *error)
{
    if (!require(settings, "drive.capacity", SECTOR_BYTES, error) ||
        !require(settings, "drive.read_rate", SECTOR_BYTES, error))
        return false;
    struct figures given = figures_of(settings);
    *model = given.flash;
    model->capacity_sectors = given.capacity_bytes / SECTOR_BYTES;
    model->read_sectors_per_s = sectors_per_s(given.read_bytes_per_s);
    model->write_sectors_per_s =
        sectors_per_s(given_or(given.write_bytes_per_s, given.read_bytes_per_s));
    return true;
}

bool figures_are_unset(const struct settings *settings, struct error *error)
{
    for (size_t i = 0; i < drive_settings.count; i++)
        if (settings_find(settings, keys[i].key)->number &&
            keys[i].offset != offsetof(struct figures, first_switch_ns) &&
            keys[i].offset != offsetof(struct figures, ahead_end))
            return settings_refuse(settings, keys[i].key, "drive.name", error,
                                   "a DiskSim file gives the whole drive; change it there");
    return true;
}
