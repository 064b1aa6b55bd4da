/* The tiers as a whole. The oracle checks every sector of every test. */
#include "device/tiers/file_prefetch.h"
#include "device/tiers/workers.h"
#include "host.h"
#include "unit.h"

#define BLOCK UINT64_C(16) /* sectors */
#define US    UINT64_C(1000)
#define FAR   (UINT64_C(1) << 24)
#define TIERS_OF_8K                                                                                \
    "tiers.nodes=2 cache.page_size=8KiB cache.pages=64 tiers.l1_pages=8 tiers.l3_size=4MiB "       \
    "link.rate=0 firmware.timed=off "

static uint64_t response_us(const struct request *request)
{
    return (request->done_ns - request->arrival_ns) / US;
}

/* Reads blocks that have no neighbours. */
static void read_scattered(struct host *host, uint64_t first, unsigned blocks)
{
    for (uint64_t i = 0; i < blocks; i++)
        host_read(host, first + i * 37 % blocks * 1001 * BLOCK, BLOCK);
}

static void scan(struct host *host, uint64_t first, unsigned blocks)
{
    for (uint64_t i = 0; i < blocks; i += 4)
        host_read(host, first + i * BLOCK, 4 * BLOCK);
}

static void hits_take_10_100_and_200_microseconds(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, TIERS_OF_8K "prefetch.enabled=off");
    assert_true(response_us(host_read(host, FAR, BLOCK)) > 1000);
    assert_int_equal(response_us(host_read(host, FAR, BLOCK)), 10);
    read_scattered(host, 2 * FAR, 16);
    assert_int_equal(response_us(host_read(host, FAR, BLOCK)), 100);
    read_scattered(host, 3 * FAR, 200);
    assert_in_range(response_us(host_read(host, FAR, BLOCK)), 200, 201); /* two misses' cycles */
    assert_int_equal(host_result(host, "tiers.reads.l1"), 1);
    assert_int_equal(host_result(host, "tiers.reads.l2"), 1);
    assert_int_equal(host_result(host, "tiers.reads.l3"), 1);
    assert_int_equal(host_result(host, "read_hits"), 3);
    host_close(host);
}

static void after_a_backup_the_working_set_comes_from_l3(void **state)
{
    (void)state;
    for (int l3 = 0; l3 < 2; l3++) {
        struct host *host = host_open(ENGINE_MODEL, TIERS_OF_8K "tiers.l3=%d", l3);
        read_scattered(host, FAR, 50);
        scan(host, 0, 2000); /* twice what L3 holds */
        double from_l2 = host_result(host, "tiers.reads.l2");
        double from_disk = host_result(host, "tiers.reads.disk");
        read_scattered(host, FAR, 50);
        assert_int_equal(host_result(host, "tiers.reads.l2"), from_l2);
        assert_int_equal(host_result(host, "tiers.reads.l3"), l3 ? 50 : 0);
        assert_int_equal(host_result(host, "tiers.reads.disk") - from_disk, l3 ? 0 : 50);
        host_close(host);
    }
}

static void any_front_finds_the_one_copy_in_l2(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, TIERS_OF_8K "tiers.fronts=2 prefetch.enabled=off");
    host_read(host, FAR, BLOCK);
    assert_int_equal(response_us(host_read(host, FAR, BLOCK)), 100);
    assert_int_equal(host_result(host, "tiers.fronts.1.reads"), 1);
    assert_int_equal(host_result(host, "cache.valid_sectors"), BLOCK);
    host_close(host);
}

static void a_write_invalidates_every_l1(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, TIERS_OF_8K "tiers.fronts=2");
    for (int i = 0; i < 4; i++)
        host_read(host, FAR, BLOCK);
    assert_int_equal(host_result(host, "tiers.reads.l1"), 2);
    host_write(host, FAR + 3, 1);
    for (int front = 0; front < 2; front++)
        assert_int_equal(response_us(host_read(host, FAR, BLOCK)), 100);
    host_close(host);
}

static void a_write_invalidates_l3(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, TIERS_OF_8K);
    host_write(host, FAR, BLOCK);
    host_flush(host);
    scan(host, 0, 400);
    assert_int_equal(host_result(host, "tiers.l3.admitted_data"), 1);
    host_write(host, FAR + 3, 1);
    assert_int_equal(host_result(host, "tiers.l3.invalidated"), 1);
    host_flush(host);
    scan(host, 0, 400);
    assert_int_equal(host_read(host, FAR, BLOCK)->outcome, REQUEST_MISS);
    host_close(host);
}

