/* Organizations, hits, automation and writes, each by its effect. */
#include "plain_drive.h"

#define SEGMENTED "cache.organization=segmented cache.automation=off "
#define CIRCULAR  "cache.organization=circular cache.automation=off "
#define LAZY      "destage.when_idle=off "

static bool is_on_the_medium(struct host *host, uint64_t lba)
{
    return oracle_stamp_on_drive(host->oracle, 0, lba) == oracle_newest_stamp(host->oracle, 0, lba);
}

static void a_run_of_sectors_may_lie_in_any_pages(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    static const uint64_t order[] = {19264, FAR, 19200, 2 * FAR, 19232};
    for (int i = 0; i < 5; i++)
        host_read(host, order[i], PAGE);
    assert_true(host_read(host, 19200, 96)->automated);
    host_close(host);
}

static void a_paged_write_replaces_cached_data_in_place(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(LAZY);
    host_read(host, 0, PAGE);
    host_write(host, 4, 8);
    assert_true(hits(host, 0, PAGE));
    assert_result(host, "cache.allocated_sectors", PAGE);
    assert_result(host, "cache.dirty_sectors", 8);
    host_close(host);
}

static void allocation_takes_the_coldest_clean_page(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(LAZY "cache.pages=4 cache.free_pages=0");
    host_write(host, 0, 1);
    for (uint64_t page = 1; page <= 4; page++)
        host_read(host, page * FAR, 1);
    assert_true(hits(host, 0, 1) && hits(host, 2 * FAR, 1));
    assert_false(hits(host, FAR, 1));
    host_close(host);
}

static void a_segment_grows_only_at_its_end(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(SEGMENTED);
    host_read(host, 1000, 200);
    host_read(host, 1200, 101);
    assert_result(host, "cache.allocated_sectors", 1024);
    host_read(host, 900, 201);
    assert_result(host, "cache.allocated_sectors", 2048);
    settle(host);
    assert_result(host, "cache.duplicated_sectors", 101);
    host_write(host, 1000, 8); /* the oracle sees either copy if it goes stale */
    host_read(host, 900, 201);
    host_read(host, 1000, 301);
    host_close(host);
}

static void segments_are_reused_in_lru_order(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(SEGMENTED "segments.count=3");
    static const uint64_t order[] = {1, 2, 3, 1, 4};
    for (int i = 0; i < 5; i++)
        host_read(host, order[i] * FAR, 8);
    assert_true(hits(host, FAR, 8) && hits(host, 3 * FAR, 8));
    assert_false(hits(host, 2 * FAR, 8));
    host_close(host);
}

static void circular_segments_are_exactly_the_size_needed(void **state)
{
    (void)state;
    for (int best = 0; best < 2; best++) {
        struct host *host = PLAIN_DRIVE(CIRCULAR "segments.fit=%s", best ? "best" : "first");
        for (uint64_t i = 1; i <= 40; i++)
            host_read(host, i * FAR / 10, i);
        assert_result(host, "cache.allocated_sectors", 40 * 41 / 2);
        assert_true(hits(host, FAR / 10, 1));
        host_close(host);
    }
}

static void the_ring_gives_up_clean_segments_before_dirty_ones(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(CIRCULAR LAZY "cache.pages=4");
    host_write(host, 0, PAGE);
    for (uint64_t i = 1; i <= 8; i++)
        host_read(host, i * FAR, PAGE);
    assert_result(host, "destage.jobs", 0);
    for (uint64_t i = 1; i <= 5; i++)
        host_write(host, i * FAR + 1000, PAGE);
    assert_true(host_result(host, "destage.for_room") > 0);
    host_close(host);
}

static void a_partial_hit_fetches_only_what_is_missing(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    assert_int_equal(host_read(host, 100, 50)->outcome, REQUEST_MISS);
    assert_int_equal(host_read(host, 100, 80)->outcome, REQUEST_PARTIAL);
    assert_int_equal(host_read(host, 90, 30)->outcome, REQUEST_PARTIAL);
    assert_result(host, "medium.demanded_sectors", 50 + 30 + 10);
    host_close(host);
}

static void a_hit_in_the_middle_of_a_read_makes_it_partial(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(LAZY);
    host_write(host, 3 * PAGE, 1);
    assert_int_equal(host_read(host, 0, 8 * PAGE)->outcome, REQUEST_PARTIAL);
    assert_int_equal(host_read(host, 8 * PAGE, 8 * PAGE)->outcome, REQUEST_MISS);
    host_close(host);
}

static void pages_are_freed_while_the_arm_moves(void **state)
{
    (void)state;
    for (int sequencer = 0; sequencer < 2; sequencer++) {
        struct host *host =
            PLAIN_DRIVE("cache.pages=256 cache.free_pages=0 cache.sequencer=%d", sequencer);
        host_read(host, 0, 256 * PAGE);
        submit_read(host, FAR, 10 * PAGE);
        host_idle(host, 100 * US);
        assert_result(host, "cache.valid_sectors", (256 - 10) * PAGE);
        host_wait(host);
        assert_result(host, "cache.evictions", 10);
        host_close(host);
    }
}

