/* What CONTROL.RUNS turns on, in the model, against docs/design/core.md. */
#include "model_rig.h"

#include "engine/cores.h"

#define RUNS_ON   15u
#define OUR_ID    (1u << 9) /* of every command that `submit` sends */
#define ALL       0xffu
#define TAKEN     FIELD_PUT(EVENT_TAKEN, 1u)
#define LAST      FIELD_PUT(EVENT_LAST, 1u)
#define FAILED    FIELD_PUT(EVENT_FAILED, 1u)
#define REFUSED   FIELD_PUT(EVENT_REFUSED, 1u)
#define CROWDED   32u
#define REGION(n) ((uint64_t)(n) << CORE_REGION_SHIFT)

static int open_with_runs(void **state)
{
    open_model(state);
    put(REG_CONTROL, RUNS_ON);
    put(REG_ALLOWANCE, 100);
    return 0;
}

static void order(uint32_t op, uint32_t tag, uint32_t pages)
{
    assert_int_equal(operate(op, tag, span(0, PAGE_SECTORS) | (pages - 1)), OUTCOME_DONE);
}

static void expect_medium(uint32_t tag, uint32_t page, uint32_t sectors, bool write)
{
    struct medium_transfer transfer;
    assert_true(engine->ops->next_medium_transfer(engine, &transfer));
    assert_int_equal(transfer.lba, tag * PAGE_SECTORS);
    assert_int_equal(transfer.page, page);
    assert_int_equal(transfer.sectors, sectors);
    assert_int_equal(transfer.write, write);
}

static void expect_moved(uint32_t page_and_flags, uint32_t sectors)
{
    assert_int_equal(get(REG_EVENT), FIELD_PUT(EVENT_KIND, KIND_MOVED) | page_and_flags);
    assert_int_equal(get(REG_EVENT_MOVED), sectors);
}

static void expect_bits(uint32_t tag, uint32_t valid, uint32_t dirty)
{
    assert_int_equal(operate(OP_LOOKUP, tag, 0), OUTCOME_DONE);
    assert_int_equal(get(REG_RESULT_VALID), valid);
    assert_int_equal(get(REG_RESULT_DIRTY), dirty);
}

static void a_fill_moves_only_the_sectors_in_its_range_that_are_not_valid(void **state)
{
    (void)state;
    operate(OP_WRITE, 11, span(2, 2) | 30);
    put(REG_FREE, 20);
    put(REG_FREE, 21);
    assert_int_equal(operate(OP_FILL_RUN, 10, span(5, 3) | 2), OUTCOME_DONE);
    assert_int_equal(operate(OP_DESTAGE_RUN, 10, 0), OUTCOME_REFUSED);

    expect_medium(10, 20, 0xe0, false);
    expect_bits(10, 0, 0);
    engine->ops->moved(engine, false);
    expect_medium(11, 30, 0xf3, false);
    engine->ops->moved(engine, false);
    expect_medium(12, 21, 0x07, false);
    engine->ops->moved(engine, false);

    expect_moved(20 | TAKEN, 0xe0);
    expect_moved(30, 0xf3);
    expect_moved(21 | TAKEN | LAST, 0x07);
    expect_bits(11, ALL, 0x0c);
}

static void a_fill_ends_where_the_free_pages_do(void **state)
{
    (void)state;
    cache_page(0, 5);
    order(OP_FILL_RUN, 0, 3);
    expect_moved(5, 0);
    expect_moved(REFUSED | LAST, 0);
    expect_event(KIND_NONE, 0, 0);
}

static void a_medium_error_ends_the_run_and_changes_no_bit(void **state)
{
    (void)state;
    operate(OP_WRITE, 0, span(0, 2) | 5);
    for (uint32_t op = OP_FILL_RUN; op <= OP_DESTAGE_RUN; op++) {
        order(op, 0, 2);
        engine->ops->moved(engine, true);
        expect_moved(5 | FAILED | LAST, 0);
        expect_bits(0, 0x03, 0x03);
        assert_false(FIELD_GET(RESULT_LOCKED, get(REG_RESULT)));
    }
}

static void a_write_waits_out_a_destage_and_stays_dirty(void **state)
{
    (void)state;
    operate(OP_WRITE, 1, span(0, 2) | 5);
    order(OP_DESTAGE_RUN, 0, 2);
    expect_moved(0, 0);
    expect_medium(1, 5, 0x03, true);
    assert_int_equal(operate(OP_EVICT_RUN, 1, 1), OUTCOME_REFUSED);

    submit(COMMAND_WRITE, PAGE_SECTORS, 1);
    expect_event(KIND_HANDOVER, PAGE_SECTORS, 1);
    engine->ops->moved(engine, false);
    expect_moved(5 | LAST, 0x03);
    put(REG_RESUME, OUR_ID);
    expect_event(KIND_WRITTEN, PAGE_SECTORS, 1);
    expect_bits(1, 0x03, 0x01);

    order(OP_DESTAGE_RUN, 1, 1);
    expect_moved(REFUSED | LAST, 0);
}

