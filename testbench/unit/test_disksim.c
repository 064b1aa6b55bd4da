/* DiskSim's model files: what they say of the drive, and what is said of their faults. */
#include "unit.h"

#include <stdio.h>
#include <string.h>

#include "drive/disksim/disksim.h"
#include "drive/drive.h"

#define ZONE(first, more)                                                                          \
    "dm_layout_g1_zone { First cylinder number = " #first ", Last cylinder number = 999,"          \
    " Blocks per track = 100, " more "}\n"
#define PLAIN_ZONE    ZONE(0, "")
#define CONSTANT      "constant, Constant seek time = 3"
#define THREE         ", Single cylinder seek time = 1, Average seek time = 8, Full strobe seek time = 16"
#define EQUATION(one) ", HPL seek equation values = [ 400, 3, 0.25, 6, 0.005, " #one " ]"

static bool read_text(struct disksim *disksim, const char *content, struct error *error)
{
    struct text *text = text_open_memory("x.model", content, strlen(content), error);
    bool ok = disksim_read(disksim, text, error);
    text_close(text);
    return ok;
}

/* The seeks are on line 3, and the zones from line 5 on. */
static bool read_model(struct disksim *disksim, const char *seeks, const char *zones,
                       struct error *error)
{
    char content[2000];
    snprintf(content, sizeof content,
             "dm_disk X { Number of data surfaces = 2, Mechanical Model = dm_mech_g1 {\n"
             "  Access time type = trackSwitchPlusRotation, Rotation speed (in rpms) = 6000,\n"
             "  Head switch time = 0.5, Add. write settling delay = -0.25, Seek type = %s },\n"
             "  Layout Model = dm_layout_g1 { LBN-to-PBN mapping scheme = 1, "
             "Sparing scheme used = 9, Zones = [\n%s ] } }",
             seeks, zones);
    return read_text(disksim, content, error);
}

static void every_seek_type_gives_its_curve(void **state)
{
    (void)state;
    static const struct {
        const char *seeks;
        uint32_t cylinders, us;
    } cases[] = {
        {CONSTANT, 1, 3000},
        {CONSTANT, 999, 3000},
        {"linear" THREE, 167, 4500},
        {"linear" THREE, 666, 12000},
        {"curve" THREE, 1, 1000},
        {"curve" THREE, 999, 16000},
        {"hpl" EQUATION(-1), 1, 3250},
        {"hpl" EQUATION(2.5), 1, 2500},
        {"hpl" EQUATION(-1), 225, 6750},
        {"hpl" EQUATION(-1), 399, 7994},
        {"hpl" EQUATION(-1), 800, 10000},
        {"hplplus10, First ten seek times = [1,2,3,4,5,6,7,8,9,1.5]" EQUATION(-1), 10, 1500},
        {"hplplus10, First ten seek times = [1,2,3,4,5,6,7,8,9,1.5]" EQUATION(-1), 11, 3829},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct disksim disksim;
        struct error error;
        assert_true(read_model(&disksim, cases[i].seeks, PLAIN_ZONE, &error));
        assert_int_equal((seek_time_ns(&disksim.model.seek, cases[i].cylinders) + 500) / 1000,
                         cases[i].us);
        disksim_free(&disksim);
    }
}

static void a_zone_is_read_whole(void **state)
{
    (void)state;
    static const char *const zones[] = {
        ZONE(0,
             "Offset of first block = 25, Skew for track switch = 12.5, Number of spares = 9,"
             "Empty space at zone front = 3, slips = [20, 5], defects = [70, 199999, 50, 199998]"),
        ZONE(0, "SKEW UNITS = revolutions\n offset of \xc2\xa0 first block=0.25 # a comment, }\n"
                "Skew for track switch = 1.25e-1, Number of spares = 9, slips = [5,5,20,],"
                "Empty space at zone front = 3, defects = [50, 199998, 70, 199999],"),
    };
    for (size_t i = 0; i < sizeof zones / sizeof *zones; i++) {
        struct disksim disksim;
        struct error error;
        assert_true(read_model(&disksim, CONSTANT, zones[i], &error));
        assert_int_equal(disksim.model.capacity_sectors, 200000 - 9 - 3);
        assert_int_equal(disksim.model.write_settle_ns, -250000);
        struct disk_place place;
        disk_locate(&disksim.model, 100, &place);
        assert_int_equal(place.sector, 5);
        assert_int_equal(place.track_phase_ns, 3750000);
        disk_locate(&disksim.model, 45, &place);
        assert_int_equal(place.cylinder * 1000 + place.head * 100 + place.sector, 999098);
        disksim_free(&disksim);
    }
}

static void slips_and_replacements_cannot_leave_their_zone(void **state)
{
    (void)state;
    struct disksim disksim;
    struct error error;
    struct disk_place last, replaced;
    assert_true(
        read_model(&disksim, CONSTANT, ZONE(0, "slips = [7], defects = [3, 999999]"), &error));
    disk_locate(&disksim.model, disksim.model.capacity_sectors - 1, &last);
    disk_locate(&disksim.model, 3, &replaced);
    assert_int_equal(last.cylinder, 999);
    assert_int_equal(replaced.cylinder, 999);
    disksim_free(&disksim);
}

