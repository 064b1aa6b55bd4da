/* What the firmware learns about the reads that follow a lone one. */
#include "unit.h"

#include <string.h>

#include "base/random.h"
#include "firmware/read/locality.h"

#define REGION_SECTORS (UINT64_C(1) << 22)

static struct locality locality;

/* Lone reads of 8 sectors within one region, each followed by one at `offset` unless that is 0. */
static void teach(uint64_t region, int64_t offset)
{
    struct random random = {region};
    for (int i = 0; i < 2000; i++) {
        uint64_t lba =
            region * REGION_SECTORS + 4096 + random_below(&random, REGION_SECTORS - 8192);
        locality_note(&locality, lba, 8, true);
        if (offset)
            locality_note(&locality, lba + offset, 8, false);
    }
}

static uint32_t reach(uint64_t region, enum side side)
{
    return locality_reach(&locality, region * REGION_SECTORS).sectors[side];
}

static void each_region_learns_its_own_side_and_distance(void **state)
{
    (void)state;
    memset(&locality, 0, sizeof locality);
    assert_int_equal(reach(1, SIDE_AHEAD), UINT32_MAX);
    teach(1, 200);
    teach(2, -100);
    assert_int_equal(reach(1, SIDE_AHEAD), 256);
    assert_int_equal(reach(2, SIDE_BEHIND), 128);
    assert_true(reach(1, SIDE_BEHIND) <= 64 && reach(2, SIDE_AHEAD) <= 64);
}

static void only_a_near_read_is_worth_keeping_others_waiting(void **state)
{
    (void)state;
    memset(&locality, 0, sizeof locality);
    assert_int_equal(locality_reach(&locality, REGION_SECTORS).minimum_sectors, 0);
    teach(1, 100);
    teach(2, 1000);
    assert_int_equal(locality_reach(&locality, REGION_SECTORS).minimum_sectors, 128);
    assert_int_equal(reach(2, SIDE_AHEAD), 1024);
    assert_true(locality_reach(&locality, 2 * REGION_SECTORS).minimum_sectors <= 64);
}

static void it_forgets_when_the_reads_turn_random(void **state)
{
    (void)state;
    memset(&locality, 0, sizeof locality);
    teach(1, 1000);
    assert_int_equal(reach(1, SIDE_AHEAD), 1024);
    teach(1, 0);
    assert_true(reach(1, SIDE_AHEAD) <= 64);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_region_learns_its_own_side_and_distance),
        cmocka_unit_test(only_a_near_read_is_worth_keeping_others_waiting),
        cmocka_unit_test(it_forgets_when_the_reads_turn_random),
    };
    return cmocka_run_group_tests_name("locality", tests, NULL, NULL);
}
