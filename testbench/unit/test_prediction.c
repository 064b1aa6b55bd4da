/* The history against a plain map, the decisions, and the monitor on a device of known make. */
#include "unit.h"

#include <string.h>

#include "base/random.h"
#include "predictor/monitor.h"
#include "predictor/period.h"
#include "predictor/predictor.h"

#define SPACE 300

static void the_history_holds_what_a_plain_map_does(void **state)
{
    (void)state;
    struct random random = {1};
    struct history history;
    bool held[SPACE + 1] = {0};
    history_init(&history, SPACE);
    for (int step = 0; step < 20000; step++) {
        uint64_t lba = random_below(&random, SPACE - 30), end = lba + 1 + random_below(&random, 30);
        uint64_t reach = lba, sectors = 0;
        while (reach < end && held[reach])
            reach++;
        assert_int_equal(history_reach(&history, lba, end), reach);
        bool add = random_percent(&random, 70);
        (add ? history_add : history_forget)(&history, lba, end);
        memset(held + lba, add, end - lba);
        for (int i = 0; i < SPACE; i++)
            sectors += held[i];
        assert_int_equal(history.sectors, sectors);
    }
    history_free(&history);
}

static const struct profile flash = {
    .sizes = {{28000, 46000}, {36000, 56000}},
    .has_pattern = true,
    .lookahead_sectors = 72,
    .cache_sectors = 240,
};

static void read_8(struct predictor *predictor, uint64_t lba, uint64_t response_us)
{
    predictor_learn(predictor, &(struct observation){.lba = lba,
                                                     .sectors = 8,
                                                     .response_ns = response_us * 1000,
                                                     .op = COMMAND_READ});
}

static void a_miss_anchors_a_window_and_a_partial_hit_another(void **state)
{
    (void)state;
    struct predictor predictor;
    predictor_init(&predictor, &flash);
    assert_int_equal(predictor_decide(&predictor, 1000, 8), REQUEST_MISS);
    read_8(&predictor, 1000, 46);
    assert_int_equal(predictor_decide(&predictor, 1072, 8), REQUEST_HIT);
    assert_int_equal(predictor_decide(&predictor, 1076, 8), REQUEST_PARTIAL);
    assert_int_equal(predictor_decide(&predictor, 1080, 8), REQUEST_MISS);
    assert_int_equal(predictor_decide(&predictor, 996, 8), REQUEST_MISS);
    read_8(&predictor, 1076, 46);
    assert_int_equal(predictor_decide(&predictor, 1000, 156), REQUEST_HIT);
    assert_int_equal(predictor_decide(&predictor, 1000, 157), REQUEST_PARTIAL);
    predictor_free(&predictor);
}

static void pairs_leave_in_lru_order_once_they_outgrow_the_cache(void **state)
{
    (void)state;
    struct predictor predictor;
    predictor_init(&predictor, &flash);
    for (uint64_t lba = 1000; lba <= 3000; lba += 1000)
        read_8(&predictor, lba, 46);
    read_8(&predictor, 1000, 28);
    read_8(&predictor, 4000, 46);
    assert_int_equal(predictor_decide(&predictor, 1000, 8), REQUEST_HIT);
    assert_int_equal(predictor_decide(&predictor, 2000, 8), REQUEST_MISS);
    assert_int_equal(predictor_decide(&predictor, 3000, 8), REQUEST_HIT);
    predictor_free(&predictor);
}

static void the_observed_time_corrects_the_history(void **state)
{
    (void)state;
    for (uint64_t response_us = 37; response_us <= 38; response_us++) {
        struct predictor predictor;
        predictor_init(&predictor, &flash);
        predictor_learn(&predictor,
                        &(struct observation){.lba = 1000, .sectors = 200, .op = COMMAND_WRITE});
        read_8(&predictor, 1000, response_us);
        assert_int_equal(predictor_decide(&predictor, 1072, 8), REQUEST_HIT);
        assert_int_equal(predictor_decide(&predictor, 1150, 8),
                         response_us > 37 ? REQUEST_MISS : REQUEST_HIT);
        predictor_free(&predictor);
    }
}

static void the_threshold_follows_the_size(void **state)
{
    (void)state;
    assert_int_equal(profile_threshold_ns(&flash, 8), 37000);
    assert_int_equal(profile_threshold_ns(&flash, 12), 41500);
    assert_int_equal(profile_threshold_ns(&flash, 1), 30000);
}

static void a_period_is_found_among_false_marks_and_never_in_chance(void **state)
{
    (void)state;
    struct random random = {2};
    bool marks[1000];
    for (uint32_t period = 2; period < 70; period++) {
        for (uint32_t i = 0; i < 1000; i++)
            marks[i] = (i % period == 0) != random_percent(&random, 2);
        assert_int_equal(period_of(marks, 1000), period);
        for (uint32_t i = 0; i < 1000; i++)
            marks[i] = random_below(&random, period) == 0;
        assert_int_equal(period_of(marks, 1000), 0);
    }
}

/* Keeps only the window of its last miss, so it never has more than that. */
struct buffer {
    uint32_t window_sectors;
    uint64_t lba, end;
    unsigned reads_left;
};

static bool read_buffer(void *context, uint64_t pause_ns, uint64_t lba, uint32_t sectors,
                        uint64_t *response_ns, struct error *error)
{
    (void)pause_ns;
    struct buffer *buffer = context;
    assert_in_range(lba + sectors, 1, MONITOR_LEAST_SECTORS);
    assert_int_equal((lba | sectors) % 8, 0);
    if (buffer->reads_left-- == 0)
        return error_set(error, "broken");
    bool hit = lba >= buffer->lba && lba + sectors <= buffer->end;
    if (!hit)
        *buffer = (struct buffer){buffer->window_sectors, lba, lba + buffer->window_sectors,
                                  buffer->reads_left};
    *response_ns = (hit ? 20000 : 38000) + sectors * 1000;
    return true;
}

static bool monitor(struct buffer buffer, struct profile *profile, struct error *error)
{
    struct monitor_device device = {read_buffer, &buffer, MONITOR_LEAST_SECTORS};
    return monitor_run(&device, &(struct monitor_options){0, 1 << 21}, profile, error);
}

static void the_monitor_finds_a_window_or_says_there_is_none(void **state)
{
    (void)state;
    struct profile profile;
    struct error error;
    assert_true(monitor((struct buffer){80, .reads_left = UINT32_MAX}, &profile, &error));
    assert_int_equal(profile_threshold_ns(&profile, 8), 37000);
    assert_int_equal(profile.sizes[0].window_sectors, 80);
    assert_int_equal(profile.sizes[2].window_sectors, 64);
    assert_int_equal(profile.cache_sectors, 80);

    assert_true(monitor((struct buffer){0, .reads_left = UINT32_MAX}, &profile, &error));
    assert_false(profile.has_pattern);

    assert_false(monitor((struct buffer){80, .reads_left = 100}, &profile, &error));
    assert_string_equal(error.text, "broken");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_history_holds_what_a_plain_map_does),
        cmocka_unit_test(a_miss_anchors_a_window_and_a_partial_hit_another),
        cmocka_unit_test(pairs_leave_in_lru_order_once_they_outgrow_the_cache),
        cmocka_unit_test(the_observed_time_corrects_the_history),
        cmocka_unit_test(the_threshold_follows_the_size),
        cmocka_unit_test(a_period_is_found_among_false_marks_and_never_in_chance),
        cmocka_unit_test(the_monitor_finds_a_window_or_says_there_is_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
