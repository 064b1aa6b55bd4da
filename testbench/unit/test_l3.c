/* L3's rules, each alone. */
#include "device/tiers/l3.h"
#include "interface/command.h"
#include "unit.h"

#define BLOCK_SECTORS 16
#define SLOTS         100
#define PAGES         64

static int open_l3(void **state)
{
    struct l3_config config = {true, SLOTS * BLOCK_SECTORS * SECTOR_BYTES, 16 * BLOCK_SECTORS, 10};
    *state = l3_new(&config, BLOCK_SECTORS, PAGES);
    return 0;
}

static int close_l3(void **state)
{
    l3_free(*state);
    return 0;
}

static void use(struct l3 *l3, uint64_t first, unsigned blocks, enum l3_use how)
{
    for (uint64_t block = first; block < first + blocks; block++)
        l3_note_use(l3, block, block % PAGES, how);
}

/* Returns how many of them were admitted. */
static unsigned evict(struct l3 *l3, uint64_t first, unsigned blocks)
{
    unsigned admitted = 0;
    uint32_t page;
    for (uint64_t block = first; block < first + blocks; block++)
        admitted += l3_offer(l3, block, true, &page) != NO_INDEX;
    return admitted;
}

static void log_strangers(struct l3 *l3, uint64_t first, unsigned count)
{
    for (uint64_t block = first; count-- > 0; block += 2) {
        use(l3, block, 1, L3_USE_DATA);
        assert_int_equal(evict(l3, block, 1), 1);
    }
}

static void a_block_with_no_neighbour_is_admitted(void **state)
{
    use(*state, 0, 20, L3_USE_DATA);
    use(*state, 21, 1, L3_USE_DATA);
    use(*state, 23, 20, L3_USE_DATA);
    assert_int_equal(evict(*state, 0, 22), 1);
    assert_int_not_equal(l3_find(*state, 21), NO_INDEX);
}

static void a_run_of_15_is_admitted_and_one_of_16_is_not(void **state)
{
    use(*state, 100, 15, L3_USE_DATA);
    assert_int_equal(evict(*state, 100, 15), 15);
    use(*state, 200, 16, L3_USE_DATA);
    assert_int_equal(evict(*state, 208, 8) + evict(*state, 200, 8), 0);
    assert_int_equal(l3_counters(*state)->refused_runs, 16);
}

static void metadata_is_admitted_even_from_a_run(void **state)
{
    use(*state, 100, 40, L3_USE_METADATA);
    assert_int_equal(evict(*state, 100, 40), 40);
}

static void what_was_only_prefetched_or_is_only_part_is_refused(void **state)
{
    assert_int_equal(evict(*state, 7, 1), 0);
    use(*state, 9, 1, L3_USE_DATA);
    uint32_t page;
    assert_int_equal(l3_offer(*state, 9, false, &page), NO_INDEX);
}

static void a_background_jobs_block_is_refused(void **state)
{
    use(*state, 7, 1, L3_USE_BYPASS);
    assert_int_equal(evict(*state, 7, 1), 0);
}

static void the_log_is_first_in_first_out(void **state)
{
    log_strangers(*state, 0, SLOTS);
    l3_hit(*state, 0);
    log_strangers(*state, 1000, 1);
    assert_int_equal(l3_find(*state, 0), NO_INDEX);
    assert_int_not_equal(l3_find(*state, 2), NO_INDEX);
}

static void only_a_hit_in_the_last_tenth_is_admitted_again(void **state)
{
    log_strangers(*state, 0, SLOTS);
    const uint64_t tenth_oldest = 18, eleventh_oldest = 20;
    l3_hit(*state, tenth_oldest);
    l3_hit(*state, eleventh_oldest);
    use(*state, tenth_oldest, 1, L3_USE_DATA);
    use(*state, eleventh_oldest, 1, L3_USE_DATA);
    assert_int_equal(evict(*state, eleventh_oldest, 1), 0);
    assert_int_equal(evict(*state, tenth_oldest, 1), 1);
    log_strangers(*state, 1000, SLOTS / 2);
    assert_int_not_equal(l3_find(*state, tenth_oldest), NO_INDEX);
    assert_int_equal(l3_find(*state, eleventh_oldest), NO_INDEX);
}

static void invalidation_takes_exactly_its_range(void **state)
{
    log_strangers(*state, 0, 10);
    l3_invalidate(*state, 2, 4);
    l3_invalidate(*state, 16, UINT64_C(1) << 40);
    for (uint64_t block = 0; block < 20; block += 2)
        assert_int_equal(l3_find(*state, block) == NO_INDEX,
                         block == 2 || block == 4 || block >= 16);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_block_with_no_neighbour_is_admitted, open_l3, close_l3),
        cmocka_unit_test_setup_teardown(a_run_of_15_is_admitted_and_one_of_16_is_not, open_l3,
                                        close_l3),
        cmocka_unit_test_setup_teardown(metadata_is_admitted_even_from_a_run, open_l3, close_l3),
        cmocka_unit_test_setup_teardown(what_was_only_prefetched_or_is_only_part_is_refused,
                                        open_l3, close_l3),
        cmocka_unit_test_setup_teardown(a_background_jobs_block_is_refused, open_l3, close_l3),
        cmocka_unit_test_setup_teardown(the_log_is_first_in_first_out, open_l3, close_l3),
        cmocka_unit_test_setup_teardown(only_a_hit_in_the_last_tenth_is_admitted_again, open_l3,
                                        close_l3),
        cmocka_unit_test_setup_teardown(invalidation_takes_exactly_its_range, open_l3, close_l3),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
