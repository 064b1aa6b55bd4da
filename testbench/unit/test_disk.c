/* The disk and the flash device as media, on figures that can be followed by hand. */
#include "unit.h"

#include "base/random.h"
#include "disk/disk.h"
#include "disk/flash.h"

#define US(n) ((uint64_t)(n)*1000)

/*
 * A turn takes 10 ms and holds 100 sectors, so a sector takes 100 us. There are two heads. A head
 * switch takes 500 us under a skew of 10 sectors; a seek takes 1 ms, and 100 us a cylinder more,
 * under a skew of 20. A write settles for 200 us.
 */
struct bench {
    struct disk_zone zone;
    struct disk_model model;
    struct disk disk;
    struct flash flash;
    struct medium medium;
    struct medium_job job;
};

static void set_up(struct bench *bench, const struct fault *list, uint32_t count)
{
    static const struct seek_point seeks[] = {{1, US(1000)}, {101, US(11000)}};
    *bench = (struct bench){
        .zone = {.cylinders = 100,
                 .track_sectors = 100,
                 .track_skew = UINT32_MAX / 10 + 1,
                 .cylinder_skew = UINT32_MAX / 5 + 1},
        .model = {.zones = &bench->zone,
                  .zone_count = 1,
                  .heads = 2,
                  .seek = {seeks, 2},
                  .revolution_ns = US(10000),
                  .head_switch_ns = US(500),
                  .write_settle_ns = US(200)},
    };
    disk_model_finish(&bench->model);
    disk_init(&bench->disk, &bench->model, &(struct faults){list, count});
    bench->medium = disk_medium(&bench->disk);
}

/* 50 us to begin a read and 200 us a write, then 1 us and 2 us a sector. */
static void set_up_flash(struct bench *bench, const struct fault *list, uint32_t count)
{
    static const struct flash_model model = {20000, US(50), US(200), 1000000, 500000};
    flash_init(&bench->flash, &model, &(struct faults){list, count});
    bench->medium = flash_medium(&bench->flash);
}

static void start(struct bench *bench, uint64_t now_ns, struct medium_job job)
{
    bench->job = job;
    bench->medium.ops->start(bench->medium.context, now_ns, &bench->job);
}

static void poll(struct bench *bench, uint64_t now_ns)
{
    bench->medium.ops->poll(bench->medium.context, now_ns, &bench->job);
}

static void stop(struct bench *bench, uint64_t now_ns)
{
    bench->medium.ops->stop(bench->medium.context, now_ns, &bench->job);
}

static bool is_free(const struct bench *bench)
{
    return bench->medium.ops->is_free(bench->medium.context, 0, false);
}

/* Returns when the job was done. */
static uint64_t finish(struct bench *bench)
{
    uint64_t now_ns = 0;
    while (!bench->job.done) {
        assert_false(is_free(bench));
        poll(bench, now_ns = bench->job.wake_ns);
    }
    assert_true(is_free(bench));
    return now_ns;
}

static void an_access_is_seek_then_rotation_then_transfer(void **state)
{
    (void)state;
    struct bench b;
    set_up(&b, NULL, 0);
    /* Cylinder 11's second track is skewed by 12 * 10 + 11 * 20 sectors, which is 40. */
    assert_int_equal(b.medium.ops->seek_ns(&b.disk, 2305), US(2000));
    assert_int_equal(b.medium.ops->access_ns(&b.disk, 0, 2305, false), US(4500));
    assert_int_equal(b.medium.ops->access_ns(&b.disk, US(2400), 2305, false), US(2100));
    assert_int_equal(b.medium.ops->access_ns(&b.disk, US(2400), 2305, true), US(12100));
    start(&b, 0, (struct medium_job){.lba = 2305, .sectors = 8, .ahead = 4});
    assert_int_equal(b.job.wake_ns, US(5300));
    assert_int_equal(finish(&b), US(5700));
    assert_int_equal(b.job.seek_ns, US(2000));
    assert_int_equal(b.job.rotation_ns, US(2500));
    assert_int_equal(b.job.transfer_ns, US(800));
    assert_int_equal(b.medium.ops->seek_ns(&b.disk, 2200), US(500));
    assert_int_equal(b.medium.ops->access_ns(&b.disk, US(5700), 2317, true), 0);
    assert_int_equal(b.medium.worst_access_ns, US(20800));
}

static void skew_hides_the_switches_unless_they_outlast_it(void **state)
{
    (void)state;
    struct bench b;
    set_up(&b, NULL, 0);
    start(&b, 0, (struct medium_job){.sectors = 300, .write = true});
    assert_int_equal(finish(&b), US(30000 + 1000 + 2000));
    set_up(&b, NULL, 0);
    b.model.write_settle_ns = US(600);
    start(&b, 0, (struct medium_job){.sectors = 300, .write = true});
    assert_int_equal(finish(&b), US(30000 + 11000 + 2000));
}

