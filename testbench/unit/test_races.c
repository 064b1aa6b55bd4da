/*
 * The eight classic ways for a cache to lose data. Each race is a script and an intruder. The
 * script is run once for every moment between two register accesses, with the intruder arriving at
 * that moment, with each kind of mover, and with and without the sequencer. Then everything is read
 * back from the medium.
 */
#include <stdio.h>

#include "host.h"
#include "rig.h"
#include "unit.h"

#define PAGE      UINT64_C(8) /* sectors */
#define PAGES     4
#define REGION    UINT64_C(2048) /* that one guard bit covers */
#define FAR       UINT64_C(1000000)
#define SETTLE_NS (UINT64_C(200) * NS_PER_MS)
#define MAX_STEPS 8
#define TINY_CACHE                                                                                 \
    "textbook cache.pages=4 cache.page_size=4KiB cache.hash_bits=2 prefetch.lookahead=16 "

/* The sanitized build is slow, so it has only the two movers that differ most. */
#ifdef __SANITIZE_ADDRESS__
#define MOVER_STEP 7
#else
#define MOVER_STEP 1
#endif

/* Large enough that a fill's run has several pages. */
#define LONG_RUNS "cache.pages=16 cache.hash_bits=3 "

#define READ(lba, sectors)                                                                         \
    {                                                                                              \
        lba, sectors, .op = COMMAND_READ                                                           \
    }
#define WRITE(lba, sectors)                                                                        \
    {                                                                                              \
        lba, sectors, .op = COMMAND_WRITE                                                          \
    }
#define WRITE_FUA(lba, sectors)                                                                    \
    {                                                                                              \
        lba, sectors, .op = COMMAND_WRITE, .fua = true                                             \
    }
#define DISCARD(lba, sectors)                                                                      \
    {                                                                                              \
        lba, sectors, .op = COMMAND_DISCARD                                                        \
    }
#define FLUSH                                                                                      \
    {                                                                                              \
        .op = COMMAND_FLUSH                                                                        \
    }

/* Each list ends at the first read of no sectors. */
struct race {
    const char *settings;
    struct request before[MAX_STEPS]; /* served one at a time, and left to settle */
    struct request script[MAX_STEPS]; /* issued together */
    struct request intruder[MAX_STEPS];
    uint64_t bad_lba, bad_end; /* the medium fails here while the script runs */
    enum counter evidence;     /* some run must count this, or the race was never run */
};

static bool is_step(const struct request *request)
{
    return request->op != COMMAND_READ || request->sectors;
}

static void submit_all(struct rig *rig, const struct request *steps)
{
    for (; is_step(steps); steps++)
        rig_submit(rig, *steps);
}

static void serve(struct rig *rig, struct request request)
{
    const struct request *issued = rig_submit(rig, request);
    rig_wait(rig);
    assert_int_equal(issued->status, STATUS_OK);
}

struct intrusion {
    const struct race *race;
    uint64_t moment;
};

static void intrude(struct rig *rig)
{
    const struct intrusion *intrusion = rig->context;
    if (rig->moments < intrusion->moment)
        return;
    rig->between = NULL;
    submit_all(rig, intrusion->race->intruder);
    while (!rig->retire_late && rig_retire(rig))
        continue;
}

/* From the cache as it stands; then, once that is flushed and displaced, from the medium. */
static void read_back(struct rig *rig)
{
    serve(rig, (struct request)READ(0, PAGES * PAGE));
    serve(rig, (struct request)FLUSH);
    for (uint64_t lba = 0; lba < 3 * PAGES * PAGE; lba++)
        assert_int_equal(oracle_stamp_on_drive(rig->oracle, 0, lba),
                         oracle_newest_stamp(rig->oracle, 0, lba));
    serve(rig, (struct request)READ(2 * FAR, PAGES * PAGE));
    serve(rig, (struct request)READ(0, 3 * PAGES * PAGE));
}

