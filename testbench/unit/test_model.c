/* The model against docs/design/core.md. Co-simulation then carries what holds here over to the
 * RTL. */
#include "model_rig.h"

#include "model/table.h"

static void a_read_crosses_scattered_pages(void **state)
{
    (void)state;
    cache_page(600, 35);
    cache_page(601, 11);
    cache_page(602, 8);
    submit(COMMAND_READ, 600 * PAGE_SECTORS + 5, 13);
    expect_transfer(35, 5, 3, false);
    expect_transfer(11, 0, 8, false);
    expect_transfer(8, 0, 2, true);

    struct completion completion;
    engine->ops->retire(engine, true);
    engine->ops->retire(engine, false);
    assert_false(engine->ops->next_completion(engine, &completion));
    completion = retire_last(false);
    assert_int_equal(completion.id, 9);
    assert_true(completion.automated);
    assert_int_equal(completion.status, STATUS_BUS_ERROR);
}

static void a_hit_takes_four_cycles_an_entry_and_four_more(void **state)
{
    (void)state;
    for (uint32_t page = 0; page < 8; page++)
        cache_page(page * CHAINS, page);
    for (uint32_t depth = 1; depth <= 8; depth++) {
        submit(COMMAND_READ, (8 - depth) * CHAINS * PAGE_SECTORS, 1);
        assert_int_equal(retire_last(false).cycles, 4 * depth + 4);
    }
    assert_int_equal(get(REG_READ_HITS), 8);
    assert_int_equal(get(REG_HISTOGRAM + 4 * 8), 1);
    assert_int_equal(get(REG_HISTOGRAM + 4 * 31), 2);

    submit(COMMAND_WRITE, 7 * CHAINS * PAGE_SECTORS, 1);
    assert_int_equal(retire_last(false).cycles, 10);
}

static void a_partial_hit_is_handed_over_where_it_stops(void **state)
{
    (void)state;
    cache_page(0, 3);
    operate(OP_INSERT, 1, 4);
    operate(OP_FILL, 1, span(0, 3));
    submit(COMMAND_READ, 6, 6);
    expect_transfer(3, 6, 2, false);
    expect_event(KIND_HIT, 6, 6);
    expect_event(KIND_HANDOVER, 8, 4);
    expect_event(KIND_NONE, 0, 0);
}

static void a_write_takes_free_pages_until_there_are_none(void **state)
{
    (void)state;
    put(REG_FREE, 17);
    submit(COMMAND_WRITE, 4, 8);
    expect_transfer(17, 4, 4, false);
    expect_event(KIND_TAKEN, 4, 8);
    expect_event(KIND_HANDOVER, 8, 4);

    assert_int_equal(operate(OP_INSERT, 0, 5), OUTCOME_DONE);
    assert_int_equal(result_page(), 17);
    assert_int_equal(get(REG_RESULT_VALID), 0xf0);
    assert_int_equal(get(REG_RESULT_DIRTY), 0xf0);
}

static void a_page_in_use_cannot_be_unlinked(void **state)
{
    (void)state;
    cache_page(0, 1);
    submit(COMMAND_READ, 0, 1);
    assert_int_equal(operate(OP_UNLINK, 0, 0), OUTCOME_REFUSED);
    assert_int_equal(operate(OP_DISCARD, 0, span(0, 8)), OUTCOME_REFUSED);
    retire_last(false);

    submit(COMMAND_WRITE, 0, 1);
    assert_int_equal(operate(OP_CLEAN, 0, span(0, 8)), OUTCOME_REFUSED);
    retire_last(false);
    assert_int_equal(operate(OP_UNLINK, 0, 0), OUTCOME_REFUSED);

    assert_int_equal(operate(OP_CLEAN, 0, span(0, 8) | LOCK), OUTCOME_DONE);
    assert_int_equal(operate(OP_UNLINK, 0, 0), OUTCOME_REFUSED);
    assert_int_equal(operate(OP_WRITE, 0, span(0, 8)), OUTCOME_REFUSED);
    assert_int_equal(operate(OP_FILL, 0, 0), OUTCOME_DONE);
    assert_int_equal(operate(OP_UNLINK, 0, 0), OUTCOME_DONE);
    assert_int_equal(operate(OP_LOOKUP, 0, 0), OUTCOME_ABSENT);
}

static void unlinking_keeps_the_rest_of_the_chain(void **state)
{
    (void)state;
    for (uint32_t page = 0; page < 3; page++)
        cache_page(page * CHAINS, page);
    assert_int_equal(operate(OP_INSERT, 99, 1), OUTCOME_REFUSED);
    assert_int_equal(operate(OP_INSERT, 99, 40), OUTCOME_REFUSED);
    assert_int_equal(operate(OP_UNLINK, CHAINS, 0), OUTCOME_DONE);

    uint64_t lbas[] = {0, CHAINS * PAGE_SECTORS, 2 * CHAINS * PAGE_SECTORS};
    struct probe_result results[3];
    engine->ops->probe(engine, lbas, 3, results);
    assert_true(results[0].hit && !results[1].hit && results[2].hit);
    assert_int_equal(results[2].page, 2);
    assert_int_equal(results[2].valid, 0xff);
}

