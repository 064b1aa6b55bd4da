/* The firmware against a core with a chain limit, under tags that all collide. */
#include <stdio.h>

#include "host.h"
#include "model/table.h"
#include "rig.h"
#include "unit.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The default core, with nothing done in the background to blur a count. */
#define LIMIT 8
#define PAGE  UINT64_C(32)
#define QUIET "textbook prefetch.enabled=off destage.when_idle=off"

/* Four chains of two pages, so that any long command overfills them all. */
#define CRAMPED      "cache.pages=32 cache.page_size=4KiB cache.hash_bits=2 cache.chain_limit=2"
#define CRAMPED_PAGE UINT64_C(8)

/* Colliding tags that are numbered this far apart lie under different guards. */
#define OTHER_GUARD UINT64_C(64)

static uint64_t colliding(uint64_t n)
{
    return model_colliding_tag(&(struct geometry){.hash_bits = 11, .hash_mix = true}, n) * PAGE;
}

static void the_oldest_page_of_a_full_chain_goes(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_CHECK, QUIET);
    for (unsigned n = 0; n <= LIMIT; n++)
        host_read(host, colliding(n), PAGE);
    assert_int_equal(host_result(host, "cache.chain_evictions"), 1);
    for (unsigned n = 1; n <= LIMIT; n++)
        assert_true(host_read(host, colliding(n), PAGE)->automated);
    assert_false(host_read(host, colliding(0), PAGE)->automated);
    host_close(host);
}

static void only_the_page_in_the_way_is_destaged(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_CHECK, QUIET);
    for (unsigned n = 1; n <= 50; n++)
        host_write(host, 3 * PAGE * n, 1); /* older, and nearer to the arm */
    for (unsigned n = 0; n < LIMIT; n++)
        host_write(host, colliding(1000 * (n + 1)), PAGE);
    assert_false(host_write(host, colliding(1), PAGE)->automated);
    assert_int_equal(host_result(host, "destage.sectors"), PAGE);
    host_read(host, colliding(2), PAGE);
    assert_int_equal(host_result(host, "destage.sectors"), 2 * PAGE);
    for (unsigned n = 0; n < LIMIT; n++)
        host_read(host, colliding(1000 * (n + 1)), PAGE);
    host_close(host);
}

/* The host keeps the chain's oldest page dirty, or pinned, for as long as it is let. */
static void a_busy_page_cannot_hold_up_its_chain(void **state)
{
    (void)state;
    enum { DEPTH = 4, PATIENCE = 2000 };
    for (unsigned kinds = 0; kinds < 4; kinds++) {
        uint8_t busy_op = kinds & 1, waiting_op = kinds >> 1;
        struct host *host = host_open(ENGINE_MODEL, QUIET " link.rate=20MB/s");
        for (unsigned n = 0; n < LIMIT; n++)
            host_read(host, colliding(n), PAGE);
        const struct request *waiting = NULL;
        for (unsigned sent = 0; !waiting || !waiting->done; sent++) {
            assert_true(sent < PATIENCE);
            if (sent == DEPTH)
                waiting =
                    host_submit(host, (struct request){colliding(LIMIT), PAGE, .op = waiting_op});
            host_submit(host, (struct request){colliding(0), PAGE, .op = busy_op});
            while (oracle_tally(host->oracle)->outstanding > DEPTH)
                assert_true(simulator_step(host->simulator, &(struct error){0}));
        }
        host_wait(host);
        assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);

        /* Nothing stays guarded afterwards. */
        host_read(host, colliding(0), PAGE);
        assert_true(host_read(host, colliding(0), PAGE)->automated);
        host_close(host);
    }
}

static const struct request *serve(struct rig *rig, uint8_t op, uint64_t lba)
{
    const struct request *issued = rig_submit(rig, (struct request){lba, PAGE, .op = op});
    rig_wait(rig);
    return issued;
}

static void discard_once_a_write_waits(struct rig *rig)
{
    if (!rig_count(rig, COUNT_ROOM_WAITS))
        return;
    rig->between = NULL;
    rig_submit(rig, (struct request){colliding(0), PAGE, .op = COMMAND_DISCARD});
}

/* No destage is left to wake the firmware, whether the write met a full chain or the dirty limit.
 */
