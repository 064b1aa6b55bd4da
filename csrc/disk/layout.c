/* From a logical address to a place on the platters, under every mapping and sparing scheme. */
#include <stddef.h>

#include "disk/model.h"
#include "disk/track_map.h"

/* A slot, and how many slots on either side of it hold the neighbouring sectors. */
struct run {
    uint64_t slot;
    uint64_t before, after; /* `after` counts the slot itself */
};

static void narrow(struct run *run, uint64_t before, uint64_t after)
{
    if (before < run->before)
        run->before = before;
    if (after < run->after)
        run->after = after;
}

static bool slips_on(uint8_t sparing)
{
    return sparing == SPARE_CYLINDER_END_SLIP_ON || sparing == SPARE_CYLINDER_FRONT_SLIP_ON ||
           sparing == SPARE_ZONE_END_SLIP_ON || sparing == SPARE_DISK_END || sparing == SPARE_NONE;
}

static uint64_t group_slots(const struct disk_model *model, const struct disk_zone *zone)
{
    uint64_t cylinder_slots = (uint64_t)zone->track_sectors * model->heads;
    switch (model->sparing) {
    case SPARE_TRACK_END:
        return zone->track_sectors;
    case SPARE_CYLINDER_END:
    case SPARE_CYLINDER_END_SLIP_ON:
    case SPARE_CYLINDER_FRONT:
    case SPARE_CYLINDER_FRONT_SLIP_ON:
        return cylinder_slots;
    case SPARE_RANGE_END:
        return cylinder_slots * model->range_cylinders;
    default:
        return 0;
    }
}

static uint64_t data_sectors(const struct disk_model *model, const struct disk_zone *zone)
{
    uint64_t slots = (uint64_t)zone->cylinders * model->heads * zone->track_sectors;
    uint64_t lost = zone->reserved_sectors + (slips_on(model->sparing) ? zone->slip_count : 0);
    if (zone->group_slots) {
        if (zone->spares >= zone->group_slots)
            return 0;
        lost += slots / zone->group_slots * zone->spares;
    } else if (model->sparing == SPARE_TRACKS) {
        lost += (uint64_t)zone->spares * zone->track_sectors;
    } else if (model->sparing == SPARE_ZONE_END || model->sparing == SPARE_ZONE_END_SLIP_ON) {
        lost += zone->spares;
    }
    return slots > lost ? slots - lost : 0;
}

struct track_format track_format_of(uint32_t sectors, uint32_t revolution_ns)
{
    return (struct track_format){
        .sector_q16 = ((uint64_t)revolution_ns << 16) / sectors,
        .sectors_per_ns_q32 = ((uint64_t)sectors << 32) / revolution_ns,
        .sectors = sectors,
    };
}

void disk_model_finish(struct disk_model *model)
{
    model->capacity_sectors = 0;
    for (uint32_t i = 0; i < model->zone_count; i++) {
        struct disk_zone *zone = &model->zones[i];
        zone->group_slots = group_slots(model, zone);
        zone->format = track_format_of(zone->track_sectors, model->revolution_ns);
        zone->uniform = !zone->slip_count && !zone->defect_count && !zone->group_slots;
        zone->first_lba = model->capacity_sectors;
        zone->sectors = data_sectors(model, zone);
        model->capacity_sectors += zone->sectors;
        if (zone->first_cylinder + zone->cylinders > model->cylinders)
            model->cylinders = zone->first_cylinder + zone->cylinders;
    }
}

static const struct disk_zone *zone_of(const struct disk_model *model, uint64_t lba)
{
    const struct disk_zone *zone = model->zones;
    for (size_t count = model->zone_count, half; (half = count / 2); count -= half)
        zone = zone[half].first_lba <= lba ? zone + half : zone;
    return zone;
}

static uint32_t slips_below(const struct disk_zone *zone, uint64_t slot)
{
    if (!zone->slip_count)
        return 0;
    const uint32_t *slip = zone->slips;
    for (size_t count = zone->slip_count, half; (half = count / 2); count -= half)
        slip = slip[half] < slot ? slip + half : slip;
    return (uint32_t)(slip - zone->slips) + (*slip < slot);
}

static void stop_at_slips(const struct disk_zone *zone, uint32_t next_slip, struct run *run)
{
    narrow(run, next_slip > 0 ? run->slot - zone->slips[next_slip - 1] - 1 : UINT64_MAX,
           next_slip < zone->slip_count ? zone->slips[next_slip] - run->slot : UINT64_MAX);
}

/* Every slip from this one up to the run pushes it along by one. */
static void push_past_slips(const struct disk_zone *zone, uint32_t slip, struct run *run)
{
    for (; slip < zone->slip_count && zone->slips[slip] <= run->slot; slip++)
        run->slot++;
    stop_at_slips(zone, slip, run);
}

/* A whole zone may have many slips, so most are counted by a search. */
static void push_past_all_slips(const struct disk_zone *zone, struct run *run)
{
    uint32_t below = slips_below(zone, run->slot);
    run->slot += below;
    push_past_slips(zone, below, run);
}