static void lookahead_can_be_watched_extended_and_joined(void **state)
{
    (void)state;
    struct bench b;
    set_up(&b, NULL, 0);
    start(&b, 0, (struct medium_job){.sectors = 10, .ahead = 20, .watch = 15});
    poll(&b, US(1000));
    assert_int_equal(b.job.wake_ns, US(1500));
    poll(&b, US(2050));
    assert_int_equal(b.job.end, 20);
    b.job.sectors = 40;
    poll(&b, US(2050));
    assert_int_equal(b.job.wake_ns, US(4000));
    assert_int_equal(finish(&b), US(6000));
    assert_int_equal(b.job.end, 60);
}

static void lookahead_ends_with_the_medium(void **state)
{
    (void)state;
    struct bench b;
    for (int flash = 0; flash <= 1; flash++) {
        (flash ? set_up_flash : set_up)(&b, NULL, 0);
        start(&b, 0, (struct medium_job){.lba = 19990, .sectors = 4, .ahead = 100});
        finish(&b);
        assert_int_equal(b.job.end, 20000);
        start(&b, US(1000000), (struct medium_job){.lba = 20000, .ahead = 100});
        assert_true(b.job.done && is_free(&b));
    }
}

static void a_stop_waits_for_the_demand_the_sector_or_the_seek(void **state)
{
    (void)state;
    static const struct {
        uint32_t at_us, done_us, end;
        bool stops_in_sector;
    } cases[] = {
        {500, 1000, 10, false},     /* within the demand */
        {2050, 2100, 21, false},    /* within a sector */
        {2050, 0, 20, true},        /* the same, on a drive that can drop it */
        {10000, 0, 100, false},     /* at the track's very end */
        {10100, 10500, 100, false}, /* during the head switch */
        {10700, 0, 100, false},     /* after it */
    };
    struct bench b;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        set_up(&b, NULL, 0);
        b.model.stops_in_sector = cases[i].stops_in_sector;
        start(&b, 0, (struct medium_job){.sectors = 10, .ahead = 200});
        stop(&b, US(cases[i].at_us));
        assert_int_equal(finish(&b), US(cases[i].done_us));
        assert_int_equal(b.job.end, cases[i].end);
    }
}

static void look_behind_keeps_what_passed_and_adds_no_wait(void **state)
{
    (void)state;
    static const struct {
        uint32_t at_us, behind, first;
    } cases[] = {{1050, 100, 11}, {1050, 8, 42}, {9000, 100, 0}, {5000, 100, 50}};
    struct bench b;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        set_up(&b, NULL, 0);
        start(&b, US(cases[i].at_us),
              (struct medium_job){.lba = 50, .sectors = 4, .behind = cases[i].behind});
        assert_int_equal(b.job.first, 50);
        assert_int_equal(finish(&b) % US(10000), US(5400));
        assert_int_equal(b.job.first, cases[i].first);
    }
    set_up(&b, &(struct fault){30, 2, FAULT_FOR_GOOD}, 1);
    start(&b, 0, (struct medium_job){.lba = 50, .sectors = 4, .behind = 100});
    finish(&b);
    assert_int_equal(b.job.first, 32);
}

static void zero_latency_reads_a_whole_track_in_one_turn(void **state)
{
    (void)state;
    struct medium_job job = {.lba = 20, .sectors = 40, .ahead = 40, .behind = 20};
    struct bench b;
    set_up(&b, NULL, 0);
    start(&b, US(3000), job);
    assert_int_equal(finish(&b), US(20000));

    job.zero_latency = true;
    for (uint64_t at_ns = US(50); at_ns < US(10000); at_ns += US(700)) {
        set_up(&b, NULL, 0);
        start(&b, at_ns, job);
        assert_in_range(finish(&b) - at_ns, US(8000), US(10100));
        assert_int_equal(b.job.end, 100);
        assert_int_equal(b.job.first, at_ns < US(2000) ? at_ns / US(100) + 1 : 0);
    }
}

