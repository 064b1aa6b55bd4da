/* Prefetch, streams, hints and bad sectors, each by its effect. */
#include "plain_drive.h"

#define STREAMS "streams.count=8 streams.near=64 streams.skip=256 "

static void lookahead_reads_on_to_its_limit(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE("prefetch.lookahead=200");
    host_read(host, 993, 8);
    settle(host);
    assert_result(host, "prefetch.lookahead_sectors", 200);
    assert_true(hits(host, 1001, 200));
    assert_result(host, "prefetch.used_sectors", 200);
    assert_false(hits(host, 1201, 1));
    host_close(host);
}

static void what_is_evicted_unused_is_counted(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE("prefetch.lookahead=64 cache.pages=16");
    host_read(host, 0, PAGE);
    settle(host);
    host_read(host, PAGE, 8);
    host_serve(host, (struct request){FAR, 20 * PAGE, .hint = HINT_RANDOM});
    assert_result(host, "prefetch.used_sectors", 8);
    assert_result(host, "prefetch.wasted_sectors", 56);
    host_close(host);
}

static void a_hit_at_1050_moves_the_end_from_1200_to_1250(void **state)
{
    (void)state;
    for (int on = 0; on < 2; on++) {
        struct host *host = PREFETCHING_DRIVE("prefetch.lookahead=200 prefetch.extension=%d", on);
        host_read(host, 993, 8);
        host_idle(host, 200 * US); /* about 100 sectors */
        assert_true(hits(host, 1050, 1));
        settle(host);
        assert_result(host, "prefetch.lookahead_sectors", on ? 250 : 200);
        assert_result(host, "prefetch.extensions", on);
        host_close(host);
    }
}

static void a_miss_preempts_lookahead_and_a_hit_does_not(void **state)
{
    (void)state;
    for (int miss = 0; miss < 2; miss++) {
        struct host *host = PREFETCHING_DRIVE("prefetch.lookahead=4000 prefetch.extension=off");
        host_read(host, 1000, 8);
        host_serve(host, (struct request){miss ? FAR : 1000, 8, .hint = HINT_RANDOM});
        settle(host);
        assert_result(host, "prefetch.preemptions", miss);
        assert_in_range(host_result(host, "prefetch.lookahead_sectors"), miss ? 0 : 4000,
                        miss ? 50 : 4000);
        host_close(host);
    }
}

static void no_prefetch_starts_while_a_command_waits(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE();
    for (uint64_t i = 1; i <= 8; i++)
        submit_read(host, i * FAR, 8);
    host_wait(host);
    settle(host);
    assert_result(host, "prefetch.lookahead_sectors", 256); /* after the last of them */
    host_close(host);
}

static void reads_that_lengthen_a_job_are_no_prefetch(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    for (uint64_t i = 0; i < 4; i++)
        submit_read(host, FAR + 50 * i, 50);
    host_wait(host);
    assert_result(host, "medium.reads", 1);
    assert_result(host, "medium.demanded_sectors", 200);
    assert_result(host, "prefetch.lookahead_sectors", 0);
    host_close(host);
}

/* Taking in one page costs three table operations, and so 300 us: the whole lookahead, 38 ms. */
static void a_slow_processor_puts_commands_before_prefetched_pages(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE("prefetch.lookahead=4096 firmware.timed=on "
                                          "firmware.table_cycles=5000 cache.sequencer=off");
    host_read(host, 0, 8);
    host_idle(host, 10 * MS);
    submit_read(host, FAR, 8);
    host_idle(host, 3 * MS);
    assert_result(host, "medium.reads", 2);
    assert_in_range(host_result(host, "prefetch.lookahead_sectors"), 1, 2048);
    host_close(host);
}

static void look_behind_keeps_what_passes_and_adds_no_waiting(void **state)
{
    (void)state;
    uint64_t took_ns[2];
    for (int on = 0; on < 2; on++) {
        struct host *host =
            PREFETCHING_DRIVE("prefetch.lookahead=0 prefetch.look_behind=%d", 100 * on);
        took_ns[on] = response_ns(host_read(host, 2000, 8));
        settle(host);
        assert_result(host, "prefetch.look_behind_sectors", 100 * on);
        assert_int_equal(hits(host, 1900, 100), on);
        host_close(host);
    }
    assert_int_equal(took_ns[0], took_ns[1]);
}