/* A group's slips use up its own spares, so that each group holds the same sectors regardless. */
static void place_in_group(const struct disk_zone *zone, bool spares_first, struct run *run)
{
    uint64_t group_sectors = zone->group_slots - zone->spares;
    uint64_t front = run->slot / group_sectors * zone->group_slots;
    uint64_t within = run->slot % group_sectors;
    uint32_t first_slip = slips_below(zone, front);
    narrow(run, within, group_sectors - within);
    run->slot = front + within;
    if (spares_first) {
        uint32_t used = slips_below(zone, front + zone->group_slots) - first_slip;
        run->slot += used < zone->spares ? zone->spares - used : 0;
    }
    push_past_slips(zone, first_slip, run);
}

/* Slips push sectors on from one group into the next, around the spares. */
static void place_across_groups(const struct disk_zone *zone, bool spares_first, struct run *run)
{
    uint64_t group_sectors = zone->group_slots - zone->spares;
    uint64_t index = run->slot, within;
    uint32_t slips = 0, counted;
    do {
        counted = slips;
        within = (index + slips) % group_sectors;
        run->slot = (index + slips) / group_sectors * zone->group_slots + within +
                    (spares_first ? zone->spares : 0);
        slips = slips_below(zone, run->slot + 1);
    } while (slips != counted);
    narrow(run, within, group_sectors - within);
    stop_at_slips(zone, slips, run);
}

static void replace_defect(const struct disk_zone *zone, struct run *run)
{
    uint32_t low = 0, high = zone->defect_count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (zone->defects[middle].bad < run->slot)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < zone->defect_count && zone->defects[low].bad == run->slot) {
        run->slot = zone->defects[low].replacement;
        narrow(run, 0, 1);
        return;
    }
    narrow(run, low > 0 ? run->slot - zone->defects[low - 1].bad - 1 : UINT64_MAX,
           low < zone->defect_count ? zone->defects[low].bad - run->slot : UINT64_MAX);
}

/* Moves a run from where it would be on a perfect drive with no spares to where it is. */
static void apply_sparing(uint8_t sparing, const struct disk_zone *zone, struct run *run)
{
    if (sparing == SPARE_TRACKS) {
        struct run track = {.slot = run->slot / zone->track_sectors};
        push_past_all_slips(zone, &track);
        replace_defect(zone, &track);
        run->slot = track.slot * zone->track_sectors + run->slot % zone->track_sectors;
        return;
    }
    bool spares_first = sparing == SPARE_CYLINDER_FRONT || sparing == SPARE_CYLINDER_FRONT_SLIP_ON;
    if (zone->group_slots && slips_on(sparing))
        place_across_groups(zone, spares_first, run);
    else if (zone->group_slots)
        place_in_group(zone, spares_first, run);
    else if (zone->slip_count)
        push_past_all_slips(zone, run);
    if (zone->defect_count)
        replace_defect(zone, run);
}

/* The angle of sector 0 on the `index`th track of the zone's `cylinder`th cylinder. */
static uint32_t track_angle(const struct disk_model *model, const struct disk_zone *zone,
                            uint32_t cylinder, uint32_t index, uint64_t slot)
{
    uint32_t angle = zone->first_angle + cylinder * zone->cylinder_skew +
                     ((model->heads - 1) * cylinder + index) * zone->track_skew;
    if (!zone->group_slots || model->sparing == SPARE_RANGE_END)
        return angle;
    /* With spares on each track or cylinder, the slips of earlier ones add to the skew. */
    uint64_t slips = slips_below(zone, slot - slot % zone->group_slots);
    return angle + (uint32_t)((slips << 32) / zone->track_sectors);
}

static bool heads_descend(uint8_t mapping, const struct disk_zone *zone, uint32_t cylinder)
{
    if (mapping == MAPPING_SERPENTINE_BY_PARITY)
        cylinder += zone->first_cylinder;
    return mapping != MAPPING_ASCENDING && cylinder % 2;
}

void disk_locate(const struct disk_model *model, uint64_t lba, struct disk_place *place)
{
    if (model->map) {
        track_map_locate(model, lba, place);
        return;
    }
    const struct disk_zone *zone = zone_of(model, lba);
    uint64_t offset = lba - zone->first_lba;
    struct run run = {offset + zone->reserved_sectors, offset, zone->sectors - offset};
    if (!zone->uniform)
        apply_sparing(model->sparing, zone, &run);

    /* Few zones are so large as to need the 64-bit division, which is slow on the soft CPU. */
    uint32_t track =
        run.slot >> 32 ? run.slot / zone->track_sectors : (uint32_t)run.slot / zone->track_sectors;
    uint32_t sector = (uint32_t)run.slot - track * zone->track_sectors;
    uint32_t cylinder = track / model->heads, index = track - cylinder * model->heads;
    if (cylinder >= zone->cylinders)
        cylinder = zone->cylinders - 1; /* for a file with more slips than spares */
    uint64_t angle = track_angle(model, zone, cylinder, index, run.slot);
    narrow(&run, sector, zone->track_sectors - sector);

    place->zone = zone;
    place->format = &zone->format;
    place->track_in_cylinder = index;
    place->cylinder = zone->first_cylinder + cylinder;
    place->head = heads_descend(model->mapping, zone, cylinder) ? model->heads - 1 - index : index;
    place->track_phase_ns = angle * model->revolution_ns >> 32;
    place->sector = sector;
    place->before = run.before;
    place->after = run.after;
}

const struct track_format *disk_format_at(const struct disk_model *model, uint64_t lba)
{
    if (!model->map)
        return &zone_of(model, lba)->format;
    struct disk_place place;
    track_map_locate(model, lba, &place);
    return place.format;
}
