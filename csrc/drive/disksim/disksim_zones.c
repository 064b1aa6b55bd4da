/* Reads a dm_layout_g1 block: zones of equal tracks, with their spares, slips and defects. */
#include <stdlib.h>

#include "base/memory.h"
#include "drive/disksim/disksim_layout.h"
#include "drive/disksim/disksim_seek.h"

#define MAX_ZONES 4096

static const struct spec_range any_count = {0, UINT32_MAX, true};

/* Slips and defects both begin with the position by which they are ordered. */
static int by_position(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static void read_slips(struct spec *spec, const struct spec_node *block, struct disk_zone *zone)
{
    const struct spec_node *list = spec_optional_list(spec, block, "slips");
    if (!list->count)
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
    const struct spec_node *list = spec_optional_list(spec, block, "defects");
    if (!list->count)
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
    static const struct spec_range range = {0, 16 * DISKSIM_MAX_TRACK_SECTORS, false};
    return disksim_angle(spec_optional(spec, block, key, range) / units_in_a_turn);
}

static void read_zone(struct spec *spec, const struct spec_node *block, bool in_turns,
                      struct disk_zone *zone)
{
    uint32_t last = DISKSIM_MAX_CYLINDERS - 1;
    zone->first_cylinder = spec_whole(spec, block, "First cylinder number", 0, last);
    last = spec_whole(spec, block, "Last cylinder number", zone->first_cylinder, last);
    zone->cylinders = last - zone->first_cylinder + 1;
    zone->track_sectors = spec_whole(spec, block, "Blocks per track", 1, DISKSIM_MAX_TRACK_SECTORS);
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

void disksim_zones_read(struct spec *spec, const struct spec_node *layout, struct disk_model *model)
{
    model->mapping =
        spec_whole(spec, layout, "LBN-to-PBN mapping scheme", 0, MAPPING_SERPENTINE_BY_PARITY);
    model->sparing = spec_whole(spec, layout, "Sparing scheme used", 0, SPARE_ZONE_END_SLIP_ON);
    if (model->sparing == SPARE_RANGE_END)
        model->range_cylinders =
            spec_whole(spec, layout, "Rangesize for sparing", 1, DISKSIM_MAX_CYLINDERS);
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

void disksim_zones_free(struct disk_model *model)
{
    for (uint32_t i = 0; i < model->zone_count; i++) {
        free((void *)model->zones[i].slips);
        free((void *)model->zones[i].defects);
    }
    free(model->zones);
}