/* False once the moment lies past the end of the script. */
static bool run_once(const struct race *race, const struct settings *settings, unsigned mover,
                     uint64_t moment, uint64_t *evidence)
{
    char name[80];
    snprintf(name, sizeof name, "mover %u, moment %u", mover, (unsigned)moment);
    struct rig *rig = rig_open(ENGINE_MODEL, settings, name);
    rig->copy_early = mover & 1;
    rig->move_at_once = mover & 4;
    for (const struct request *step = race->before; is_step(step); step++)
        serve(rig, *step);

    uint64_t counted = rig_count(rig, race->evidence);
    struct intrusion intrusion = {race, rig->moments + moment};
    rig->retire_late = mover & 2;
    rig->context = &intrusion;
    rig->between = intrude;
    rig->bad_lba = race->bad_lba;
    rig->bad_end = race->bad_end;
    submit_all(rig, race->script);
    rig_idle(rig, SETTLE_NS);
    bool intruded = !rig->between;
    *evidence += rig_count(rig, race->evidence) - counted;

    rig->between = NULL;
    rig->retire_late = false;
    rig->bad_end = 0;
    read_back(rig);
    assert_true(race->bad_end || !oracle_tally(rig->oracle)->failed_requests);
    rig_close(rig);
    return intruded;
}

static void run_at_every_moment(const struct race *race, bool sequencer)
{
    char words[256];
    snprintf(words, sizeof words, TINY_CACHE "cache.sequencer=%d %s", sequencer,
             race->settings ? race->settings : "");
    struct settings *settings = settings_of(words);
    uint64_t evidence = 0;
    for (unsigned mover = 0; mover < 8; mover += MOVER_STEP) {
        uint64_t moment = 1;
        while (run_once(race, settings, mover, moment, &evidence))
            moment++;
        assert_true(moment > 10);
    }
    assert_true(evidence > 0);
    settings_free(settings);
}

static void run_race(const struct race *race)
{
    run_at_every_moment(race, false);
    run_at_every_moment(race, true);
}

static void a_write_during_its_destage_stays_dirty(void **state)
{
    (void)state;
    run_race(&(struct race){.before = {WRITE(0, 12)},
                            .script = {FLUSH},
                            .intruder = {WRITE(2, 8)},
                            .evidence = COUNT_DESTAGE_FLUSH});
    run_race(&(struct race){
        .script = {WRITE(0, 6)}, .intruder = {WRITE(4, 3)}, .evidence = COUNT_DESTAGE_IDLE});
    run_race(&(struct race){.settings = LONG_RUNS,
                            .before = {WRITE(0, 4 * PAGE)},
                            .script = {FLUSH},
                            .intruder = {WRITE(PAGE + 2, 2 * PAGE)},
                            .evidence = COUNT_DESTAGE_FLUSH});
}

static void a_fill_does_not_overwrite_a_newer_write(void **state)
{
    (void)state;
    run_race(&(struct race){
        .script = {READ(0, 6)}, .intruder = {WRITE(3, 4)}, .evidence = COUNT_READ_JOBS});
    run_race(&(struct race){.settings = LONG_RUNS "prefetch.lookahead=32",
                            .script = {READ(0, 2)},
                            .intruder = {WRITE(2 * PAGE - 2, PAGE + 4)},
                            .evidence = COUNT_AHEAD_SECTORS});
}

static void a_prefetch_does_not_overwrite_a_newer_write(void **state)
{
    (void)state;
    run_race(&(struct race){.script = {READ(0, 2)},
                            .intruder = {WRITE(PAGE + 1, 3), READ(PAGE, PAGE)},
                            .evidence = COUNT_AHEAD_SECTORS});
    /* Far enough ahead to be in another guard's region, so that only the page's lock protects it.
     */
    run_race(&(struct race){.script = {READ(REGION - 2, 2)},
                            .intruder = {WRITE(REGION + 1, 2), READ(REGION, PAGE)},
                            .evidence = COUNT_AHEAD_SECTORS});
}

static void a_page_being_streamed_is_not_evicted(void **state)
{
    (void)state;
    run_race(&(struct race){.settings = "prefetch.enabled=off",
                            .before = {WRITE(0, 2 * PAGE), FLUSH},
                            .script = {READ(FAR, PAGES * PAGE)},
                            .intruder = {READ(0, 2 * PAGE)},
                            .evidence = COUNT_EVICTIONS_REFUSED});
}

static void a_page_just_dirtied_is_not_evicted(void **state)
{
    (void)state;
    run_race(&(struct race){.settings = "prefetch.enabled=off",
                            .before = {READ(0, 2 * PAGE)},
                            .script = {WRITE(FAR, 3 * PAGE)},
                            .intruder = {WRITE(1, PAGE)},
                            .evidence = COUNT_EVICTIONS});
    /* With no handover the guards stay open, while the free-page queue is being refilled. */
    run_race(&(struct race){.settings = "prefetch.enabled=off",
                            .before = {READ(0, 3 * PAGE)},
                            .script = {WRITE(FAR, PAGE)},
                            .intruder = {WRITE(1, 2)},
                            .evidence = COUNT_EVICTIONS_REFUSED});
}

