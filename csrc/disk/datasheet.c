/* Lays out zones, skews and a seek curve that give a data sheet's capacity, rates and seeks. */
#include "disk/datasheet.h"

#define NS_PER_S      1000000000u
#define NS_PER_MINUTE 60000000000u

/* Skew covers a switch before a write, with a microsecond in hand for rounding. */
static uint32_t skew_ns(const struct datasheet *sheet, uint32_t seek_ns)
{
    uint32_t switch_ns = seek_ns > sheet->head_switch_ns ? seek_ns : sheet->head_switch_ns;
    return switch_ns + sheet->write_settle_ns + 1000;
}

static uint32_t angle_of(const struct disk_model *model, uint64_t ns)
{
    return (ns << 32) / model->revolution_ns;
}

/* The rate falls in even steps. A track holds what passes at that rate in a turn and a switch. */
static uint32_t track_sectors(const struct datasheet *sheet, uint32_t zone, uint64_t track_ns)
{
    int64_t fall = (int64_t)sheet->outer_sectors_per_s - sheet->inner_sectors_per_s;
    uint64_t rate = sheet->outer_sectors_per_s - (zone ? fall * zone / (sheet->zones - 1) : 0);
    uint32_t sectors = (rate * track_ns + NS_PER_S / 2) / NS_PER_S;
    return sectors ? sectors : 1;
}

static void lay_out_zones(struct disk_model *model, const struct datasheet *sheet)
{
    uint64_t track_skew_ns = skew_ns(sheet, 0);
    uint64_t cylinder_skew_ns = skew_ns(sheet, sheet->seek.track_ns);
    uint64_t cylinder_skews_ns = (sheet->heads - 1) * track_skew_ns + cylinder_skew_ns;
    uint64_t track_ns = model->revolution_ns + cylinder_skews_ns / sheet->heads;

    uint64_t one_cylinder_each = (uint64_t)track_sectors(sheet, 0, track_ns) * sheet->heads;
    for (uint32_t i = 1; i < sheet->zones; i++)
        one_cylinder_each += (uint64_t)track_sectors(sheet, i, track_ns) * sheet->heads;
    uint32_t cylinders = (sheet->capacity_sectors + one_cylinder_each - 1) / one_cylinder_each;

    uint32_t track_skew = angle_of(model, track_skew_ns);
    uint32_t cylinder_skew = angle_of(model, cylinder_skew_ns);
    uint32_t zone_skew = cylinders * ((sheet->heads - 1) * track_skew + cylinder_skew);
    for (uint32_t i = 0; i < sheet->zones; i++) {
        model->zones[i] = (struct disk_zone){
            .first_cylinder = i * cylinders,
            .cylinders = cylinders,
            .track_sectors = track_sectors(sheet, i, track_ns),
            .first_angle = i * zone_skew,
            .track_skew = track_skew,
            .cylinder_skew = cylinder_skew,
        };
    }
}

const struct disk_model *datasheet_build(struct datasheet_model *storage,
                                         const struct datasheet *sheet)
{
    struct disk_model *model = &storage->model;
    *model = (struct disk_model){
        .zones = storage->zones,
        .zone_count = sheet->zones,
        .heads = sheet->heads,
        .mapping = MAPPING_SERPENTINE_BY_PARITY,
        .sparing = SPARE_NONE,
        .revolution_ns = (NS_PER_MINUTE + sheet->rpm / 2) / sheet->rpm,
        .head_switch_ns = sheet->head_switch_ns,
        .write_settle_ns = sheet->write_settle_ns,
    };
    lay_out_zones(model, sheet);
    disk_model_finish(model);
    model->capacity_sectors = sheet->capacity_sectors; /* whole cylinders hold a little more */
    model->seek = seek_fit(storage->seeks, model->cylinders, &sheet->seek, SEEK_CUBE_ROOT);
    return model;
}
