/* The schedulers, aging, order, pending blocks, and the policies inside the firmware. */
#include "plain_drive.h"

#define READS 5

/* With the head at 5 FAR, queues five reads; returns their places, in the order that they end. */
static unsigned order_of_service(const char *scheduler)
{
    static const unsigned places[READS] = {9, 4, 7, 1, 3};
    struct host *host = PLAIN_DRIVE("queue.scheduler=%s", scheduler);
    host_read(host, 5 * FAR, 8);
    const struct request *reads[READS];
    for (int i = 0; i < READS; i++)
        reads[i] = submit_read(host, places[i] * FAR, 8);
    host_wait(host);
    unsigned order = 0;
    for (int i = 0; i < READS; i++) {
        unsigned digit = places[i];
        for (int other = 0; other < READS; other++)
            digit *= reads[other]->done_ns > reads[i]->done_ns ? 10 : 1;
        order += digit;
    }
    host_close(host);
    return order;
}

static void each_scheduler_has_its_order(void **state)
{
    (void)state;
    assert_int_equal(order_of_service("fcfs"), 94713);
    assert_int_equal(order_of_service("sstf"), 43179);
    assert_int_equal(order_of_service("clook"), 79134);
}

static double time_for_random_reads_ms(const char *settings)
{
    struct host *host = PLAIN_DRIVE("queue.max_wait=10s %s", settings);
    struct random random = {1};
    for (int i = 0; i < 300; i++)
        submit_read(host, random_below(&random, 10 * FAR), 8);
    host_wait(host);
    double total_ms = host_result(host, "service_total_ms");
    host_close(host);
    return total_ms;
}

static void counting_rotation_beats_seek_alone_and_both_need_tags(void **state)
{
    (void)state;
    double fcfs = time_for_random_reads_ms("queue.scheduler=fcfs");
    double sstf = time_for_random_reads_ms("queue.scheduler=sstf");
    assert_true(sstf < 0.8 * fcfs);
    assert_true(time_for_random_reads_ms("queue.scheduler=sptf") < 0.8 * sstf);
    assert_true(time_for_random_reads_ms("queue.scheduler=sptf link.tags=1") > 0.95 * fcfs);
}

static void aging_rescues_a_distant_read(void **state)
{
    (void)state;
    for (int aging = 0; aging < 2; aging++) {
        struct host *host =
            PLAIN_DRIVE("queue.scheduler=sstf queue.max_wait=%s", aging ? "50ms" : "1h");
        const struct request *distant = submit_read(host, 15 * FAR, 8);
        for (uint64_t i = 0; i < 200; i++)
            submit_read(host, i * 10007, 8);
        host_wait(host);
        assert_int_equal(response_ns(distant) < 100 * MS, aging);
        assert_int_equal(host_result(host, "queue.aged") > 0, aging);
        host_close(host);
    }
}

static void a_hit_overtakes_a_miss(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    host_read(host, 0, 8);
    const struct request *miss = submit_read(host, FAR, 8), *hit = host_read(host, 0, 8);
    assert_true(hit->done_ns + MS < miss->done_ns);
    host_close(host);
}

static void a_write_waits_for_an_overlapping_read_or_answers_it(void **state)
{
    (void)state;
    for (int answers = 0; answers < 2; answers++) {
        struct host *host = PLAIN_DRIVE("queue.write_answers_reads=%d", answers);
        const struct request *read = submit_read(host, FAR, 8);
        host_idle(host, 100 * US);
        host_write(host, FAR, 8);
        assert_int_equal(oracle_tally(host->oracle)->sectors_overtaken, 8 * answers);
        assert_int_equal(response_ns(read) < MS, answers);
        assert_result(host, "queue.overlap_waits", !answers);
        settle(host);
        assert_true(hits(host, FAR, 8));
        host_close(host);
    }
}

static void reads_of_the_same_sectors_share_one_job(void **state)
{
    (void)state;
    struct host *host = PLAIN_DRIVE();
    for (int i = 0; i < 6; i++)
        submit_read(host, FAR, 8);
    host_wait(host);
    assert_result(host, "medium.reads", 1);
    assert_result(host, "read_misses", 6);
    host_close(host);
}

/* The hits are the hardware's, so the policy learns of them only through the event queue. */
static void the_policy_hears_of_automated_hits(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        bool keeps_the_used_page;
    } policies[] = {{"fifo", false}, {"lru", true},   {"lfu", true},    {"lru-seq", true},
                    {"arc", true},   {"sieve", true}, {"s3fifo", true}, {"fac", true}};
    for (size_t i = 0; i < sizeof policies / sizeof *policies; i++) {
        struct host *host =
            PLAIN_DRIVE("cache.pages=20 cache.free_pages=0 cache.policy=%s", policies[i].name);
        host_read(host, 0, 8);
        for (uint64_t page = 1; page < 25; page++) {
            host_read(host, page * FAR / 2, 8);
            for (int again = 0; again < 10 && page == 15; again++)
                assert_true(host_read(host, 0, 8)->automated);
        }
        assert_int_equal(hits(host, 0, 8), policies[i].keeps_the_used_page);
        host_close(host);
    }
}

static void atca_and_fac_keep_the_page_that_was_slow_to_fetch(void **state)
{
    (void)state;
    static const char *const policies[] = {"lru", "atca", "fac"};
    for (int i = 0; i < 3; i++) {
        struct host *host = PLAIN_DRIVE("cache.pages=8 cache.free_pages=0 cache.class_max=static "
                                        "cache.policy=%s",
                                        policies[i]);
        host_read(host, 15 * FAR, 8);
        for (uint64_t page = 1; page <= 9; page++)
            host_read(host, 15 * FAR + page * 2 * PAGE, 8);
        assert_int_equal(hits(host, 15 * FAR, 8), i > 0);
        host_close(host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_scheduler_has_its_order),
        cmocka_unit_test(counting_rotation_beats_seek_alone_and_both_need_tags),
        cmocka_unit_test(aging_rescues_a_distant_read),
        cmocka_unit_test(a_hit_overtakes_a_miss),
        cmocka_unit_test(a_write_waits_for_an_overlapping_read_or_answers_it),
        cmocka_unit_test(reads_of_the_same_sectors_share_one_job),
        cmocka_unit_test(the_policy_hears_of_automated_hits),
        cmocka_unit_test(atca_and_fac_keep_the_page_that_was_slow_to_fetch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
