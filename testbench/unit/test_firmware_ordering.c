/* The settings that limit how a drive reorders, how many writes it holds, and its log for flushes.
 */
#include "plain_drive.h"

#define COMMANDS 5

/* With the head at 5 FAR and a read there under way, queues five commands; returns their places,
 * in the order that they end. */
static unsigned order_of(uint8_t op, const char *settings)
{
    static const unsigned places[COMMANDS] = {9, 1, 8, 4, 3};
    struct host *host = PLAIN_DRIVE("queue.scheduler=sstf cache.write=through %s", settings);
    submit_read(host, 5 * FAR, 8);
    host_idle(host, 100 * US);
    const struct request *requests[COMMANDS];
    for (int i = 0; i < COMMANDS; i++)
        requests[i] = host_submit(host, (struct request){places[i] * FAR, 8, .op = op});
    host_wait(host);
    unsigned order = 0;
    for (int i = 0; i < COMMANDS; i++) {
        unsigned digit = places[i];
        for (int other = 0; other < COMMANDS; other++)
            digit *= requests[other]->done_ns > requests[i]->done_ns ? 10 : 1;
        order += digit;
    }
    host_close(host);
    return order;
}

static void the_window_and_the_plan_limit_the_choice(void **state)
{
    (void)state;
    for (int op = COMMAND_READ; op <= COMMAND_WRITE; op++) {
        assert_int_equal(order_of(op, ""), 43189);
        assert_int_equal(order_of(op, "queue.window=1"), 91843);
        assert_int_equal(order_of(op, "queue.window=3"), 89431);
        assert_int_equal(order_of(op, "queue.plan_ahead=1"), 98431);
        assert_int_equal(order_of(op, "queue.plan_ahead=2"), 91348);
    }
}

static double ms_for_random(uint8_t op, const char *settings)
{
    struct host *host = PLAIN_DRIVE("%s", settings);
    struct random random = {1};
    for (int i = 0; i < 300; i++)
        host_submit(host, (struct request){random_below(&random, 10 * FAR), 8, .op = op});
    host_wait(host);
    host_flush(host);
    double ms = (double)simulator_now_ns(host->simulator) / MS;
    host_close(host);
    return ms;
}

static void a_margin_slows_only_commands_that_are_chosen_among(void **state)
{
    (void)state;
    assert_true(ms_for_random(COMMAND_READ, "queue.seek_margin=3ms") >
                1.3 * ms_for_random(COMMAND_READ, ""));
    assert_true(ms_for_random(COMMAND_WRITE, "queue.seek_margin=3ms cache.write=through") >
                1.3 * ms_for_random(COMMAND_WRITE, "cache.write=through"));
    assert_true(ms_for_random(COMMAND_READ, "queue.seek_margin=3ms link.tags=1") ==
                ms_for_random(COMMAND_READ, "link.tags=1"));
    assert_true(ms_for_random(COMMAND_WRITE, "queue.seek_margin=3ms") ==
                ms_for_random(COMMAND_WRITE, ""));
}

/* Of 100 writes of a page, so far apart, how many are taken before one has to wait. */
static unsigned writes_held(uint64_t apart, const char *settings)
{
    struct host *host = PLAIN_DRIVE("destage.when_idle=off %s", settings);
    unsigned held = 0;
    while (held < 100 && response_ns(host_write(host, FAR + held * apart, PAGE)) < 200 * US)
        held++;
    host_close(host);
    return held;
}

static void only_separate_writes_count_against_the_limit(void **state)
{
    (void)state;
    static const char *const limits[] = {"destage.max_writes=10",
                                         "destage.max_writes=10 cache.sequencer=off",
                                         "destage.max_writes=10 cache.automation=off"};
    assert_int_equal(writes_held(FAR / 10, ""), 100);
    for (int i = 0; i < 3; i++) {
        assert_in_range(writes_held(FAR / 10, limits[i]), 10, 11); /* one may be on its way */
        assert_int_equal(writes_held(PAGE, limits[i]), 100);
    }
}

static void a_full_cache_does_not_wait_to_be_idle(void **state)
{
    (void)state;
    struct host *host =
        PLAIN_DRIVE("destage.max_writes=10 destage.idle_time=10s destage.eager_above=50%%");
    for (uint64_t i = 0; i < 8; i++)
        host_write(host, i * FAR, PAGE);
    settle(host);
    assert_result(host, "destage.jobs", 8 - 5);
    host_close(host);
}