static void a_discard_of_the_only_dirty_page_lets_a_write_go_on(void **state)
{
    (void)state;
    static const char *const ways[] = {QUIET " cache.sequencer=off", QUIET " cache.pages=2", QUIET};
    for (size_t way = 0; way < COUNT(ways); way++) {
        struct settings *settings = settings_of(ways[way]);
        struct rig *rig = rig_open(ENGINE_MODEL, settings, ways[way]);
        for (unsigned n = 0; n < LIMIT; n++)
            serve(rig, n ? COMMAND_READ : COMMAND_WRITE, colliding(n));
        rig_submit(rig, (struct request){colliding(LIMIT), PAGE, .op = COMMAND_WRITE});
        if (way < 2) {
            serve(rig, COMMAND_DISCARD, colliding(0));
        } else { /* the hardware tries the write once more before it waits */
            rig->between = discard_once_a_write_waits;
            rig_wait(rig);
        }
        assert_int_equal(rig_count(rig, COUNT_ROOM_WAITS), 1);
        rig_close(rig);
        settings_free(settings);
    }
}

static bool refuse_to_store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context, (void)lba, (void)sectors, (void)cache_sector;
    return false;
}

/* Brings on a pass while the table shows the page clean, and its destage has yet to fail. */
static void read_during_destage(struct rig *rig)
{
    if (!rig_count(rig, COUNT_DESTAGE_JOBS))
        return;
    rig->between = NULL;
    rig_submit(rig, (struct request){colliding(1), PAGE, .op = COMMAND_READ});
}

static void a_page_that_the_medium_refuses_is_kept(void **state)
{
    (void)state;
    struct settings *settings = settings_of(QUIET);
    struct rig *rig = rig_open(ENGINE_MODEL, settings, "refusing medium");
    struct medium_ops sound = rig->medium_ops;
    rig->medium_ops.store = refuse_to_store;
    for (unsigned n = 0; n < LIMIT; n++)
        serve(rig, COMMAND_WRITE, colliding(n));
    rig->between = read_during_destage;
    serve(rig, COMMAND_WRITE, colliding(LIMIT));
    serve(rig, COMMAND_READ, colliding(LIMIT));
    serve(rig, COMMAND_READ, colliding(0));
    assert_true(serve(rig, COMMAND_READ, colliding(0))->automated);
    assert_int_equal(oracle_tally(rig->oracle)->failed_requests, 2);

    rig->medium_ops = sound;
    serve(rig, COMMAND_WRITE, colliding(LIMIT));
    serve(rig, COMMAND_READ, colliding(0));
    assert_int_equal(oracle_tally(rig->oracle)->failed_requests, 2);
    rig_close(rig);
    settings_free(settings);
}

static void fill_the_chain_at_its_moment(struct rig *rig)
{
    if (rig->moments < *(const uint64_t *)rig->context)
        return;
    rig->between = NULL;
    for (unsigned n = 1; n <= 2; n++)
        rig_submit(rig, (struct request){colliding(n * OTHER_GUARD), PAGE, .op = COMMAND_WRITE});
}

/* The page that a refusal names may be one whose event the firmware has not yet taken. */
static void hardware_may_fill_a_chain_at_any_moment(void **state)
{
    (void)state;
    struct settings *settings = settings_of(QUIET " cache.chain_limit=2");
    bool intruded = true;
    for (uint64_t delay = 1; intruded; delay++) {
        struct rig *rig = rig_open(ENGINE_MODEL, settings, "filled behind the firmware's back");
        uint64_t moment = rig->moments + delay;
        rig->context = &moment;
        rig->between = fill_the_chain_at_its_moment;
        serve(rig, COMMAND_READ, colliding(0));
        intruded = !rig->between;
        rig->between = NULL;
        assert_int_equal(rig_count(rig, COUNT_CHAIN_EVICTIONS), intruded);
        for (unsigned n = 1; n <= 2; n++)
            serve(rig, COMMAND_READ, colliding(n * OTHER_GUARD));
        rig_close(rig);
    }
    settings_free(settings);
}

static void commands_larger_than_all_the_chains_get_through(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, CRAMPED);
    host_write(host, 3, 100 * CRAMPED_PAGE);
    host_serve(host, (struct request){50, 100 * CRAMPED_PAGE, .op = COMMAND_WRITE, .fua = true});
    host_read(host, 0, 120 * CRAMPED_PAGE);
    assert_true(host_result(host, "cache.chain_evictions") > 290);
    host_close(host);
}

