/* Addresses against a plain walk over every physical sector; seek curves; data-sheet drives. */
#include "unit.h"

#include "base/random.h"
#include "disk/datasheet.h"
#include "disk/disk.h"

#define ZONES         3
#define SLIPS         3
#define MAX_SECTORS   8192
#define REVOLUTION_NS 10000000
#define ANGLE_STEPS   64 /* skews are whole multiples of a turn over this */

struct sample {
    struct disk_model model;
    struct disk_zone zones[ZONES];
    uint32_t slips[ZONES][SLIPS];
    struct disk_defect defects[ZONES];
};

struct spot {
    uint32_t cylinder, head, sector;
    double turns; /* where the track's sector 0 is */
};

static uint32_t between(struct random *random, uint32_t least, uint32_t most)
{
    return least + random_below(random, most - least + 1);
}

static uint32_t random_angle(struct random *random)
{
    return random_below(random, ANGLE_STEPS) * (UINT32_MAX / ANGLE_STEPS + 1);
}

static bool is_one_of(uint8_t sparing, uint8_t a, uint8_t b)
{
    return sparing == a || sparing == b;
}

static uint32_t slots_in_group(const struct disk_model *model, const struct disk_zone *zone)
{
    uint32_t cylinder = zone->track_sectors * model->heads;
    if (model->sparing == SPARE_TRACK_END)
        return zone->track_sectors;
    if (model->sparing == SPARE_RANGE_END)
        return cylinder * model->range_cylinders;
    bool by_cylinder = model->sparing >= SPARE_CYLINDER_END && model->sparing < SPARE_DISK_END;
    return by_cylinder ? cylinder : cylinder * zone->cylinders;
}

static void make_zone(struct sample *sample, uint32_t i, struct random *random)
{
    const struct disk_model *model = &sample->model;
    struct disk_zone *zone = &sample->zones[i];
    bool has_spares = !is_one_of(model->sparing, SPARE_NONE, SPARE_DISK_END);
    *zone = (struct disk_zone){
        .first_cylinder = 11 * i,
        .cylinders = 2 * between(random, 3, 5),
        .track_sectors = between(random, 16, 24),
        .first_angle = random_angle(random),
        .track_skew = random_angle(random),
        .cylinder_skew = random_angle(random),
        .reserved_sectors = between(random, 0, 20),
        .spares = has_spares ? SLIPS + 1 : 0,
        .slips = sample->slips[i],
        .slip_count = between(random, 0, SLIPS),
        .defects = &sample->defects[i],
        .defect_count = between(random, 0, 1),
    };
    /* Slips are often side by side, and keep clear of the spares. */
    uint32_t unit = model->sparing == SPARE_TRACKS ? zone->track_sectors : 1;
    uint32_t group = slots_in_group(model, zone), position = between(random, 0, 40) / unit;
    for (uint32_t n = 0; n < SLIPS; n++) {
        while (unit == 1 && (position + zone->spares) % group < 2 * zone->spares)
            position++;
        sample->slips[i][n] = position;
        position += 1 + (random_percent(random, 50) ? between(random, 0, 15) / unit : 0);
    }
    uint32_t slots = zone->cylinders * model->heads * zone->track_sectors;
    sample->defects[i] = (struct disk_defect){between(random, 0, 60) / unit, slots / unit - 1};
}

static void make_sample(struct sample *sample, uint8_t mapping, uint8_t sparing, uint64_t seed)
{
    struct random random = {seed};
    sample->model = (struct disk_model){
        .zones = sample->zones,
        .zone_count = ZONES,
        .heads = between(&random, 2, 4),
        .range_cylinders = 2,
        .mapping = mapping,
        .sparing = sparing,
        .revolution_ns = REVOLUTION_NS,
    };
    for (uint32_t i = 0; i < ZONES; i++)
        make_zone(sample, i, &random);
    disk_model_finish(&sample->model);
}

static uint32_t slips_within(const struct disk_zone *zone, uint32_t from, uint32_t to)
{
    uint32_t count = 0;
    for (uint32_t n = 0; n < zone->slip_count; n++)
        count += zone->slips[n] >= from && zone->slips[n] < to;
    return count;
}

