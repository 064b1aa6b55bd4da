/* Seeded stress of tiny caches, in every organization and mode, under the oracle. */
#include <stdlib.h>
#include <string.h>

#include "host.h"
#include "unit.h"

#define COUNT(array)        (sizeof(array) / sizeof *(array))
#define PICK(random, array) (array)[random_below(random, COUNT(array))]

/* $PLATTER_SEEDS runs more of them. */
static unsigned seeds(unsigned usual)
{
    const char *text = getenv("PLATTER_SEEDS");
    return text ? (unsigned)strtoul(text, NULL, 10) : usual;
}

static void stress(struct host *host, uint64_t seed, unsigned requests)
{
    struct workload workload = {
        .random = {seed}, .zone_sectors = 40 << seed % 4, .max_sectors = 300};
    host_stress(host, &workload, requests);
    host_read_back(host, &workload);
    assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);
    assert_true(oracle_tally(host->oracle)->sectors_checked > requests);
    host_close(host);
}

static void stress_with_random_settings(const char *organization)
{
    static const char *const geometries[] = {
        "cache.pages=2 cache.page_size=4KiB", "cache.pages=5 cache.page_size=1KiB",
        "cache.pages=8 cache.page_size=16KiB", "cache.pages=24 cache.page_size=4KiB cache.hash=low",
        "cache.pages=64 cache.page_size=8KiB cache.hash_bits=2"};
    static const char *const presets[] = {"textbook", "default", "default"};
    static const char *const policies[] = {"fifo",   "lru",   "lfu",  "lru-seq", "arc",
                                           "s3fifo", "sieve", "atca", "fac"};
    static const char *const schedulers[] = {"fcfs", "sstf", "clook", "sptf"};
    static const char *const twists[] = {"",
                                         "",
                                         "",
                                         "cache.write=through",
                                         "cache.enabled=off",
                                         "destage.dirty_limit=5%",
                                         "prefetch.enabled=off",
                                         "prefetch.look_behind=64 prefetch.zero_latency=on",
                                         "link.rate=2MB/s",
                                         "link.rate=0",
                                         "firmware.timed=off",
                                         "drive.name=flash",
                                         "flush.mode=fixed flush.interval=20ms",
                                         "flush.mode=adaptive flush.interval=20ms",
                                         "cleaning.enabled=on cleaning.interval=10ms"};
    for (unsigned seed = 0; seed < seeds(24); seed++) {
        struct random random = {seed};
        const char *preset = PICK(&random, presets), *geometry = PICK(&random, geometries);
        const char *policy = PICK(&random, policies), *scheduler = PICK(&random, schedulers);
        const char *twist = PICK(&random, twists), *other_twist = PICK(&random, twists);
        stress(host_open(ENGINE_MODEL, "%s %s %s cache.policy=%s queue.scheduler=%s %s %s", preset,
                         organization, geometry, policy, scheduler, twist, other_twist),
               seed, 600);
    }
}

static void paged_with_automation(void **state)
{
    (void)state;
    stress_with_random_settings("");
}

static void paged_with_automation_and_no_sequencer(void **state)
{
    (void)state;
    stress_with_random_settings("cache.sequencer=off");
}

static void paged_in_software(void **state)
{
    (void)state;
    stress_with_random_settings("cache.automation=off");
}

static void segmented(void **state)
{
    (void)state;
    stress_with_random_settings(
        "cache.organization=segmented cache.automation=off segments.count=2");
}

static void circular(void **state)
{
    (void)state;
    stress_with_random_settings("cache.organization=circular cache.automation=off");
}

static void on_the_rtl_in_lockstep_with_the_model(void **state)
{
    (void)state;
    stress(host_open(ENGINE_CHECK, "default"), 3, 1500);
}

static void bad_sectors_fail_only_the_reads_that_need_them(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, "cache.pages=4 drive.bad_sectors=20,50-52,90:1");
    struct workload workload = {.zone_sectors = 120, .max_sectors = 60};
    host_stress(host, &workload, 1500);
    assert_in_range(oracle_tally(host->oracle)->failed_requests, 1, 150);
    host_close(host);
}

/* The oracle itself is shown each kind of fault, by hand. */

static const struct transfer first_sector = {.count = 1};

static struct request *write_sector(struct oracle *oracle, uint64_t lba)
{
    struct device_hooks hooks = oracle_hooks(oracle);
    struct request *write = oracle_issue(oracle, &(struct request){lba, 1, .op = COMMAND_WRITE});
    hooks.move(oracle, 0, write, &first_sector, lba);
    hooks.done(oracle, write);
    return write;
}

static void read_sector(struct oracle *oracle, uint64_t lba)
{
    struct request *read = oracle_issue(oracle, &(struct request){lba, 1, .op = COMMAND_READ});
    oracle_hooks(oracle).move(oracle, 0, read, &first_sector, lba);
}

static void expect_violation(struct oracle *oracle, const char *words)
{
    assert_int_equal(oracle_tally(oracle)->violations, 1);
    assert_non_null(strstr(oracle_tally(oracle)->first_violation, words));
    oracle_free(oracle);
}

static void the_oracle_sees_stale_data(void **state)
{
    (void)state;
    struct oracle *oracle = oracle_new(3);
    struct device_hooks hooks = oracle_hooks(oracle);
    write_sector(oracle, 7);
    hooks.store(oracle, 0, 0, 7, 1, 0);
    write_sector(oracle, 7);
    read_sector(oracle, 7);
    hooks.load(oracle, 0, 0, 7, 1, 0);
    read_sector(oracle, 7);
    expect_violation(oracle, "older write");
}

static void the_oracle_sees_the_wrong_sector(void **state)
{
    (void)state;
    struct oracle *oracle = oracle_new(3);
    write_sector(oracle, 7);
    read_sector(oracle, 8);
    expect_violation(oracle, "another sector");
}

static void the_oracle_sees_a_flush_with_no_sync(void **state)
{
    (void)state;
    struct oracle *oracle = oracle_new(3);
    struct device_hooks hooks = oracle_hooks(oracle);
    write_sector(oracle, 7);
    hooks.store(oracle, 0, 0, 7, 1, 0);
    hooks.done(oracle, oracle_issue(oracle, &(struct request){.op = COMMAND_FLUSH}));
    expect_violation(oracle, "not on the medium");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_oracle_sees_stale_data),
        cmocka_unit_test(the_oracle_sees_the_wrong_sector),
        cmocka_unit_test(the_oracle_sees_a_flush_with_no_sync),
        cmocka_unit_test(paged_with_automation),
        cmocka_unit_test(paged_with_automation_and_no_sequencer),
        cmocka_unit_test(paged_in_software),
        cmocka_unit_test(segmented),
        cmocka_unit_test(circular),
        cmocka_unit_test(on_the_rtl_in_lockstep_with_the_model),
        cmocka_unit_test(bad_sectors_fail_only_the_reads_that_need_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