static void a_write_descriptor_queued_during_a_destage_keeps_the_page_dirty(void **state)
{
    (void)state;
    operate(OP_WRITE, 0, span(0, 2) | 5);
    order(OP_DESTAGE_RUN, 0, 1);
    put(REG_TRANSFER, FIELD_PUT(TRANSFER_WRITE, 1u));
    operate(OP_TRANSFER, 0, span(0, 1) | 5);
    engine->ops->moved(engine, false);
    expect_moved(5 | FAILED | LAST, 0);
    expect_bits(0, 0x03, 0x03);
}

static void a_miss_is_served_as_its_pages_arrive(void **state)
{
    (void)state;
    put(REG_FREE, 20);
    put(REG_FREE, 21);
    submit(COMMAND_READ, 4, 8);
    expect_event(KIND_HANDOVER, 4, 8);
    order(OP_FILL_RUN, 0, 2);
    put(REG_RESUME, OUR_ID);
    expect_event(KIND_NONE, 0, 0);

    /* Closing ends in cycle 8. The next page is opened first, which hides the recall. */
    engine->ops->moved(engine, false);
    assert_int_equal(expect_transfer(20, 4, 4, false), 8 + 8 + 8);
    engine->ops->moved(engine, false);
    assert_int_equal(expect_transfer(21, 0, 4, true), 8 + 3 + 8);

    engine->ops->retire(engine, false);
    struct completion completion = retire_last(false);
    assert_int_equal(completion.id, 9);
    assert_false(completion.automated);
    assert_int_equal(get(REG_READ_HITS), 0);
    assert_int_equal(get(REG_HANDOVERS), 1);
}

static void a_resumed_command_stalls_if_no_run_can_help_it(void **state)
{
    (void)state;
    submit(COMMAND_READ, 0, 1);
    expect_event(KIND_HANDOVER, 0, 1);
    put(REG_RESUME, UINT32_MAX);
    expect_event(KIND_STALLED, 0, 1);
    expect_event(KIND_NONE, 0, 0);

    cache_page(0, 7);
    put(REG_GUARD_READS, UINT32_MAX);
    put(REG_RESUME, OUR_ID);
    assert_int_equal(expect_transfer(7, 0, 1, true), 10);
    expect_event(KIND_HIT, 0, 1);
    put(REG_RESUME, OUR_ID);
    expect_event(KIND_NONE, 0, 0);
}

static void an_eviction_stops_at_the_first_page_that_must_stay(void **state)
{
    (void)state;
    cache_page(0, 10);
    cache_page(1, 11);
    operate(OP_WRITE, 2, span(0, 1) | 12);
    assert_int_equal(operate(OP_EVICT_RUN, 0, 5), OUTCOME_REFUSED);
    assert_int_equal(result_page(), 3);
    assert_int_equal(get(REG_TAG_LOW), 2);
    assert_int_equal(operate(OP_EVICT_RUN, 1, 1), OUTCOME_ABSENT);
    for (uint32_t page = 10; page <= 11; page++) {
        assert_int_equal(operate(OP_RECLAIM, 0, 0), OUTCOME_DONE);
        assert_int_equal(result_page(), page);
    }
    assert_int_equal(operate(OP_RECLAIM, 0, 0), OUTCOME_ABSENT);
}

static void hits_leave_marks_once_the_event_queue_is_crowded(void **state)
{
    (void)state;
    cache_page(0, 10);
    cache_page(1, 11);
    for (uint32_t i = 0; i < 10 * CROWDED; i++) {
        submit(COMMAND_READ, (uint64_t)(i % 2) * PAGE_SECTORS, 1);
        assert_int_equal(retire_last(false).cycles, 8);
    }
    assert_int_equal(FIELD_GET(STATUS_EVENTS, get(REG_STATUS)), CROWDED);
    for (uint32_t i = 0; i < CROWDED; i++)
        get(REG_EVENT_SECTORS);
    for (uint32_t page = 10; page <= 11; page++) {
        assert_true(engine->ops->settle(engine));
        expect_event(KIND_MARKED, 0, 0);
        assert_int_equal(operate(OP_UNMARK, 0, 0), OUTCOME_DONE);
        assert_int_equal(result_page(), page);
    }
    assert_false(engine->ops->settle(engine));
}