static bool holds_data(const struct disk_model *model, const struct disk_zone *zone, uint32_t slot)
{
    uint8_t sparing = model->sparing;
    uint32_t unit = sparing == SPARE_TRACKS ? zone->track_sectors : 1;
    uint32_t group = slots_in_group(model, zone) / unit, position = slot / unit;
    uint32_t front = position - position % group;
    if (slips_within(zone, position, position + 1))
        return false;
    bool slip_on = is_one_of(sparing, SPARE_CYLINDER_END_SLIP_ON, SPARE_CYLINDER_FRONT_SLIP_ON) ||
                   sparing == SPARE_ZONE_END_SLIP_ON || zone->spares == 0;
    uint32_t unused = zone->spares - (slip_on ? 0 : slips_within(zone, front, front + group));
    if (is_one_of(sparing, SPARE_CYLINDER_FRONT, SPARE_CYLINDER_FRONT_SLIP_ON))
        return position - front >= unused;
    return position - front < group - unused;
}

static struct spot spot_of(const struct disk_model *model, const struct disk_zone *zone,
                           uint32_t slot)
{
    uint32_t unit = model->sparing == SPARE_TRACKS ? zone->track_sectors : 1;
    if (zone->defect_count && zone->defects->bad == slot / unit)
        slot = zone->defects->replacement * unit + slot % unit;
    uint32_t track = slot / zone->track_sectors, c = track / model->heads, h = track % model->heads;
    double turns = (zone->first_angle + ((model->heads - 1.0) * c + h) * zone->track_skew +
                    (double)c * zone->cylinder_skew) /
                   4294967296.0;
    if (model->sparing >= SPARE_CYLINDER_END && model->sparing < SPARE_DISK_END)
        turns += (double)slips_within(zone, 0, slot - slot % slots_in_group(model, zone)) /
                 zone->track_sectors;
    uint32_t parity[] = {0, c % 2, (zone->first_cylinder + c) % 2};
    return (struct spot){zone->first_cylinder + c,
                         parity[model->mapping] ? model->heads - 1 - h : h,
                         slot % zone->track_sectors, turns - (uint32_t)turns};
}

static uint32_t walk_the_drive(const struct disk_model *model, struct spot spots[MAX_SECTORS])
{
    uint32_t count = 0;
    for (const struct disk_zone *zone = model->zones; zone < model->zones + ZONES; zone++) {
        uint32_t slots = zone->cylinders * model->heads * zone->track_sectors, passed = 0;
        for (uint32_t slot = 0; slot < slots; slot++)
            if (holds_data(model, zone, slot) && passed++ >= zone->reserved_sectors)
                spots[count++] = spot_of(model, zone, slot);
    }
    return count;
}

static void check_place(const struct disk_model *model, const struct spot *spots, uint32_t lba)
{
    struct disk_place place;
    disk_locate(model, lba, &place);
    assert_ptr_equal(disk_format_at(model, lba), place.format);
    assert_in_range(place.before, 0, lba);
    assert_in_range(place.after, 1, model->capacity_sectors - lba);
    for (uint32_t near = lba - place.before; near < lba + place.after; near++) {
        assert_int_equal(place.cylinder, spots[near].cylinder);
        assert_int_equal(place.head, spots[near].head);
        assert_int_equal(place.sector + near - lba, spots[near].sector);
    }
    uint32_t expected_ns = spots[lba].turns * REVOLUTION_NS;
    assert_in_range((place.track_phase_ns + REVOLUTION_NS + 2 - expected_ns) % REVOLUTION_NS, 0, 4);
}

static void every_scheme_matches_a_walk_over_the_platters(void **state)
{
    (void)state;
    static struct spot spots[MAX_SECTORS];
    struct sample sample;
    for (int sparing = SPARE_NONE; sparing <= SPARE_ZONE_END_SLIP_ON; sparing++) {
        for (uint64_t seed = 0; seed < 12; seed++) {
            make_sample(&sample, seed % 3, sparing, 100 * seed + sparing);
            assert_int_equal(sample.model.capacity_sectors, walk_the_drive(&sample.model, spots));
            for (uint32_t lba = 0; lba < sample.model.capacity_sectors; lba++)
                check_place(&sample.model, spots, lba);
        }
    }
}