/* With one chain for all these tags, every insert and unlink changes what the reads walk. */
static void a_lookup_sees_the_table_before_or_after_an_update(void **state)
{
    (void)state;
    run_race(&(struct race){
        .settings = "prefetch.enabled=off cache.hash=low",
        .before = {WRITE(0, PAGE), WRITE(4 * PAGE, PAGE), FLUSH},
        .script = {WRITE(8 * PAGE, PAGE), DISCARD(4 * PAGE, PAGE), READ(12 * PAGE, PAGE)},
        .intruder = {READ(0, PAGE), READ(4 * PAGE, PAGE), READ(8 * PAGE, PAGE)},
        .evidence = COUNT_DROPPED_SECTORS});
}

static void hardware_and_firmware_inserting_one_tag_make_one_page(void **state)
{
    (void)state;
    run_race(&(struct race){.script = {READ(PAGE - 2, 2)},
                            .intruder = {WRITE(PAGE + 4, 2), WRITE(0, 1), READ(0, 2 * PAGE)},
                            .evidence = COUNT_AHEAD_SECTORS});
}

static void a_run_that_meets_a_full_chain_makes_progress(void **state)
{
    (void)state;
    run_race(&(struct race){.settings = LONG_RUNS "prefetch.enabled=off cache.hash=low "
                                                  "cache.chain_limit=2",
                            .before = {WRITE(10 * PAGE, PAGE), READ(18 * PAGE, PAGE),
                                       READ(9 * PAGE, PAGE), READ(17 * PAGE, PAGE)},
                            .script = {READ(0, 4 * PAGE)},
                            .intruder = {READ(9 * PAGE, PAGE), WRITE(11 * PAGE, 2)},
                            .evidence = COUNT_CHAIN_EVICTIONS});
}

/* Every tag here is in one chain. The intruder pins or dirties the page that is to make way. */
static void a_page_in_use_does_not_make_way_in_its_chain(void **state)
{
    (void)state;
    const struct request intruders[] = {READ(0, PAGE), WRITE(1, 2)};
    for (unsigned i = 0; i < 2; i++)
        run_race(&(struct race){.settings = LONG_RUNS "prefetch.enabled=off cache.hash=low "
                                                      "cache.chain_limit=2",
                                .before = {READ(0, PAGE), READ(8 * PAGE, PAGE)},
                                .script = {READ(REGION, PAGE)},
                                .intruder = {intruders[i]},
                                .evidence = COUNT_EVICTIONS_REFUSED});
}

static void a_medium_error_in_mid_run_changes_only_what_was_moved(void **state)
{
    (void)state;
    run_race(&(struct race){.settings = LONG_RUNS "prefetch.enabled=off",
                            .script = {READ(0, 4 * PAGE)},
                            .intruder = {READ(PAGE, PAGE), WRITE(3 * PAGE, 2)},
                            .bad_lba = 2 * PAGE + 3,
                            .bad_end = 2 * PAGE + 4,
                            .evidence = COUNT_READ_ERRORS});
    run_race(&(struct race){.settings = LONG_RUNS,
                            .before = {WRITE(0, 4 * PAGE)},
                            .script = {FLUSH},
                            .intruder = {WRITE(PAGE, 2 * PAGE)},
                            .bad_lba = 2 * PAGE + 3,
                            .bad_end = 2 * PAGE + 4,
                            .evidence = COUNT_WRITE_ERRORS});
}

static void a_preempted_lookahead_leaves_valid_only_what_it_read(void **state)
{
    (void)state;
    run_race(&(struct race){.settings = LONG_RUNS "prefetch.lookahead=32",
                            .script = {READ(0, 2)},
                            .intruder = {READ(FAR, 2)},
                            .evidence = COUNT_PREEMPTIONS});
}

static void a_command_larger_than_the_cache_makes_progress(void **state)
{
    (void)state;
    run_race(&(struct race){.script = {WRITE(3, (PAGES + 2) * PAGE)},
                            .intruder = {READ(1, (PAGES + 2) * PAGE)},
                            .evidence = COUNT_DESTAGE_ROOM});
}

static void a_cache_wholly_dirty_or_pinned_makes_progress(void **state)
{
    (void)state;
    run_race(&(struct race){.before = {WRITE(0, PAGES * PAGE)},
                            .script = {READ(0, PAGES * PAGE), READ(FAR, 4)},
                            .intruder = {WRITE(5 * PAGE, PAGE), WRITE(0, PAGE)},
                            .evidence = COUNT_EVICTIONS});
}