static void a_resumed_write_that_stalls_sets_the_guards_even_during_a_run(void **state)
{
    (void)state;
    operate(OP_WRITE, 0, span(0, 2) | 5);
    order(OP_DESTAGE_RUN, 0, 1);
    submit(COMMAND_WRITE, REGION(3), 1);
    expect_event(KIND_HANDOVER, REGION(3), 1);
    put(REG_GUARD_READS, 0);
    put(REG_GUARD_WRITES, 0);
    put(REG_RESUME, OUR_ID);
    put(REG_GUARD_READS, 0);
    assert_int_equal(get(REG_GUARD_READS), 1u << 3);
    assert_int_equal(get(REG_GUARD_WRITES), 1u << 3);
    assert_int_equal(get(REG_HANDOVERS), 1);

    expect_event(KIND_STALLED, REGION(3), 1);
    put(REG_GUARD_READS, 0);
    assert_int_equal(get(REG_GUARD_READS), 0);
}

/* The read has filled the descriptor queue, and has yet to reach the write's region. */
static void the_guards_stay_while_a_new_command_could_pass_a_resumed_write(void **state)
{
    (void)state;
    uint64_t first_lba = REGION(1) - 4 * PAGE_SECTORS;
    for (uint32_t page = 0; page < 5; page++)
        cache_page(first_lba / PAGE_SECTORS + page, page);
    put(REG_GUARD_WRITES, UINT32_MAX);
    assert_true(
        engine->ops->submit(engine, &(struct command){REGION(1), 1, 2, .op = COMMAND_WRITE}));
    assert_int_equal(get(REG_EVENT_SECTORS), 1);
    submit(COMMAND_READ, first_lba, 5 * PAGE_SECTORS);
    put(REG_RESUME, 1u << 2);
    put(REG_GUARD_READS, 0);
    assert_int_equal(get(REG_GUARD_READS), 1u << 1);

    engine->ops->retire(engine, false);
    engine->ops->retire(engine, false);
    assert_int_equal(get(REG_HANDOVERS), 2);
    assert_int_equal(get(REG_READ_HITS), 0);
}

static void a_handover_guards_only_its_own_regions(void **state)
{
    (void)state;
    submit(COMMAND_FLUSH, 0, 0);
    submit(COMMAND_READ, REGION(3) - 1, 2);
    submit(COMMAND_DISCARD, REGION(32 + 5), 1);
    assert_int_equal(get(REG_GUARD_WRITES), 1u << 2 | 1u << 3 | 1u << 5);
    assert_int_equal(get(REG_GUARD_READS), 1u << 5);
    submit(COMMAND_READ, 0, REGION(1) + 1);
    assert_int_equal(get(REG_GUARD_WRITES), UINT32_MAX);
}

static void writes_take_no_more_pages_than_allowed(void **state)
{
    (void)state;
    put(REG_ALLOWANCE, 1);
    put(REG_FREE, 20);
    put(REG_FREE, 21);
    submit(COMMAND_WRITE, 0, 2 * PAGE_SECTORS);
    expect_event(KIND_TAKEN, 0, 2 * PAGE_SECTORS);
    expect_event(KIND_HANDOVER, PAGE_SECTORS, PAGE_SECTORS);
    put(REG_ALLOWANCE, 2);
    put(REG_RESUME, OUR_ID);
    expect_event(KIND_TAKEN, PAGE_SECTORS, PAGE_SECTORS);
}

static void runs_are_unknown_operations_until_turned_on(void **state)
{
    (void)state;
    cache_page(0, 1);
    for (uint32_t op = OP_FILL_RUN; op <= OP_UNMARK; op++)
        assert_int_equal(operate(op, 0, 1), OUTCOME_REFUSED);
}

static void a_page_takes_18_cycles_with_a_medium_that_takes_none(void **state)
{
    (void)state;
    const uint32_t writes[][2] = {
        {REG_CONTROL, RUNS_ON},
        {REG_FREE, 1},
        {REG_FREE, 2},
        {REG_OP, FIELD_PUT(OP_CODE, OP_FILL_RUN) | span(0, PAGE_SECTORS) | 1},
    };
    struct clocked core =
        clocked_model(&(struct geometry){.pages = 40, .index_bits = 3, .hash_bits = 2});
    struct core_outputs out;
    core.ops->tick(core.core, &(struct core_inputs){.reset = true}, &out);

    struct core_inputs in = {
        .write_strobe = 0xf, .b_ready = true, .medium_ready = true, .moved_valid = true};
    unsigned written = 0, sent = 0, sent_in[2] = {0};
    for (unsigned cycle = 0; cycle < 200 && sent < 2; cycle++) {
        in.aw_valid = in.w_valid = written < 4;
        in.write_address = writes[written % 4][0];
        in.write_data = writes[written % 4][1];
        written += out.aw_ready;
        if (out.medium_valid)
            sent_in[sent++] = cycle;
        core.ops->tick(core.core, &in, &out);
    }
    core.ops->close(core.core);
    assert_int_equal(sent_in[1] - sent_in[0], 18);
}