static void a_seek_table_is_interpolated_and_level_at_its_ends(void **state)
{
    (void)state;
    const struct seek_point points[] = {{2, 1000}, {4, 900}, {104, 1900}};
    const struct seek_curve curve = {points, 3};
    const uint32_t expected[][2] = {{0, 0},   {1, 1000},  {2, 1000},   {3, 950},
                                    {4, 900}, {54, 1400}, {104, 1900}, {5000, 1900}};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        assert_int_equal(seek_time_ns(&curve, expected[i][0]), expected[i][1]);
}

static const struct datasheet sheet = {
    .capacity_sectors = 15628053168,
    .rpm = 7200,
    .heads = 10,
    .zones = 32,
    .outer_sectors_per_s = 500000,
    .inner_sectors_per_s = 240000,
    .seek = {.track_ns = 700000, .settle_ns = 1200000, .average_ns = 8500000, .full_ns = 16000000},
    .head_switch_ns = 600000,
    .write_settle_ns = 300000,
};

static void a_data_sheet_drive_seeks_as_the_sheet_says(void **state)
{
    (void)state;
    struct datasheet_model storage;
    const struct disk_model *model = datasheet_build(&storage, &sheet);
    assert_int_equal(seek_time_ns(&model->seek, 1), sheet.seek.track_ns);
    assert_int_equal(seek_time_ns(&model->seek, model->cylinders - 1), sheet.seek.full_ns);
    assert_in_range(seek_time_ns(&model->seek, 10), sheet.seek.settle_ns, 1500000);
    double mean_ns = 0, cylinders = model->cylinders;
    for (uint32_t distance = 1; distance < model->cylinders; distance++)
        mean_ns += 2 * (cylinders - distance) / (cylinders * cylinders) *
                   seek_time_ns(&model->seek, distance);
    assert_in_range(mean_ns, sheet.seek.average_ns - 5000, sheet.seek.average_ns + 5000);
}

/* Points of the Cheetah 15K.5's measured table, from 0.1% of the stroke to 60%. */
static void a_fitted_curve_follows_a_measured_one_at_short_distances(void **state)
{
    (void)state;
    static const struct seek_point measured[] = {{72, 1132600},   {220, 1162600},
                                                 {700, 1503300},  {2000, 1997667},
                                                 {7600, 2731600}, {42000, 4995600}};
    const struct seek_figures figures = {552500, 700000, 3790000, 6913900};
    struct seek_point points[SEEK_FIT_POINTS];
    struct seek_curve curve = seek_fit(points, 72001, &figures, SEEK_CUBE_ROOT);
    for (size_t i = 0; i < sizeof measured / sizeof *measured; i++)
        assert_in_range(seek_time_ns(&curve, measured[i].cylinders), measured[i].ns * 0.88,
                        measured[i].ns * 1.12);
}

static uint64_t sectors_per_s(const struct disk_model *model, uint64_t lba, bool write)
{
    struct disk disk;
    disk_init(&disk, model, NULL);
    struct medium medium = disk_medium(&disk);
    struct medium_job job = {.lba = lba, .sectors = 2000000, .write = write};
    uint64_t begin_ns = medium.ops->access_ns(&disk, 0, lba, write);
    medium.ops->start(&disk, 0, &job);
    return job.sectors * 1000000000ull / (job.wake_ns - begin_ns);
}

static void a_data_sheet_drive_streams_as_the_sheet_says(void **state)
{
    (void)state;
    struct datasheet_model storage;
    const struct disk_model *model = datasheet_build(&storage, &sheet);
    assert_int_equal(model->capacity_sectors, sheet.capacity_sectors);
    for (int write = 0; write <= 1; write++) {
        assert_in_range(sectors_per_s(model, 0, write), 499500, 500500);
        assert_in_range(sectors_per_s(model, sheet.capacity_sectors - 2000000, write), 239760,
                        240240);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scheme_matches_a_walk_over_the_platters),
        cmocka_unit_test(a_seek_table_is_interpolated_and_level_at_its_ends),
        cmocka_unit_test(a_data_sheet_drive_seeks_as_the_sheet_says),
        cmocka_unit_test(a_fitted_curve_follows_a_measured_one_at_short_distances),
        cmocka_unit_test(a_data_sheet_drive_streams_as_the_sheet_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