static void l1_drops_behind_a_stream_except_on_an_accelerator(void **state)
{
    (void)state;
    for (int accelerator = 0; accelerator < 2; accelerator++) {
        struct host *host = host_open(
            ENGINE_MODEL, TIERS_OF_8K "tiers.l1_pages=64 tiers.accelerator=%d", accelerator);
        read_scattered(host, FAR, 10);
        scan(host, 0, 200);
        read_scattered(host, FAR, 10);
        assert_int_equal(host_result(host, "tiers.reads.l1"), accelerator ? 0 : 10);
        host_close(host);
    }
}

static void a_scan_of_metadata_is_prefetched(void **state)
{
    (void)state;
    for (int sectors = 0; sectors <= 256; sectors += 256) {
        struct host *host = host_open(
            ENGINE_MODEL, TIERS_OF_8K "prefetch.enabled=off tiers.metadata_prefetch=%d", sectors);
        for (uint64_t i = 0; i < 40; i++) {
            host_serve(host, (struct request){FAR + i * BLOCK, BLOCK, .hint = HINT_METADATA});
            host_idle(host, 30000 * US);
        }
        assert_int_equal(host_result(host, "tiers.reads.disk"), sectors ? 2 : 40);
        host_close(host);
    }
}

static void stress(struct host *host, uint64_t seed, unsigned requests)
{
    struct workload workload = {{seed}, .zone_sectors = 400, .max_sectors = 150, .files = 3};
    host_stress(host, &workload, requests);
    host_read_back(host, &workload);
    assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);
}

static void under_stress_every_read_is_the_newest(void **state)
{
    (void)state;
    static const char *const cases[] = {"",
                                        "tiers.nodes=1 tiers.accelerator=on",
                                        "textbook",
                                        "cache.automation=off",
                                        "cache.write=through",
                                        "tiers.nodes=3 tiers.workers=2 tiers.l3_size=32KiB"};
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct host *host =
            host_open(ENGINE_MODEL,
                      "tiers.nodes=2 tiers.fronts=2 %s cache.page_size=2KiB cache.pages=8 "
                      "tiers.l1_pages=32 tiers.stripe=12 tiers.l3_run=24",
                      cases[i]);
        stress(host, i, 1500);
        assert_true(host_result(host, "tiers.reads.l1") > 0);
        assert_true(host_result(host, "tiers.l3.block_hits") > 0);
        assert_true(host_result(host, "tiers.l3.invalidated") > 0);
        host_close(host);
    }
}

static void on_the_rtl_in_lockstep_with_the_model(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_CHECK, "tiers.nodes=2 tiers.l1_pages=512");
    stress(host, 0, 300);
    host_close(host);
}

static void a_files_nearby_reads_stay_with_a_worker_until_it_is_slow(void **state)
{
    (void)state;
    struct workers_config config = {4, true, .window_sectors = 100, .latency_limit_ns = 1000};
    struct workers workers = {.config = &config};
    struct request reads[] = {{0, 8, .file = 1},    {8, 8, .file = 1},  {16, 8, .file = 2},
                              {5000, 8, .file = 1}, {16, 8, .file = 1}, {24, 8, 1001, .file = 1},
                              {32, 8, .file = 1}};
    static const unsigned expected[] = {0, 0, 1, 2, 0, 3, 3};
    for (int i = 0; i < 7; i++)
        assert_int_equal(workers_assign(&workers, i < 5 ? 1000 : 1001, &reads[i]), expected[i]);
    assert_int_equal(workers.affinity_spilled, 1);
}

static void the_next_name_keeps_its_width_and_its_extension(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"frame0007", "frame0008"},
                                           {"a/f0099.exr", "a/f0100.exr"},
                                           {"clip9.mp4", "clip10.mp4"},
                                           {"log.7", "log.8"},
                                           {"99", "100"},
                                           {"v2_take19b.wav", "v2_take20b.wav"}};
    char next[PATH_MAX];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_true(name_after(cases[i][0], next));
        assert_string_equal(next, cases[i][1]);
    }
    assert_false(name_after("disk1/song.mp3", next));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hits_take_10_100_and_200_microseconds),
        cmocka_unit_test(after_a_backup_the_working_set_comes_from_l3),
        cmocka_unit_test(any_front_finds_the_one_copy_in_l2),
        cmocka_unit_test(a_write_invalidates_every_l1),
        cmocka_unit_test(a_write_invalidates_l3),
        cmocka_unit_test(l1_drops_behind_a_stream_except_on_an_accelerator),
        cmocka_unit_test(a_scan_of_metadata_is_prefetched),
        cmocka_unit_test(under_stress_every_read_is_the_newest),
        cmocka_unit_test(on_the_rtl_in_lockstep_with_the_model),
        cmocka_unit_test(a_files_nearby_reads_stay_with_a_worker_until_it_is_slow),
        cmocka_unit_test(the_next_name_keeps_its_width_and_its_extension),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