static void the_search_for_dirty_pages_looks_at_32(void **state)
{
    (void)state;
    operate(OP_WRITE, 77, span(2, 1) | 35);
    assert_int_equal(operate(OP_FIND_DIRTY, 0, 3), OUTCOME_ABSENT);
    assert_int_equal(operate(OP_FIND_DIRTY, 0, 36), OUTCOME_ABSENT);
    assert_int_equal(operate(OP_FIND_DIRTY, 0, 4), OUTCOME_DONE);
    assert_int_equal(result_page(), 35);
    assert_int_equal(get(REG_RESULT_DIRTY), 4);
}

static void guards_stay_shut_until_the_firmware_has_seen_the_handover(void **state)
{
    (void)state;
    cache_page(0, 0);
    submit(COMMAND_WRITE, 8, 1);
    put(REG_GUARD_READS, 0);
    submit(COMMAND_READ, 0, 1);
    expect_event(KIND_HANDOVER, 8, 1);
    expect_event(KIND_HANDOVER, 0, 1);

    put(REG_GUARD_READS, ~1u);
    submit(COMMAND_READ, 0, 1);
    expect_event(KIND_HIT, 0, 1);
}

static void a_full_event_queue_holds_commands_back(void **state)
{
    (void)state;
    for (uint32_t i = 0; i < FIELD_GET(DEPTHS_EVENTS, get(REG_DEPTHS)); i++)
        submit(COMMAND_READ, i, 1);
    assert_false(engine->ops->submit(engine, &(struct command){.sectors = 1}));
    expect_event(KIND_HANDOVER, 0, 1);
    submit(COMMAND_READ, 0, 1);
}

static void a_full_chain_refuses_a_tag_and_shows_its_oldest_page(void **state)
{
    (void)state;
    assert_int_equal(FIELD_GET(DEPTHS_CHAIN, get(REG_DEPTHS)), 3);
    for (uint32_t i = 0; i < 3; i++)
        cache_page(i * CHAINS, 10 + i);
    assert_int_equal(operate(OP_WRITE, 0, span(1, 2)), OUTCOME_DONE);

    assert_int_equal(operate(OP_INSERT, 3 * CHAINS, 13 | LOCK), OUTCOME_REFUSED);
    assert_int_equal(result_page(), 10);
    assert_int_equal(get(REG_RESULT_DIRTY), 0x6);
    assert_int_equal(operate(OP_LOOKUP, 3 * CHAINS, 0), OUTCOME_ABSENT);
    assert_int_equal(operate(OP_INSERT, 1, 13), OUTCOME_INSERTED);

    put(REG_FREE, 14);
    submit(COMMAND_WRITE, 3 * CHAINS * PAGE_SECTORS, 1);
    expect_event(KIND_HANDOVER, 3 * CHAINS * PAGE_SECTORS, 1);
    assert_int_equal(FIELD_GET(STATUS_FREE, get(REG_STATUS)), 1);

    assert_int_equal(operate(OP_UNLINK, CHAINS, 0), OUTCOME_DONE);
    assert_int_equal(operate(OP_INSERT, 3 * CHAINS, 11), OUTCOME_INSERTED);
}

static void the_mixing_hash_spreads_every_power_of_two_stride(void **state)
{
    (void)state;
    for (uint8_t bits = GEOMETRY_MIN_HASH_BITS; bits <= 12; bits++) {
        struct geometry geometry = {.hash_bits = bits, .hash_mix = true};
        for (int shift = 0; shift + bits < LBA_BITS; shift++) {
            bool used[1 << 12] = {0};
            for (uint64_t i = 0; i < 1u << bits; i++) {
                uint32_t chain = model_hash(&geometry, i << shift);
                assert_false(used[chain]);
                used[chain] = true;
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_MODEL(a_read_crosses_scattered_pages),
        ON_MODEL(a_hit_takes_four_cycles_an_entry_and_four_more),
        ON_MODEL(a_partial_hit_is_handed_over_where_it_stops),
        ON_MODEL(a_write_takes_free_pages_until_there_are_none),
        ON_MODEL(a_page_in_use_cannot_be_unlinked),
        ON_MODEL(unlinking_keeps_the_rest_of_the_chain),
        ON_MODEL(the_search_for_dirty_pages_looks_at_32),
        ON_MODEL(guards_stay_shut_until_the_firmware_has_seen_the_handover),
        ON_MODEL(a_full_event_queue_holds_commands_back),
        cmocka_unit_test_prestate_setup_teardown(
            a_full_chain_refuses_a_tag_and_shows_its_oldest_page, open_model, close_model,
            &(uint8_t){3}),
        cmocka_unit_test(the_mixing_hash_spreads_every_power_of_two_stride),
    };
    return cmocka_run_group_tests_name("model", tests, NULL, NULL);
}