static void a_demanded_sector_is_retried_a_turn_at_a_time(void **state)
{
    (void)state;
    const struct fault faults[] = {{5, 2, 2}, {50, 1, FAULT_FOR_GOOD}};
    struct bench b;
    set_up(&b, faults, 2);
    start(&b, 0, (struct medium_job){.sectors = 10, .retries = 2});
    assert_int_equal(finish(&b), US(41000));
    assert_false(b.job.bad);
    assert_int_equal(b.job.retried, 4);

    start(&b, US(50000), (struct medium_job){.lba = 40, .sectors = 20, .retries = 3});
    assert_int_equal(finish(&b), US(85100));
    assert_true(b.job.bad);
    assert_int_equal(b.job.end, 50);

    start(&b, US(90000), (struct medium_job){.sectors = 60, .write = true});
    assert_int_equal(finish(&b), US(96000));
    assert_false(b.job.bad);
}

static void lookahead_is_never_retried(void **state)
{
    (void)state;
    const struct fault fault = {15, 1, 1};
    struct bench b;
    for (int flash = 0; flash <= 1; flash++) {
        (flash ? set_up_flash : set_up)(&b, &fault, 1);
        start(&b, 0, (struct medium_job){.sectors = 10, .ahead = 20, .retries = 5});
        assert_int_equal(finish(&b), flash ? US(66) : US(1600));
        assert_true(b.job.bad);
        assert_int_equal(b.job.end, 15);
        assert_int_equal(b.job.retried, 0);
    }
}

static void a_write_waits_for_its_data_but_seeks_meanwhile(void **state)
{
    (void)state;
    struct bench b;
    for (int late = 0; late <= 1; late++) {
        set_up(&b, NULL, 0);
        disk_hold_write(&b.disk, US(4500) + late);
        start(&b, 0, (struct medium_job){.lba = 2305, .sectors = 8, .write = true});
        assert_int_equal(finish(&b), US(late ? 15300 : 5300));
    }
}

static void the_bus_follows_the_head(void **state)
{
    (void)state;
    struct bench b;
    set_up(&b, NULL, 0);
    start(&b, 0, (struct medium_job){.lba = 90, .sectors = 20});
    assert_int_equal(disk_sent_ns(&b.disk, 90, 110, 0), US(12000));
    assert_int_equal(disk_sent_ns(&b.disk, 90, 110, US(10)), US(12010));
    assert_int_equal(disk_sent_ns(&b.disk, 90, 110, US(150)), US(11100 + 1500));
    assert_int_equal(disk_sent_ns(&b.disk, 90, 110, US(300)), US(9100 + 6000));
}

static struct medium_job random_job(struct random *random)
{
    struct medium_job job = {.lba = random_below(random, 1500)};
    job.sectors = 1 + random_below(random, 150);
    job.ahead = random_below(random, 250);
    job.behind = random_below(random, 50);
    job.retries = random_below(random, 4);
    job.write = random_percent(random, 30);
    job.zero_latency = random_percent(random, 50);
    return job;
}

static void polling_often_changes_nothing(void **state)
{
    (void)state;
    const struct fault faults[] = {{99, 2, 1}, {650, 1, 3}, {1200, 1, FAULT_FOR_GOOD}};
    struct random random = {1};
    struct bench calm, busy;
    for (int flash = 0; flash <= 1; flash++) {
        (flash ? set_up_flash : set_up)(&calm, faults, 3);
        (flash ? set_up_flash : set_up)(&busy, faults, 3);
        for (uint64_t now_ns = 0, n = 0; n < 3000; n++) {
            now_ns += random_below(&random, US(10000));
            struct medium_job job = random_job(&random);
            start(&calm, now_ns, job);
            start(&busy, now_ns, job);
            while (!busy.job.done) {
                uint64_t end = busy.job.end, wait_ns = busy.job.wake_ns - now_ns;
                now_ns += random_percent(&random, 70) ? random_below(&random, wait_ns) : wait_ns;
                poll(&busy, now_ns);
                assert_true(busy.job.end >= end);
            }
            assert_int_equal(finish(&calm), now_ns);
            assert_int_equal(calm.job.first, busy.job.first);
            assert_int_equal(calm.job.end, busy.job.end);
            assert_int_equal(calm.job.retried, busy.job.retried);
            assert_int_equal(calm.job.rotation_ns, busy.job.rotation_ns);
        }
    }
}

static uint32_t access_from(struct bench *bench, uint64_t now_ns, uint64_t lba, bool write)
{
    struct medium_place place;
    bench->medium.ops->locate(bench->medium.context, lba, &place);
    return bench->medium.ops->access_from(bench->medium.context, now_ns, &place, write);
}