/* The head is over the middle of the request, on its track, when it arrives. */
static void zero_latency_takes_one_revolution(void **state)
{
    (void)state;
    for (int on = 0; on < 2; on++) {
        struct host *host =
            PREFETCHING_DRIVE("prefetch.lookahead=0 link.rate=0 prefetch.zero_latency=%d", on);
        host_read(host, 0, 8);
        host_idle(host, 2 * MS);
        uint64_t took_ns = response_ns(host_read(host, 100, 3000));
        uint64_t core_ns = 50 * US; /* it then fills and sends 94 pages */
        assert_int_equal(took_ns <= REVOLUTION_NS + core_ns, on);
        host_close(host);
    }
}

static void a_bad_sector_is_retried_a_revolution_a_time_and_then_reported(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE("queue.retries=3 drive.bad_sectors=1003:2,2003");
    assert_in_range(response_ns(host_read(host, 1000, 8)), 2 * REVOLUTION_NS,
                    3 * REVOLUTION_NS + MS);
    assert_result(host, "medium.retries", 2);
    const struct request *read = submit_read(host, 2000, 8);
    host_wait(host);
    assert_int_equal(read->status, STATUS_MEDIUM_ERROR);
    assert_result(host, "medium.retries", 5);
    assert_result(host, "medium.read_errors", 1);
    host_close(host);
}

static void lookahead_stops_at_a_bad_sector_or_skips_it(void **state)
{
    (void)state;
    for (int skip = 0; skip < 2; skip++) {
        struct host *host = PREFETCHING_DRIVE("drive.bad_sectors=1100:1 prefetch.on_error=%s",
                                              skip ? "skip" : "stop");
        host_read(host, 1000, 8);
        settle(host);
        assert_result(host, "prefetch.bad_sectors", 1);
        assert_result(host, "medium.retries", 0);
        assert_true(hits(host, 1008, 92));
        assert_int_equal(hits(host, 1101, 100), skip);
        assert_false(hits(host, 1100, 1));
        host_close(host);
    }
}