static void assert_refused(struct disksim *disksim, bool ok, const struct error *error,
                           const char *message)
{
    assert_false(ok);
    if (!strstr(error->text, message))
        fail_msg("'%s' lacks '%s'", error->text, message);
    disksim_free(disksim);
}

static void a_bad_value_is_refused_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {CONSTANT, PLAIN_ZONE ZONE(999, ""), "x.model:6: zones overlap"},
        {CONSTANT, ZONE(1000, ""), "x.model:5: 'Last cylinder number' takes a whole number from"},
        {CONSTANT, ZONE(0, "Number of spares = 200000"), "x.model:5: the spares"},
        {CONSTANT, ZONE(0, "Number of spares = 1.5"), "x.model:5: 'Number of spares' takes a wh"},
        {CONSTANT, ZONE(0, "defects = [1]"), "x.model:5: 'defects' takes pairs"},
        {CONSTANT, ZONE(0, "slips = 4"), "x.model:5: 'slips' takes a [list]"},
        {CONSTANT, ZONE(0, "slips = [[4]]"), "x.model:5: 'slips' takes a whole number"},
        {CONSTANT, ZONE(0, "\nBlocks per track = 7"), "x.model:6: 'Blocks per track' is already"},
        {CONSTANT, "dm_layout_g1_zone {}", "x.model:5: this block lacks 'First cylinder number'"},
        {CONSTANT, "7", "x.model:5: expected dm_layout_g1_zone"},
        {CONSTANT, "", "x.model:4: 'Zones' takes 1 to"},
        {CONSTANT ",5", PLAIN_ZONE, "x.model:3: expected Key = value (write decimals with a point"},
        {"constant, Constant seek time = nan", PLAIN_ZONE, "x.model:3: 'Constant seek time' takes"},
        {"quick", PLAIN_ZONE, "x.model:3: 'Seek type' takes one of constant, linear"},
        {"hpl, HPL seek equation values = [1]", PLAIN_ZONE, "takes 6 numbers, not 1"},
        {"extracted, Full seek curve = none.seek", PLAIN_ZONE, "x.model:3: cannot read none.seek"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct disksim disksim;
        struct error error;
        assert_refused(&disksim, read_model(&disksim, cases[i][0], cases[i][1], &error), &error,
                       cases[i][2]);
    }
}

/* Node 0 goes in over three cylinders on head 0 and back on head 1. The root repeats it. */
#define PATTERNS "TP = [0, 9, 10],\n"
#define BAND     "[0,0,0, 10,1,0.125, 30,3, TRACK,0,0,  30,2,0.5, 10,1,0.125, 30,-3, TRACK,0,1]"
#define NODES    "IDX = [" BAND ",\n[0,5,0, 60,3,0.25, 180,9, IDX,0]]"

/* The layout begins on line 2. */
static bool read_map(struct disksim *disksim, const char *layout, struct error *error)
{
    char content[2000];
    snprintf(content, sizeof content,
             "dm_disk X { Number of data surfaces = 2, Block count = 170, Mechanical Model = "
             "dm_mech_g1 { Access time type = trackSwitchPlusRotation, Head switch time = 0.5, "
             "Rotation speed (in rpms) = 6000, Add. write settling delay = 0, Seek type = " CONSTANT
             "}, Layout Model = dm_layout_g4 {\n%s } }",
             layout);
    return read_text(disksim, content, error);
}

static void a_map_repeats_reverses_slips_and_remaps(void **state)
{
    (void)state;
    static const struct {
        uint32_t lba, cylinder, head, sector, phase_us, before, after;
    } cases[] = {
        {13, 6, 0, 3, 1250, 3, 7},   /* a repeated track */
        {45, 6, 1, 5, 6250, 5, 5},   /* on the way back */
        {62, 8, 0, 2, 2500, 2, 2},   /* a repeated node, just before two slipped slots */
        {64, 8, 0, 6, 2500, 0, 4},   /* just after them */
        {68, 9, 0, 1, 3750, 0, 9},   /* the second slip's position counts the first */
        {99, 9, 1, 2, 8750, 2, 1},   /* just before the remap */
        {101, 40, 1, 8, 0, 1, 1},    /* within it */
        {169, 11, 1, 2, 2500, 2, 1}, /* the last that the block count allows */
    };
    struct disksim disksim;
    struct error error;
    assert_true(read_map(
        &disksim, PATTERNS NODES ", Slips = [64,2, 70,1], Remaps = [100,2, 40,1,7, 20]", &error));
    assert_int_equal(disksim.model.capacity_sectors, 170);
    assert_int_equal(disksim.model.cylinders, 41);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct disk_place place;
        disk_locate(&disksim.model, cases[i].lba, &place);
        assert_int_equal(place.cylinder, cases[i].cylinder);
        assert_int_equal(place.head, cases[i].head);
        assert_int_equal(place.sector, cases[i].sector);
        assert_int_equal(place.track_phase_ns, 1000 * cases[i].phase_us);
        assert_int_equal(place.before, cases[i].before);
        assert_int_equal(place.after, cases[i].after);
    }
    disksim_free(&disksim);
}