static void a_running_job_foresees_the_access_after_it(void **state)
{
    (void)state;
    struct random random = {2};
    struct bench b;
    set_up(&b, NULL, 0);
    for (uint64_t now_ns = 0, n = 0; n < 3000; n++) {
        uint64_t lba = random_below(&random, 20100);
        bool write = random_percent(&random, 50);
        now_ns += random_below(&random, n % 10 ? US(10000) : US(10000000));
        start(&b, now_ns, random_job(&random));
        access_from(&b, now_ns, lba, write);
        poll(&b, now_ns += random_below(&random, b.job.wake_ns - now_ns));
        b.job.ahead = random_below(&random, 900);
        uint32_t foreseen_ns = access_from(&b, now_ns, lba, write);
        poll(&b, now_ns);
        now_ns = finish(&b);
        assert_int_equal(foreseen_ns, b.medium.ops->access_ns(&b.disk, now_ns, lba, write));
        assert_int_equal(foreseen_ns, access_from(&b, now_ns, lba, write));
    }
}

/* Some of these skews match a switch to the nanosecond, and some are too short for it. */
static void set_up_random(struct bench *bench, struct random random, const struct fault *fault)
{
    set_up(bench, fault, 1);
    bench->model.heads = 1 + random_below(&random, 3);
    bench->model.mapping = random_below(&random, 3);
    bench->model.revolution_ns += random_percent(&random, 70) ? random_below(&random, 999) : 0;
    bench->model.head_switch_ns = US(500) * random_below(&random, 5);
    if (random_percent(&random, 30))
        bench->model.head_switch_ns = bench->model.revolution_ns / 10 + random_below(&random, 3);
    bench->zone.track_sectors = 97;
    bench->zone.reserved_sectors = random_below(&random, 150);
    disk_model_finish(&bench->model);
    bench->medium = disk_medium(&bench->disk);
}

static void leaping_over_tracks_changes_nothing(void **state)
{
    (void)state;
    const struct fault fault = {3000, 1, 1};
    struct random random = {3};
    struct bench leaps, walks;
    for (int n = 0; n < 1000; n++) {
        set_up_random(&leaps, random, &fault);
        set_up_random(&walks, random, &fault);
        walks.zone.uniform = false;
        struct medium_job job = random_job(&random);
        job.sectors += random_below(&random, 9000);
        uint64_t now_ns = random_below(&random, US(10000));
        start(&leaps, now_ns, job);
        start(&walks, now_ns, job);
        while (!walks.job.done) {
            assert_int_equal(leaps.job.wake_ns, walks.job.wake_ns);
            now_ns = least(walks.job.wake_ns, now_ns + random_below(&random, US(200000)));
            poll(&leaps, now_ns);
            poll(&walks, now_ns);
            assert_int_equal(leaps.job.end, walks.job.end);
        }
        assert_true(leaps.job.done);
        assert_int_equal(leaps.job.seek_ns, walks.job.seek_ns);
        assert_int_equal(leaps.job.rotation_ns, walks.job.rotation_ns);
    }
}

static void flash_takes_a_latency_and_then_streams(void **state)
{
    (void)state;
    struct bench b;
    set_up_flash(&b, &(struct fault){1004, 1, 2}, 1);
    start(&b, 0, (struct medium_job){.lba = 7000, .sectors = 8, .ahead = 100});
    assert_int_equal(b.job.wake_ns, US(58));
    stop(&b, US(70));
    assert_true(b.job.done);
    assert_int_equal(b.job.end, 7020);
    start(&b, US(100), (struct medium_job){.lba = 1000, .sectors = 8, .write = true});
    assert_int_equal(finish(&b), US(316));
    start(&b, US(400), (struct medium_job){.lba = 1000, .sectors = 8, .retries = 2});
    assert_int_equal(finish(&b), US(400 + 58 + 2 * 51));
    assert_false(b.job.bad);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_access_is_seek_then_rotation_then_transfer),
        cmocka_unit_test(skew_hides_the_switches_unless_they_outlast_it),
        cmocka_unit_test(lookahead_can_be_watched_extended_and_joined),
        cmocka_unit_test(lookahead_ends_with_the_medium),
        cmocka_unit_test(a_stop_waits_for_the_demand_the_sector_or_the_seek),
        cmocka_unit_test(look_behind_keeps_what_passed_and_adds_no_wait),
        cmocka_unit_test(zero_latency_reads_a_whole_track_in_one_turn),
        cmocka_unit_test(a_demanded_sector_is_retried_a_turn_at_a_time),
        cmocka_unit_test(lookahead_is_never_retried),
        cmocka_unit_test(a_write_waits_for_its_data_but_seeks_meanwhile),
        cmocka_unit_test(the_bus_follows_the_head),
        cmocka_unit_test(polling_often_changes_nothing),
        cmocka_unit_test(a_running_job_foresees_the_access_after_it),
        cmocka_unit_test(leaping_over_tracks_changes_nothing),
        cmocka_unit_test(flash_takes_a_latency_and_then_streams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
