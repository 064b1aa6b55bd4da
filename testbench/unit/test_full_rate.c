/*
 * What the host sees of the default drive, with its firmware timed by the cost table. These are
 * simulated times, so they are the same on every machine.
 */
#include <stdlib.h>

#include "lib/numbers.h"
#include "plain_drive.h"

#define KIB(n) (UINT64_C(2) * (n)) /* in sectors */

#define DEFAULT_DRIVE(...) host_open(ENGINE_MODEL, "default " __VA_ARGS__)

struct traffic {
    enum command_op op;
    uint64_t sectors;
    uint64_t span; /* it starts again from 0 there */
    bool random;
    unsigned depth, requests;
};

struct service {
    double requests_a_second, megabytes_a_second;
    uint64_t longest_ns;
};

static struct service serve(struct host *host, struct traffic traffic)
{
    struct random random = {1};
    const struct request **requests = calloc(traffic.requests, sizeof(const struct request *));
    for (unsigned i = 0; i < traffic.requests; i++) {
        uint64_t places = traffic.span / traffic.sectors;
        uint64_t place = traffic.random ? random_below(&random, places) : i % places;
        host_wait_for_depth(host, traffic.depth - 1);
        requests[i] = host_submit(
            host, (struct request){place * traffic.sectors, traffic.sectors, .op = traffic.op});
    }
    host_wait(host);

    /* The first half fills the cache, or finds the stream. */
    unsigned half = traffic.requests / 2;
    uint64_t began_ns = requests[half]->arrival_ns;
    uint64_t ended_ns = requests[traffic.requests - 1]->arrival_ns;
    struct service service = {(half - 1) * 1e9 / (ended_ns - began_ns), 0, 0};
    service.megabytes_a_second = service.requests_a_second * traffic.sectors * 512 / 1e6;
    for (unsigned i = 0; i < traffic.requests; i++)
        service.longest_ns = most(service.longest_ns, response_ns(requests[i]));
    free(requests);
    return service;
}

static void streams_keep_up_with_the_platter(void **state)
{
    (void)state;
    static const struct {
        enum command_op op;
        unsigned sectors, depth, least_mb_s;
    } streams[] = {{COMMAND_READ, KIB(4), 4, 150},    {COMMAND_READ, KIB(16), 4, 200},
                   {COMMAND_READ, KIB(128), 4, 230},  {COMMAND_READ, KIB(1024), 4, 230},
                   {COMMAND_WRITE, KIB(4), 4, 110},   {COMMAND_WRITE, KIB(16), 4, 200},
                   {COMMAND_WRITE, KIB(128), 4, 230}, {COMMAND_WRITE, KIB(1024), 4, 230},
                   {COMMAND_WRITE, KIB(32), 32, 170}, {COMMAND_WRITE, KIB(128), 32, 230}};
    for (size_t i = 0; i < sizeof streams / sizeof *streams; i++) {
        struct host *host = DEFAULT_DRIVE();
        struct traffic traffic = {streams[i].op, streams[i].sectors, FAR, .depth = streams[i].depth,
                                  .requests = KIB(128 * 1024) / streams[i].sectors};
        assert_in_range(serve(host, traffic).megabytes_a_second, streams[i].least_mb_s, 270);
        host_close(host);
    }
}

static void hits_do_not_wait_for_the_firmware(void **state)
{
    (void)state;
    for (enum command_op op = COMMAND_READ; op <= COMMAND_WRITE; op++) {
        struct host *host = DEFAULT_DRIVE();
        host_read(host, 0, KIB(2048));
        settle(host);
        struct traffic traffic = {op, KIB(4), KIB(2048), true, .depth = 32, .requests = 4000};
        assert_in_range(serve(host, traffic).requests_a_second, 140000, 150000);
        host_close(host);
    }
}

static void a_deeper_queue_always_gives_more_random_reads(void **state)
{
    (void)state;
    double shallower = 0;
    for (unsigned depth = 2; depth <= 32; depth *= 2) {
        struct host *host = DEFAULT_DRIVE();
        struct traffic traffic = {COMMAND_READ, KIB(4), 15 * FAR, true, depth, .requests = 1000};
        struct service service = serve(host, traffic);
        assert_true(service.requests_a_second > 1.05 * shallower);
        assert_true(service.longest_ns < 1000 * MS);
        shallower = service.requests_a_second;
        host_close(host);
    }
}