static void three_kinds_of_stream_are_detected(void **state)
{
    (void)state;
    static const struct {
        uint64_t lbas[6];
        const char *counter;
        unsigned streams, reads;
    } cases[] = {
        {{0, 8, 16, 24, 32, 40}, "streams.sequential_reads", 1, 5},
        {{0, FAR, 8, FAR + 8, 16, FAR + 16}, "streams.near_reads", 2, 4},
        {{0, 16, 8, 32, 24, 40}, "streams.near_reads", 1, 2},
        {{0, 200, 400, 600, 800, 1000}, "streams.skip_reads", 1, 5},
        {{0, 1000, 2000, 3000, 4000, 5000}, "streams.skip_reads", 0, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct host *host = PREFETCHING_DRIVE(STREAMS);
        for (int read = 0; read < 6; read++)
            host_read(host, FAR + cases[i].lbas[read], 8);
        assert_result(host, "streams.detected", cases[i].streams);
        assert_result(host, cases[i].counter, cases[i].reads);
        host_close(host);
    }
}

/* Returns what is prefetched after a stream's last read, with another command waiting. */
static double prefetched_under_pressure(unsigned reads, unsigned sectors, unsigned minimum)
{
    struct host *host =
        PREFETCHING_DRIVE(STREAMS "prefetch.lookahead=1024 prefetch.minimum=%u", minimum);
    for (uint64_t i = 0; i + 1 < reads; i++) {
        host_write(host, i * sectors, sectors);
        host_read(host, i * sectors, sectors);
    }
    host_flush(host);
    host_read(host, (uint64_t)(reads - 1) * sectors, sectors);
    host_serve(host, (struct request){FAR, 8, .hint = HINT_RANDOM});
    double prefetched = host_result(host, "prefetch.lookahead_sectors");
    host_close(host);
    return prefetched;
}

static void a_streams_minimum_grows_with_its_length_and_request_size(void **state)
{
    (void)state;
    double short_stream = prefetched_under_pressure(4, 16, 1024);
    assert_true(prefetched_under_pressure(4, 16, 0) < short_stream);
    assert_true(prefetched_under_pressure(12, 16, 1024) > short_stream);
    assert_true(prefetched_under_pressure(4, 48, 1024) > short_stream);
}

/* Four at a time, so that all lookaheads but the last are cut short unless they have a minimum. */
static void non_sequential_reads_that_are_followed_earn_a_minimum(void **state)
{
    (void)state;
    for (int on = 0; on < 2; on++) {
        struct host *host =
            PREFETCHING_DRIVE(STREAMS "prefetch.adaptive=on prefetch.minimum=%d", 128 * on);
        unsigned followers_hit = 0;
        for (uint64_t round = 0; round < 50; round++) {
            for (uint64_t i = 0; i < 4; i++)
                submit_read(host, (4 * round + i) * 20000, 8);
            host_wait(host);
            settle(host);
            followers_hit = 0;
            for (uint64_t i = 0; i < 4; i++)
                followers_hit += hits(host, (4 * round + i) * 20000 + 100, 8);
        }
        assert_int_equal(followers_hit, on ? 4 : 1);
        host_close(host);
    }
}

static void a_long_stream_recycles_its_own_pages(void **state)
{
    (void)state;
    for (int reuse = 0; reuse < 2; reuse++) {
        struct host *host =
            PREFETCHING_DRIVE(STREAMS "cache.pages=64 streams.reuse_after=%d", 128 * reuse);
        host_read(host, FAR, 8);
        for (uint64_t page = 0; page < 300; page++)
            host_read(host, page * PAGE, PAGE);
        assert_int_equal(hits(host, FAR, 8), reuse);
        assert_int_equal(host_result(host, "streams.recycled_sectors") > 0, reuse);
        host_close(host);
    }
}

static void the_random_hint_stops_prefetch_by_command_or_by_range(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE("hints.ranges=0-9999:random");
    host_read(host, 5000, 8);
    settle(host);
    host_serve(host, (struct request){FAR, 8, .hint = HINT_RANDOM});
    settle(host);
    assert_result(host, "hints.random", 2);
    assert_result(host, "prefetch.lookahead_sectors", 0);
    host_close(host);
}

static void hints_decide_what_is_evicted_first(void **state)
{
    (void)state;
    static const struct {
        uint8_t hint;
        unsigned pages_read_after; /* in a cache of 8 */
        bool survives;
    } cases[] = {{HINT_CONCURRENCY, 7, true},
                 {HINT_DO_NOT_CACHE, 1, false},
                 {HINT_STREAMING, 1, false},
                 {HINT_CONCURRENCY, 8, false},
                 {HINT_METADATA, 8, true}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct host *host = PLAIN_DRIVE("cache.pages=8 cache.free_pages=0");
        host_read(host, FAR, 8 * PAGE);
        host_serve(host, (struct request){0, PAGE, .hint = cases[i].hint});
        host_read(host, 2 * FAR, cases[i].pages_read_after * PAGE);
        assert_int_equal(hits(host, 0, PAGE), cases[i].survives);
        host_close(host);
    }
}

/* The medium is so quick that one run covers a read and its lookahead, which nobody then reads. */
static void unused_lookahead_is_evicted_before_newer_pages(void **state)
{
    (void)state;
    struct host *host = PREFETCHING_DRIVE("drive.name=flash drive.read_rate=2GB/s cache.pages=200");
    for (uint64_t i = 0; i < 60; i++)
        host_read(host, i * 100 * PAGE, 8 * PAGE + 8);
    for (uint64_t i = 55; i < 60; i++)
        assert_true(hits(host, i * 100 * PAGE, 8));
    assert_in_range(host_result(host, "cache.evictions_refused"), 0, 60);
    host_close(host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lookahead_reads_on_to_its_limit),
        cmocka_unit_test(what_is_evicted_unused_is_counted),
        cmocka_unit_test(a_hit_at_1050_moves_the_end_from_1200_to_1250),
        cmocka_unit_test(a_miss_preempts_lookahead_and_a_hit_does_not),
        cmocka_unit_test(no_prefetch_starts_while_a_command_waits),
        cmocka_unit_test(reads_that_lengthen_a_job_are_no_prefetch),
        cmocka_unit_test(a_slow_processor_puts_commands_before_prefetched_pages),
        cmocka_unit_test(look_behind_keeps_what_passes_and_adds_no_waiting),
        cmocka_unit_test(zero_latency_takes_one_revolution),
        cmocka_unit_test(a_bad_sector_is_retried_a_revolution_a_time_and_then_reported),
        cmocka_unit_test(lookahead_stops_at_a_bad_sector_or_skips_it),
        cmocka_unit_test(three_kinds_of_stream_are_detected),
        cmocka_unit_test(a_streams_minimum_grows_with_its_length_and_request_size),
        cmocka_unit_test(non_sequential_reads_that_are_followed_earn_a_minimum),
        cmocka_unit_test(a_long_stream_recycles_its_own_pages),
        cmocka_unit_test(the_random_hint_stops_prefetch_by_command_or_by_range),
        cmocka_unit_test(hints_decide_what_is_evicted_first),
        cmocka_unit_test(unused_lookahead_is_evicted_before_newer_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