/* Any kind of request, within one of a few colliding pages or running on into the next. */
static struct request colliding_request(struct workload *workload)
{
    struct request request = workload_next(workload);
    if (request.op != COMMAND_FLUSH)
        request.lba = colliding(OTHER_GUARD * random_below(&workload->random, 2 * LIMIT)) +
                      request.lba % PAGE;
    return request;
}

static void intrude(struct rig *rig)
{
    struct workload *workload = rig->context;
    if (random_percent(&workload->random, 10))
        rig_retire(rig);
    if (oracle_tally(rig->oracle)->outstanding < 12 && random_percent(&workload->random, 1))
        rig_submit(rig, colliding_request(workload));
    if (random_below(&workload->random, 2000) == 0)
        rig->between = NULL;
}

/* The host acts between any two of the firmware's register accesses, with each kind of mover. */
static void colliding_tags_lose_nothing_in_any_race(void **state)
{
    (void)state;
    struct settings *settings = settings_of("default");
    for (unsigned seed = 0; seed < 8; seed++) {
        char name[20];
        snprintf(name, sizeof name, "seed %u", seed);
        struct workload workload = {.random = {seed}, .zone_sectors = PAGE, .max_sectors = 80};
        struct rig *rig = rig_open(seed ? ENGINE_MODEL : ENGINE_CHECK, settings, name);
        rig->copy_early = seed & 1;
        rig->retire_late = seed & 2;
        rig->context = &workload;
        for (unsigned round = 0; round < 100; round++) {
            rig->between = intrude;
            rig_submit(rig, colliding_request(&workload));
            rig_wait(rig);
        }
        rig->between = NULL;
        rig_submit(rig, (struct request){.op = COMMAND_FLUSH});
        rig_wait(rig);
        for (uint64_t n = 0; n < OTHER_GUARD * 2 * LIMIT; n += OTHER_GUARD)
            for (uint64_t lba = colliding(n); lba < colliding(n) + 4 * PAGE; lba++)
                assert_int_equal(oracle_stamp_on_drive(rig->oracle, 0, lba),
                                 oracle_newest_stamp(rig->oracle, 0, lba));
        assert_int_equal(oracle_tally(rig->oracle)->failed_requests, 0);
        assert_true(rig_count(rig, COUNT_CHAIN_EVICTIONS) > 100);
        rig_close(rig);
    }
    settings_free(settings);
}

static void cramped_chains_lose_nothing_in_any_mode(void **state)
{
    (void)state;
    static const char *const modes[] = {"default",
                                        "textbook",
                                        "cache.write=through",
                                        "link.rate=2MB/s",
                                        "link.rate=0",
                                        "drive.name=flash",
                                        "cache.policy=arc",
                                        "cache.policy=sieve cache.chain_limit=3",
                                        "cache.pages=9",
                                        "cache.hash=low firmware.timed=off",
                                        "flush.mode=fixed flush.interval=20ms",
                                        "cleaning.enabled=on cleaning.interval=10ms"};
    for (unsigned seed = 0; seed < 2 * COUNT(modes); seed++) {
        struct host *host = host_open(ENGINE_MODEL, CRAMPED " %s", modes[seed % COUNT(modes)]);
        struct workload workload = {
            .random = {seed}, .zone_sectors = 40 << seed % 4, .max_sectors = 300};
        host_stress(host, &workload, 600);
        host_read_back(host, &workload);
        assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);
        assert_true(host_result(host, "cache.chain_evictions") > 0);
        host_close(host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_oldest_page_of_a_full_chain_goes),
        cmocka_unit_test(only_the_page_in_the_way_is_destaged),
        cmocka_unit_test(a_busy_page_cannot_hold_up_its_chain),
        cmocka_unit_test(a_discard_of_the_only_dirty_page_lets_a_write_go_on),
        cmocka_unit_test(a_page_that_the_medium_refuses_is_kept),
        cmocka_unit_test(hardware_may_fill_a_chain_at_any_moment),
        cmocka_unit_test(commands_larger_than_all_the_chains_get_through),
        cmocka_unit_test(colliding_tags_lose_nothing_in_any_race),
        cmocka_unit_test(cramped_chains_lose_nothing_in_any_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