static void without_automation_a_hit_pays_for_a_software_lookup(void **state)
{
    (void)state;
    uint64_t overhead_ns[2];
    for (int on = 0; on < 2; on++) {
        struct host *host = PLAIN_DRIVE("firmware.timed=on link.rate=0 cache.automation=%d", on);
        host_read(host, 0, 8);
        settle(host);
        const struct request *hit = host_read(host, 0, 8);
        assert_int_equal(hit->automated, on);
        assert_int_equal(host_result(host, "firmware.software_lookups") > 0, !on);
        overhead_ns[on] = response_ns(hit);
        host_close(host);
    }
    assert_true(overhead_ns[0] > 20 * overhead_ns[1]);
}

/* Jacob, Ng and Wang, Memory Systems, chapter 22, which counts 4 KB over 100 MB/s as 0.04 ms. */
static void the_textbooks_hits_take_190_and_50_microseconds(void **state)
{
    (void)state;
    static const struct {
        double hit_ratio, gain;
    } curve[] = {{0.5, 1.03}, {0.8, 1.11}, {0.9, 1.24}, {1, 3.8}};
    double hit_ms[2];
    for (int on = 0; on < 2; on++) {
        struct host *host =
            PLAIN_DRIVE("link.rate=102.4MB/s cache.automation=%d link.command_time=%s", on,
                        on ? "10us" : "150us");
        host_read(host, 0, 8);
        hit_ms[on] = (double)response_ns(host_read(host, 0, 8)) / MS;
        host_close(host);
    }
    assert_float_equal(hit_ms[0], 0.19, 0.0002);
    assert_float_equal(hit_ms[1], 0.05, 0.0002);
    for (int i = 0; i < 4; i++) {
        double ratio = curve[i].hit_ratio, misses_ms = (1 - ratio) * 4.885;
        double gain = (ratio * hit_ms[0] + misses_ms) / (ratio * hit_ms[1] + misses_ms);
        assert_float_equal(gain, curve[i].gain, 0.01);
    }
}

static void write_back_completes_first_and_destages_when_idle(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    assert_true(response_ns(host_write(host, FAR, 8)) < 20 * US);
    assert_true(hits(host, FAR, 8));
    assert_false(is_on_the_medium(host, FAR));
    settle(host);
    assert_true(is_on_the_medium(host, FAR));
    assert_result(host, "destage.when_idle", 1);
    host_close(host);
}

static void write_through_and_fua_wait_for_the_medium_and_stay_cached(void **state)
{
    (void)state;
    for (int fua = 0; fua < 2; fua++) {
        struct host *host = PLAIN_DRIVE("cache.write=%s", fua ? "back" : "through");
        const struct request *write =
            host_serve(host, (struct request){FAR, 8, .op = COMMAND_WRITE, .fua = fua});
        assert_true(response_ns(write) > MS && is_on_the_medium(host, FAR));
        assert_true(hits(host, FAR, 8));
        host_close(host);
    }
}

static void with_the_cache_off_everything_goes_to_the_medium(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE("cache.enabled=off");
    host_write(host, FAR, 8);
    assert_true(is_on_the_medium(host, FAR));
    assert_false(hits(host, FAR, 8) || hits(host, FAR, 8));
    assert_result(host, "prefetch.lookahead_sectors", 0);
    host_close(host);
}

static void a_flush_merges_dirty_runs_and_writes_a_sector_once(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(LAZY);
    for (uint64_t i = 0; i < 16; i++)
        host_write(host, FAR + i * 5 % 16 * 8, 8);
    host_write(host, FAR, 8);
    host_flush(host);
    assert_result(host, "destage.jobs", 1);
    assert_result(host, "destage.sectors", 128);
    assert_result(host, "destage.rewritten_sectors", 8);
    assert_result(host, "cache.dirty_sectors", 0);
    host_close(host);
}

static void a_write_with_no_room_forces_a_destage(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(LAZY "cache.pages=8");
    for (uint64_t i = 0; i < 12; i++)
        host_write(host, i * FAR, 8);
    assert_true(host_result(host, "cache.room_waits") > 0);
    assert_in_range(host_result(host, "destage.for_room"), 4, 12);
    host_close(host);
}

static void writes_leave_a_reserve_only_while_reads_are_hitting(void **state)
{
    (void)state;
    for (int hitting = 0; hitting < 2; hitting++) {
        struct host *host = PLAIN_DRIVE(LAZY "cache.pages=16 cache.free_pages=0 "
                                             "destage.read_reserve=50%%");
        host_read(host, 0, 1);
        for (uint64_t i = 1; i <= 100; i++) {
            if (hitting || i == 1)
                assert_true(hits(host, 0, 1));
            host_write(host, i * FAR / 10, 1);
        }
        assert_result(host, "cache.dirty_sectors", hitting ? 8 : 15);
        host_close(host);
    }
}