static void overlapping_commands_keep_their_order(void **state)
{
    (void)state;
    run_race(&(struct race){.script = {READ(FAR, 4), WRITE_FUA(0, 12), READ(4, 12)},
                            .intruder = {WRITE(2, 4), READ(0, 8)},
                            .evidence = COUNT_OVERLAP_WAITS});
    /* The write is held behind the read, and the intruder finds the old data cached. */
    run_race(&(struct race){.settings = "prefetch.enabled=off",
                            .before = {READ(0, PAGE)},
                            .script = {READ(4, 2 * PAGE), WRITE(0, 12)},
                            .intruder = {READ(0, 2)},
                            .evidence = COUNT_OVERLAP_WAITS});
}

static void a_flush_covers_writes_acknowledged_before_it(void **state)
{
    (void)state;
    run_race(&(struct race){.script = {WRITE(0, 12), FLUSH, WRITE(4, 12)},
                            .intruder = {FLUSH, WRITE(0, 6), FLUSH},
                            .evidence = COUNT_DESTAGE_FLUSH});
}

static void intrude_at_random(struct rig *rig)
{
    struct workload *workload = rig->context;
    if (random_percent(&workload->random, 6))
        rig_retire(rig);
    if (oracle_tally(rig->oracle)->outstanding < 8 && random_below(&workload->random, 400) == 0)
        rig_submit(rig, workload_next(workload));
}

static void random_intrusions_lose_nothing(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "textbook cache.pages=4 cache.page_size=4KiB",
        "default cache.pages=12 cache.page_size=4KiB",
        "default cache.pages=2 cache.page_size=1KiB",
        "default cache.pages=12 cache.page_size=4KiB cache.sequencer=off",
        "default cache.pages=24 cache.page_size=2KiB cache.hash_bits=2 cache.chain_limit=2",
        "textbook cache.pages=8 cache.write=through",
        "textbook cache.pages=8 cache.page_size=4KiB cache.automation=off",
        "conventional cache.pages=8 cache.page_size=4KiB segments.count=4",
        "conventional cache.pages=8 cache.page_size=4KiB cache.organization=circular",
    };
    for (unsigned i = 0; i < 4 * sizeof cases / sizeof *cases; i++) {
        struct settings *settings = settings_of(cases[i / 4]);
        struct rig *rig = rig_open(ENGINE_MODEL, settings, cases[i / 4]);
        struct workload workload = {.random = {i}, .zone_sectors = 64, .max_sectors = 48};
        rig->copy_early = i & 1;
        rig->retire_late = i & 2;
        rig->context = &workload;
        rig->between = intrude_at_random;
        for (int round = 0; round < 150; round++) {
            rig_submit(rig, workload_next(&workload));
            rig_idle(rig, random_below(&workload.random, SETTLE_NS));
        }
        assert_int_equal(oracle_tally(rig->oracle)->failed_requests, 0);
        assert_true(oracle_tally(rig->oracle)->sectors_checked > 500);
        rig_close(rig);
        settings_free(settings);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_write_during_its_destage_stays_dirty),
        cmocka_unit_test(a_fill_does_not_overwrite_a_newer_write),
        cmocka_unit_test(a_prefetch_does_not_overwrite_a_newer_write),
        cmocka_unit_test(a_page_being_streamed_is_not_evicted),
        cmocka_unit_test(a_page_just_dirtied_is_not_evicted),
        cmocka_unit_test(a_lookup_sees_the_table_before_or_after_an_update),
        cmocka_unit_test(hardware_and_firmware_inserting_one_tag_make_one_page),
        cmocka_unit_test(a_run_that_meets_a_full_chain_makes_progress),
        cmocka_unit_test(a_page_in_use_does_not_make_way_in_its_chain),
        cmocka_unit_test(a_medium_error_in_mid_run_changes_only_what_was_moved),
        cmocka_unit_test(a_preempted_lookahead_leaves_valid_only_what_it_read),
        cmocka_unit_test(a_command_larger_than_the_cache_makes_progress),
        cmocka_unit_test(a_cache_wholly_dirty_or_pinned_makes_progress),
        cmocka_unit_test(overlapping_commands_keep_their_order),
        cmocka_unit_test(a_flush_covers_writes_acknowledged_before_it),
        cmocka_unit_test(random_intrusions_lose_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