static void a_map_that_cannot_place_every_sector_is_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"TP = [0, 9], " NODES, "x.model:2: the list ends before this entry's sectors a track"},
        {"TP = [0, 9, 9], " NODES, "'sectors a track' takes a whole number from 10"},
        {"TP = [0, 4, 10], " NODES, "starts at block 30 of its node, but those before it end at 5"},
        {"TP = [], " NODES, "TP has no pattern 0"},
        {PATTERNS "IDX = []", "x.model:3: 'IDX' takes at least one node"},
        {PATTERNS "IDX = [7]", "each node of 'IDX' is a [list]"},
        {PATTERNS "IDX = [[0,0,0, 10,1,0, 30,3, IDX,0]]", "IDX 0 is not listed before this node"},
        {PATTERNS "IDX = [[0,0,0, 10,1,0, 30,3, ZONE,0]]", "'kind' takes one of TRACK, IDX"},
        {PATTERNS "IDX = [[0,0,0, 10,1,0, 30,3, TRACK,0,2]]", "'head' takes a whole number"},
        {PATTERNS "IDX = [[0,0,0, 0,1,0, 30,3, TRACK,0,0]]", "'length' takes a whole number"},
        {PATTERNS "IDX = [[0,1,0, 10,1,0, 30,-3, TRACK,0,0]]", "the cylinders run from -1 to 1"},
        {PATTERNS "IDX = [[0,0,0, 10,1,0, 1e12,3, TRACK,0,0]]", "runs over more than 16777216"},
        {PATTERNS NODES ", Slips = [9,1, 3,1]", "x.model:4: 'slipped block' takes a whole number"},
        {PATTERNS NODES ", Slips = [0,180]", "the slips leave the drive no sectors"},
        {PATTERNS NODES ", Remaps = [6,1,0,0,0,9, 5,2,0,0,1,9]", "block 6 is remapped twice"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct disksim disksim;
        struct error error;
        assert_refused(&disksim, read_map(&disksim, cases[i][0], &error), &error, cases[i][1]);
    }
}

static void bad_syntax_is_refused_with_its_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "x.model:1: expected disksim_disk NAME"},
        {"\ndm_disk X {\nA = [1,\n", "x.model:3: this is never closed with ]"},
        {"dm_disk X {\nA =", "x.model:2: the file ends before this value"},
        {"dm_disk X {\nA = }", "x.model:2: expected a value, not '}'"},
        {"dm_disk X { }\n}", "x.model:2: expected a value, not '}'"},
        {"[[[[[[[[[[[[[[[[[", "x.model:1: blocks and lists may nest at most 16 deep"},
        {"dm_disk X {\n\033[31mA = 1 }", "x.model:2: a terminal's colour code"},
        {"source .", "x.model:1: . is not a plain file"},
        {"disksim_disk X { Model = dm_disk Y {\nMechanical Model = dm_mech_g9 {} } }",
         "x.model:2: 'Mechanical Model' is a dm_mech_g9; only dm_mech_g1 can be read"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct disksim disksim;
        struct error error;
        assert_refused(&disksim, read_text(&disksim, cases[i][0], &error), &error, cases[i][1]);
    }
}

static void a_drive_lists_every_file_that_it_reads(void **state)
{
    (void)state;
    struct text_list files = drive_input_files("docs/examples/small.diskspecs");
    assert_int_equal(files.count, 3);
    assert_string_equal(files.items[0], "docs/examples/small.diskspecs");
    assert_string_equal(files.items[1], "docs/examples/small.model");
    assert_string_equal(files.items[2], "docs/examples/small.seek");
    text_list_free(&files);

    files = drive_input_files("flash");
    assert_int_equal(files.count, 1);
    assert_non_null(strstr(files.items[0], "drives/flash.ini"));
    text_list_free(&files);

    files = drive_input_files("no such drive");
    assert_int_equal(files.count, 0);
    text_list_free(&files);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_seek_type_gives_its_curve),
        cmocka_unit_test(a_zone_is_read_whole),
        cmocka_unit_test(slips_and_replacements_cannot_leave_their_zone),
        cmocka_unit_test(a_bad_value_is_refused_with_its_line),
        cmocka_unit_test(a_map_repeats_reverses_slips_and_remaps),
        cmocka_unit_test(a_map_that_cannot_place_every_sector_is_refused),
        cmocka_unit_test(bad_syntax_is_refused_with_its_line),
        cmocka_unit_test(a_drive_lists_every_file_that_it_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