static void tick(struct clocked core, struct core_inputs in, struct core_outputs *out)
{
    in.write_strobe = 0xf;
    in.b_ready = in.r_ready = in.medium_ready = true;
    core.ops->tick(core.core, &in, out);
}

static void put_at_pins(struct clocked core, struct core_outputs *out, uint32_t offset,
                        uint32_t value)
{
    struct core_inputs in = {
        .aw_valid = true, .w_valid = true, .write_address = offset, .write_data = value};
    while (!out->aw_ready)
        tick(core, in, out);
    tick(core, in, out);
}

static uint32_t look_up_at_pins(struct clocked core, struct core_outputs *out)
{
    put_at_pins(core, out, REG_OP, FIELD_PUT(OP_CODE, OP_LOOKUP));
    struct core_inputs in = {.ar_valid = true, .read_address = REG_RESULT};
    while (!out->ar_ready)
        tick(core, in, out);
    for (tick(core, in, out); !out->r_valid;)
        tick(core, (struct core_inputs){0}, out);
    return FIELD_GET(RESULT_OUTCOME, out->read_data);
}

static void a_reset_at_any_cycle_of_a_run_leaves_no_page_and_no_run(void **state)
{
    (void)state;
    for (unsigned cycles = 0; cycles < 60; cycles++) {
        struct clocked core =
            clocked_model(&(struct geometry){.pages = 40, .index_bits = 3, .hash_bits = 2});
        struct core_outputs out;
        tick(core, (struct core_inputs){.reset = true}, &out);
        put_at_pins(core, &out, REG_CONTROL, RUNS_ON);
        put_at_pins(core, &out, REG_FREE, 1);
        put_at_pins(core, &out, REG_FREE, 2);
        put_at_pins(core, &out, REG_OP,
                    FIELD_PUT(OP_CODE, OP_FILL_RUN) | span(0, PAGE_SECTORS) | 1);
        for (unsigned cycle = 0; cycle < cycles; cycle++)
            tick(core, (struct core_inputs){.moved_valid = true}, &out);
        if (cycles == 59)
            assert_int_equal(look_up_at_pins(core, &out), OUTCOME_DONE);

        tick(core, (struct core_inputs){.reset = true}, &out);
        for (unsigned cycle = 0; cycle < 60; cycle++) {
            tick(core, (struct core_inputs){.moved_valid = true}, &out);
            assert_false(out.medium_valid || out.irq);
        }
        assert_int_equal(look_up_at_pins(core, &out), OUTCOME_ABSENT);
        core.ops->close(core.core);
    }
}

#define WITH_RUNS(test) cmocka_unit_test_setup_teardown(test, open_with_runs, close_model)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_RUNS(a_fill_moves_only_the_sectors_in_its_range_that_are_not_valid),
        WITH_RUNS(a_fill_ends_where_the_free_pages_do),
        WITH_RUNS(a_medium_error_ends_the_run_and_changes_no_bit),
        WITH_RUNS(a_write_waits_out_a_destage_and_stays_dirty),
        WITH_RUNS(a_write_descriptor_queued_during_a_destage_keeps_the_page_dirty),
        WITH_RUNS(a_miss_is_served_as_its_pages_arrive),
        WITH_RUNS(a_resumed_command_stalls_if_no_run_can_help_it),
        WITH_RUNS(an_eviction_stops_at_the_first_page_that_must_stay),
        WITH_RUNS(hits_leave_marks_once_the_event_queue_is_crowded),
        WITH_RUNS(a_resumed_write_that_stalls_sets_the_guards_even_during_a_run),
        WITH_RUNS(the_guards_stay_while_a_new_command_could_pass_a_resumed_write),
        WITH_RUNS(a_handover_guards_only_its_own_regions),
        WITH_RUNS(writes_take_no_more_pages_than_allowed),
        ON_MODEL(runs_are_unknown_operations_until_turned_on),
        cmocka_unit_test(a_page_takes_18_cycles_with_a_medium_that_takes_none),
        cmocka_unit_test(a_reset_at_any_cycle_of_a_run_leaves_no_page_and_no_run),
    };
    return cmocka_run_group_tests_name("model runs", tests, NULL, NULL);
}