/* The oracle's hooks move bytes, so a drive with a log needs a simulator that has none. */
static uint64_t serve(struct simulator *simulator, uint8_t op, uint64_t lba)
{
    struct request request = {lba, op == COMMAND_FLUSH ? 0 : 8, simulator_now_ns(simulator),
                              .op = op};
    assert_true(simulator_serve(simulator, &request, &(struct error){0}));
    return response_ns(&request);
}

static void a_flush_logs_only_what_is_new(void **state)
{
    (void)state;
    struct settings *settings = settings_of("destage.log_areas=32 destage.when_idle=off");
    struct device_options options = {.engine.kind = ENGINE_MODEL};
    struct simulator *simulator = simulator_open(settings, &options, &(struct error){0});
    for (uint64_t i = 0; i < 100; i++)
        serve(simulator, COMMAND_WRITE, i * FAR / 10);
    assert_in_range(serve(simulator, COMMAND_FLUSH, 0), 8 * MS, 25 * MS);
    assert_in_range(serve(simulator, COMMAND_FLUSH, 0), 0, 200 * US);
    serve(simulator, COMMAND_WRITE, FAR);
    assert_in_range(serve(simulator, COMMAND_FLUSH, 0), 400 * US, 4 * MS);
    simulator_close(simulator);
    settings_free(settings);
}

static void real_bytes_are_flushed_in_place_despite_a_log(void **state)
{
    (void)state;
    assert_true(ms_for_random(COMMAND_WRITE, "destage.log_areas=32") ==
                ms_for_random(COMMAND_WRITE, ""));
}

static void the_limits_keep_data_and_progress(void **state)
{
    (void)state;
    static const char *const caches[] = {"cache.pages=8", "cache.pages=64 cache.sequencer=off",
                                         "cache.pages=24 cache.automation=off",
                                         "cache.pages=64 cache.write=through",
                                         "cache.pages=64 cache.organization=segmented"};
    for (unsigned seed = 0; seed < 15; seed++) {
        struct host *host =
            host_open(ENGINE_MODEL,
                      "%s queue.window=%u queue.plan_ahead=%u queue.seek_margin=2ms "
                      "destage.max_writes=%u destage.log_areas=4",
                      caches[seed % 5], 1 + seed % 4 * 3, seed % 3, 1 + seed / 5 * 2);
        struct workload workload = {.random = {seed}, .zone_sectors = 2000, .max_sectors = 200};
        host_stress(host, &workload, 400);
        host_read_back(host, &workload);
        assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);
        host_close(host);
    }
}

static void a_log_makes_progress_under_any_mix(void **state)
{
    (void)state;
    static const char *const caches[] = {"cache.pages=8", "destage.max_writes=3",
                                         "cache.organization=circular flush.mode=fixed"};
    for (unsigned seed = 0; seed < 6; seed++) {
        char words[100];
        snprintf(words, sizeof words, "destage.log_areas=4 %s", caches[seed % 3]);
        struct settings *settings = settings_of(words);
        struct device_options options = {.engine.kind = ENGINE_MODEL};
        struct simulator *simulator = simulator_open(settings, &options, &(struct error){0});
        struct workload workload = {.random = {seed}, .zone_sectors = 2000, .max_sectors = 200};
        struct request requests[400];
        for (int i = 0; i < 400; i++) {
            requests[i] = i % 7 ? workload_next(&workload) : (struct request){.op = COMMAND_FLUSH};
            simulator_submit(simulator, &requests[i]);
            while (i >= 8 && !requests[i - 8].done)
                assert_true(simulator_step(simulator, &(struct error){0}));
        }
        assert_true(simulator_advance(simulator, simulator_now_ns(simulator) + 5000 * MS,
                                      &(struct error){0}));
        for (int i = 0; i < 400; i++)
            assert_true(requests[i].done && requests[i].status == STATUS_OK);
        simulator_close(simulator);
        settings_free(settings);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_and_the_plan_limit_the_choice),
        cmocka_unit_test(a_margin_slows_only_commands_that_are_chosen_among),
        cmocka_unit_test(only_separate_writes_count_against_the_limit),
        cmocka_unit_test(a_full_cache_does_not_wait_to_be_idle),
        cmocka_unit_test(a_flush_logs_only_what_is_new),
        cmocka_unit_test(real_bytes_are_flushed_in_place_despite_a_log),
        cmocka_unit_test(the_limits_keep_data_and_progress),
        cmocka_unit_test(a_log_makes_progress_under_any_mix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