static void the_next_destage_is_chosen_while_the_arm_moves(void **state)
{
    (void)state;
    double writes_a_second[2];
    for (int timed = 0; timed < 2; timed++) {
        struct host *host = DEFAULT_DRIVE("firmware.timed=%d", timed);
        struct traffic traffic = {COMMAND_WRITE, KIB(64), FAR / 100, true, 4, .requests = 1200};
        writes_a_second[timed] = serve(host, traffic).requests_a_second;
        host_close(host);
    }
    assert_true(writes_a_second[0] < 1.2 * writes_a_second[1]);
}

static void long_random_writes_go_as_fast_as_through_segments(void **state)
{
    (void)state;
    static const char *const presets[] = {"default", "conventional"};
    for (unsigned kib = 256; kib <= 1024; kib *= 4) {
        double writes_a_second[2];
        for (int preset = 0; preset < 2; preset++) {
            struct host *host = host_open(ENGINE_MODEL, "%s", presets[preset]);
            struct traffic traffic = {COMMAND_WRITE, KIB(kib), FAR / 100, true, 4, .requests = 800};
            writes_a_second[preset] = serve(host, traffic).requests_a_second;
            host_close(host);
        }
        assert_in_range(100 * writes_a_second[0] / writes_a_second[1], 95, 200);
    }
}

/* At 1 MHz the writes overflow the event queue, so the firmware learns of most only by marks. */
static void a_flush_finds_writes_that_left_only_marks(void **state)
{
    (void)state;
    struct host *host = DEFAULT_DRIVE("firmware.clock=1MHz");
    host_read(host, 0, 200 * PAGE);
    host_idle(host, 2000 * MS);
    assert_true(host_write(host, 0, 200 * PAGE)->automated);
    host_flush(host);
    for (uint64_t lba = 0; lba < 200 * PAGE; lba++)
        assert_int_equal(oracle_stamp_on_drive(host->oracle, 0, lba),
                         oracle_newest_stamp(host->oracle, 0, lba));
    host_close(host);
}

/* The link is slow and the medium quick, so a page that is evicted unsent is fetched without end.
 */
static void reads_behind_a_full_descriptor_queue_are_fetched_once(void **state)
{
    (void)state;
    static const char *const modes[] = {"", "cache.sequencer=off", "cache.automation=off"};
    for (size_t mode = 0; mode < 3; mode++) {
        struct host *host = DEFAULT_DRIVE("drive.name=flash cache.pages=6 link.rate=1MB/s "
                                          "prefetch.enabled=off %s",
                                          modes[mode]);
        for (uint64_t i = 0; i < 32; i++)
            submit_read(host, i * 100 * PAGE, 4 * PAGE);
        host_wait(host);
        assert_result(host, "medium.demanded_sectors", 32 * 4 * PAGE);
        host_close(host);
    }
}

static void a_write_that_waits_for_room_ages_among_reads(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, "conventional segments.max_writing=1 "
                                                "queue.scheduler=fcfs queue.max_wait=10ms");
    struct random random = {2};
    const struct request *requests[600];
    for (unsigned i = 0; i < 600; i++) {
        host_wait_for_depth(host, 31);
        enum command_op op = random_percent(&random, 20) ? COMMAND_WRITE : COMMAND_READ;
        requests[i] = host_submit(host, (struct request){random_below(&random, FAR), 8, .op = op});
    }
    host_wait(host);
    for (unsigned i = 0; i < 600; i++)
        assert_in_range(response_ns(requests[i]), 0, 2 * 32 * 10 * MS); /* twice its fair turn */
    host_close(host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(streams_keep_up_with_the_platter),
        cmocka_unit_test(hits_do_not_wait_for_the_firmware),
        cmocka_unit_test(a_deeper_queue_always_gives_more_random_reads),
        cmocka_unit_test(the_next_destage_is_chosen_while_the_arm_moves),
        cmocka_unit_test(long_random_writes_go_as_fast_as_through_segments),
        cmocka_unit_test(a_flush_finds_writes_that_left_only_marks),
        cmocka_unit_test(reads_behind_a_full_descriptor_queue_are_fetched_once),
        cmocka_unit_test(a_write_that_waits_for_room_ages_among_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
