#include "drive/disksim/disksim.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "drive/disksim/disksim_seek.h"

#define MAX_ZONES         4096
#define MAX_TRACK_SECTORS 65535
#define NS_PER_MINUTE     6e10
#define WHOLE_TURN        4294967296.0

static const struct spec_range any_count = {0, UINT32_MAX, true};

static uint32_t whole(struct spec *spec, const struct spec_node *block, const char *key,
                      uint32_t min, uint32_t max)
{
    return spec_number(spec, block, key, (struct spec_range){min, max, true});
}

/* Slips and defects both begin with the position by which they are ordered. */
static int by_position(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static const struct spec_node *optional_list(struct spec *spec, const struct spec_node *block,
                                             const char *key)
{
    return spec_find(block, key) ? spec_get(spec, block, key, SPEC_LIST) : NULL;
}

static void read_slips(struct spec *spec, const struct spec_node *block, struct disk_zone *zone)
{
    const struct spec_node *list = optional_list(spec, block, "slips");
    if (!list || !list->count)
        return;
    uint32_t *slips = must_allocate(list->count, sizeof *slips), count = 0;
    for (const struct spec_node *node = list->first; node; node = node->next)
        slips[count++] = spec_value(spec, node, "slips", any_count);
    qsort(slips, count, sizeof *slips, by_position);
    for (uint32_t i = 0; i < count; i++)
        if (i == 0 || slips[i] != slips[zone->slip_count - 1])
            slips[zone->slip_count++] = slips[i];
    zone->slips = slips;
}

static void read_defects(struct spec *spec, const struct spec_node *block, struct disk_zone *zone)
{
    const struct spec_node *list = optional_list(spec, block, "defects");
    if (!list || !list->count)
        return;
    if (list->count % 2) {
        spec_fail(spec, list, "'defects' takes pairs: a bad position, then its replacement");
        return;
    }
    struct disk_defect *defects = must_allocate(list->count / 2, sizeof *defects);
    for (const struct spec_node *node = list->first; node; node = node->next->next) {
        defects[zone->defect_count].bad = spec_value(spec, node, "defects", any_count);
        defects[zone->defect_count++].replacement =
            spec_value(spec, node->next, "defects", any_count);
    }
    qsort(defects, zone->defect_count, sizeof *defects, by_position);
    zone->defects = defects;
}

static bool skews_in_turns(struct spec *spec, const struct spec_node *block, bool otherwise)
{
    static const char *const units[] = {"sectors", "revolutions", NULL};
    return spec_find(block, "Skew units") ? spec_choice(spec, block, "Skew units", units)
                                          : otherwise;
}

static uint32_t read_angle(struct spec *spec, const struct spec_node *block, const char *key,
                           double units_in_a_turn)
{
    static const struct spec_range range = {0, 16 * MAX_TRACK_SECTORS, false};
    return (uint32_t)llround(spec_optional(spec, block, key, range) / units_in_a_turn * WHOLE_TURN);
}

static void read_zone(struct spec *spec, const struct spec_node *block, bool in_turns,
                      struct disk_zone *zone)
{
    uint32_t last = DISKSIM_MAX_CYLINDERS - 1;
    zone->first_cylinder = whole(spec, block, "First cylinder number", 0, last);
    last = whole(spec, block, "Last cylinder number", zone->first_cylinder, last);
    zone->cylinders = last - zone->first_cylinder + 1;
    zone->track_sectors = whole(spec, block, "Blocks per track", 1, MAX_TRACK_SECTORS);
    zone->reserved_sectors = spec_optional(spec, block, "Empty space at zone front", any_count);
    zone->spares = spec_optional(spec, block, "Number of spares", any_count);

    double turn = skews_in_turns(spec, block, in_turns) ? 1 : zone->track_sectors;
    zone->first_angle = read_angle(spec, block, "Offset of first block", turn);
    zone->track_skew = read_angle(spec, block, "Skew for track switch", turn);
    zone->cylinder_skew = read_angle(spec, block, "Skew for cylinder switch", turn);
    read_slips(spec, block, zone);
    read_defects(spec, block, zone);
}

static void check_zones(struct spec *spec, const struct spec_node *list,
                        const struct disk_model *model)
{
    const struct disk_zone *zone = model->zones;
    uint32_t free_from = 0;
    for (const struct spec_node *node = list->first; node; node = node->next, zone++) {
        if (zone->first_cylinder < free_from)
            spec_fail(spec, spec_find(node, "First cylinder number"),
                      "zones overlap: this one starts at cylinder %u, and the one before ends at "
                      "%u; list them apart and in ascending order",
                      zone->first_cylinder, free_from - 1);
        if (zone->sectors == 0)
            spec_fail(spec, node, "the spares and the empty space leave this zone no sectors");
        free_from = zone->first_cylinder + zone->cylinders;
    }
}

static void read_layout(struct spec *spec, const struct spec_node *layout, struct disk_model *model)
{
    model->mapping =
        whole(spec, layout, "LBN-to-PBN mapping scheme", 0, MAPPING_SERPENTINE_BY_PARITY);
    model->sparing = whole(spec, layout, "Sparing scheme used", 0, SPARE_ZONE_END_SLIP_ON);
    if (model->sparing == SPARE_RANGE_END)
        model->range_cylinders =
            whole(spec, layout, "Rangesize for sparing", 1, DISKSIM_MAX_CYLINDERS);
    bool in_turns = skews_in_turns(spec, layout, false);

    const struct spec_node *list = spec_get(spec, layout, "Zones", SPEC_LIST);
    if (list->count == 0 || list->count > MAX_ZONES) {
        spec_fail(spec, list, "'Zones' takes 1 to %d zones", MAX_ZONES);
        return;
    }
    model->zones = must_allocate(list->count, sizeof *model->zones);
    for (const struct spec_node *node = list->first; node; node = node->next) {
        if (spec_has_type(node, "dm_layout_g1_zone"))
            read_zone(spec, node, in_turns, &model->zones[model->zone_count++]);
        else
            spec_fail(spec, node, "expected dm_layout_g1_zone { ... }");
    }
    if (spec->failed)
        return;
    disk_model_finish(model);
    check_zones(spec, list, model);
}

static int32_t read_ns(struct spec *spec, const struct spec_node *block, const char *key,
                       double least_ms)
{
    struct spec_range range = {least_ms, DISKSIM_MAX_MS, false};
    return lround(spec_number(spec, block, key, range) * NS_PER_MS);
}

static void read_model(struct spec *spec, const struct spec_node *disk, struct disk_model *model)
{
    static const char *const access_types[] = {"trackSwitchPlusRotation", "averageRotation", NULL};
    static const struct spec_range speeds = {DISK_MIN_RPM, DISK_MAX_RPM, false};
    const struct spec_node *mechanics =
        spec_get_block(spec, disk, "Mechanical Model", "dm_mech_g1");
    /* The true rotation is known here, so a file that asks for its average is told so. */
    if (spec_choice(spec, mechanics, "Access time type", access_types))
        spec_find(mechanics, "Access time type")->used = false;
    model->revolution_ns =
        lround(NS_PER_MINUTE / spec_number(spec, mechanics, "Rotation speed (in rpms)", speeds));
    model->head_switch_ns = read_ns(spec, mechanics, "Head switch time", 0);
    model->write_settle_ns = read_ns(spec, mechanics, "Add. write settling delay", -DISKSIM_MAX_MS);
    model->heads = whole(spec, disk, "Number of data surfaces", 1, DISK_MAX_HEADS);
    read_layout(spec, spec_get_block(spec, disk, "Layout Model", "dm_layout_g1"), model);
    if (!spec->failed)
        model->seek = disksim_seek_read(spec, mechanics, model->cylinders);
}

static const struct spec_node *first_of_type(const struct spec *spec, const char *type)
{
    const struct spec_node *node = spec->nodes->first;
    while (node && !spec_has_type(node, type))
        node = node->next;
    return node;
}

bool disksim_read(struct disksim *disksim, struct text *text, struct error *error)
{
    static const struct spec_range flag = {0, 1, true};
    *disksim = (struct disksim){0};
    struct spec *spec = &disksim->spec;
    if (!spec_read(spec, text, error))
        return false;
    if ((disksim->drive = first_of_type(spec, "disksim_disk"))) {
        read_model(spec, spec_get_block(spec, disksim->drive, "Model", "dm_disk"), &disksim->model);
        disksim->model.stops_in_sector =
            spec_optional(spec, disksim->drive, "Stop prefetch in sector", flag);
    } else if ((disksim->drive = first_of_type(spec, "dm_disk"))) {
        read_model(spec, disksim->drive, &disksim->model);
    } else {
        spec_fail(spec, spec->nodes, "expected disksim_disk NAME { ... } or dm_disk NAME { ... }");
    }
    return !spec->failed;
}

void disksim_free(struct disksim *disksim)
{
    struct disk_model *model = &disksim->model;
    for (uint32_t i = 0; i < model->zone_count; i++) {
        free((void *)model->zones[i].slips);
        free((void *)model->zones[i].defects);
    }
    free(model->zones);
    free((void *)model->seek.points);
    spec_free(&disksim->spec);
}