/* The lookahead passes over the lost sectors before the medium has owned up to the loss. */
static void a_failed_sync_keeps_cached_writes_and_no_stale_copy(void **state)
{
    (void)state;
    static const char *const organizations[] = {"", SEGMENTED, CIRCULAR};
    for (int i = 0; i < 3; i++) {
        struct host *host = PREFETCHING_DRIVE("%s", organizations[i]);
        host_write(host, 100, 8);
        settle(host);
        oracle_lose_unsynced(host->oracle);
        host_read(host, 92, 8);
        settle(host);
        const struct request *flush = host_submit(host, (struct request){.op = COMMAND_FLUSH});
        host_wait(host);
        assert_int_equal(flush->status, STATUS_MEDIUM_ERROR);
        host_read(host, 92, 100);
        host_flush(host);
        assert_true(is_on_the_medium(host, 100));
        host_close(host);
    }
}

static void a_read_miss_goes_before_waiting_destages(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    for (uint64_t i = 1; i <= 100; i++)
        host_write(host, i * FAR / 10, 8);
    host_idle(host, 30 * MS);
    double jobs = host_result(host, "destage.jobs");
    host_read(host, 7, 8);
    assert_in_range(jobs, 1, 50);
    assert_in_range(host_result(host, "destage.jobs"), jobs, jobs + 1); /* the one after it */
    host_close(host);
}

static void periodic_flushing_runs_from_the_high_mark_to_the_low_coldest_first(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE(LAZY "cache.pages=100 flush.mode=fixed flush.high=50%% "
                                         "flush.low=20%% flush.share=10%% flush.interval=100ms");
    for (uint64_t i = 0; i < 60; i++) {
        if (i == 50) {
            host_idle(host, 1000 * MS);
            assert_result(host, "destage.periodic", 0);
        }
        host_write(host, i * FAR / 10, PAGE);
    }
    host_idle(host, 5000 * MS);
    assert_in_range(host_result(host, "cache.dirty_sectors") / PAGE, 17, 19);
    assert_true(is_on_the_medium(host, 0));
    assert_false(is_on_the_medium(host, 59 * FAR / 10));
    host_close(host);
}

static void cleaning_follows_the_rule_for_the_hit_ratio(void **state)
{
    (void)state;
    for (int hot = 0; hot < 2; hot++) {
        struct host *host = PLAIN_DRIVE(
            "cache.pages=100 cache.free_pages=0 cleaning.enabled=on cleaning.interval=1s "
            "cleaning.hit_ratio=50%% cleaning.cold_threshold=50%% cleaning.cold_share=25%% "
            "cleaning.hot_threshold=70%% cleaning.hot_share=10%%");
        host_read(host, 0, 80 * PAGE);
        for (int i = 0; i < 5 * hot; i++)
            host_read(host, 79 * PAGE, 1);
        host_idle(host, 1200 * MS);
        assert_result(host, "cleaning.freed", hot ? 8 : 20);
        assert_true(hits(host, 20 * PAGE, 60 * PAGE));
        host_close(host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_of_sectors_may_lie_in_any_pages),
        cmocka_unit_test(a_paged_write_replaces_cached_data_in_place),
        cmocka_unit_test(allocation_takes_the_coldest_clean_page),
        cmocka_unit_test(a_segment_grows_only_at_its_end),
        cmocka_unit_test(segments_are_reused_in_lru_order),
        cmocka_unit_test(circular_segments_are_exactly_the_size_needed),
        cmocka_unit_test(the_ring_gives_up_clean_segments_before_dirty_ones),
        cmocka_unit_test(a_partial_hit_fetches_only_what_is_missing),
        cmocka_unit_test(a_hit_in_the_middle_of_a_read_makes_it_partial),
        cmocka_unit_test(pages_are_freed_while_the_arm_moves),
        cmocka_unit_test(without_automation_a_hit_pays_for_a_software_lookup),
        cmocka_unit_test(the_textbooks_hits_take_190_and_50_microseconds),
        cmocka_unit_test(write_back_completes_first_and_destages_when_idle),
        cmocka_unit_test(write_through_and_fua_wait_for_the_medium_and_stay_cached),
        cmocka_unit_test(with_the_cache_off_everything_goes_to_the_medium),
        cmocka_unit_test(a_flush_merges_dirty_runs_and_writes_a_sector_once),
        cmocka_unit_test(a_write_with_no_room_forces_a_destage),
        cmocka_unit_test(writes_leave_a_reserve_only_while_reads_are_hitting),
        cmocka_unit_test(a_failed_sync_keeps_cached_writes_and_no_stale_copy),
        cmocka_unit_test(a_read_miss_goes_before_waiting_destages),
        cmocka_unit_test(periodic_flushing_runs_from_the_high_mark_to_the_low_coldest_first),
        cmocka_unit_test(cleaning_follows_the_rule_for_the_hit_ratio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
