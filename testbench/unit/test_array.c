/* The array controller. The oracle checks every sector of every test. */
#include <string.h>

#include "device/array/scsi.h"
#include "host.h"
#include "unit.h"

#define BLOCK UINT64_C(16) /* sectors */
#define MS    UINT64_C(1000000)
#define ARRAY "textbook array.disks=6 array.stripe=32KiB array.luns=3 array.drives=server-15k "
#define QUIET ARRAY "prefetch.enabled=off firmware.timed=off "
#define TINY                                                                                       \
    "cache.pages=12 cache.page_size=4KiB array.stripe=8KiB array.block_sizes=8KiB,512,2KiB "

static double disk_sum(struct host *host, const char *counter)
{
    double sum = 0;
    for (int disk = 0; disk < 6; disk++) {
        char path[64];
        snprintf(path, sizeof path, "array.disks.%d.%s", disk, counter);
        sum += host_result(host, path);
    }
    return sum;
}

static void block_21_is_block_5_of_disks_2_and_5(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, QUIET);
    host_write(host, 21 * BLOCK, BLOCK);
    host_flush(host);
    uint64_t stamp = oracle_newest_stamp(host->oracle, 0, 21 * BLOCK);
    for (unsigned disk = 0; disk < 6; disk++)
        assert_int_equal(oracle_stamp_on_drive(host->oracle, disk, 5 * BLOCK),
                         disk == 2 || disk == 5 ? stamp : 0);
    assert_int_equal(disk_sum(host, "writes"), 2);
    host_close(host);
}

static void a_command_is_cut_into_its_luns_blocks(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, QUIET "array.block_sizes=8KiB,2KiB");
    host_read(host, 1000 * BLOCK, 3 * BLOCK);
    host_serve(host, (struct request){1000 * BLOCK, 3 * BLOCK, .lun = 1, .op = COMMAND_READ});
    assert_int_equal(host_result(host, "array.luns.0.blocks_read"), 3);
    assert_int_equal(host_result(host, "array.luns.1.blocks_read"), 12);
    assert_int_equal(host_result(host, "read_misses"), 2);
    host_close(host);
}

static void waiting_reads_of_one_block_cost_one_physical_read(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, QUIET);
    for (uint64_t i = 0; i < 8; i++)
        host_submit(host, (struct request){1000 * BLOCK + 2 * i, 2, .op = COMMAND_READ});
    host_wait(host);
    assert_int_equal(disk_sum(host, "reads"), 1);
    assert_int_equal(disk_sum(host, "sectors_read"), BLOCK);
    assert_int_equal(host_result(host, "array.luns.0.pending_blocks"), 7);
    host_close(host);
}

static void a_write_during_that_read_answers_it_and_wins(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, QUIET);
    const uint64_t far = 1000000 * BLOCK;
    const struct request *reads[3];
    for (int i = 0; i < 3; i++)
        reads[i] = host_submit(host, (struct request){far, BLOCK, .op = COMMAND_READ});
    host_idle(host, MS / 5);
    host_write(host, far, BLOCK);
    assert_int_equal(oracle_tally(host->oracle)->sectors_overtaken, 3 * BLOCK);
    for (int i = 0; i < 3; i++)
        assert_true(reads[i]->done_ns < MS); /* sooner than any seek */
    host_idle(host, 20 * MS);
    assert_int_equal(disk_sum(host, "reads"), 1);
    assert_int_equal(host_read(host, far, BLOCK)->outcome, REQUEST_HIT);
    host_close(host);
}

static void a_read_goes_to_the_quicker_side(void **state)
{
    (void)state;
    struct host *host =
        host_open(ENGINE_MODEL, QUIET "array.disks=2 array.drives=laptop-5400,flash");
    for (uint64_t i = 1; i <= 20; i++)
        host_read(host, i * 1000000, BLOCK);
    assert_int_equal(host_result(host, "array.disks.1.reads"), 20);
    host_close(host);
}

static void the_disks_work_side_by_side(void **state)
{
    (void)state;
    double total_ms[2];
    for (int i = 0; i < 2; i++) {
        struct host *host = host_open(ENGINE_MODEL, QUIET "array.disks=%d", i ? 6 : 2);
        struct random random = {1};
        for (int read = 0; read < 300; read++)
            host_submit(host, (struct request){random_below(&random, 1000000) * BLOCK, BLOCK,
                                               .op = COMMAND_READ});
        host_wait(host);
        total_ms[i] = host_result(host, "service_total_ms");
        host_close(host);
    }
    assert_true(total_ms[1] < total_ms[0] / 2);
}

static void the_smallest_member_sets_the_capacity(void **state)
{
    (void)state;
    struct host *same = host_open(ENGINE_MODEL, QUIET);
    struct host *mixed = host_open(ENGINE_MODEL, QUIET "array.drives=desktop-7200,server-15k");
    assert_true(host_result(same, "array.capacity_sectors") ==
                host_result(mixed, "array.capacity_sectors"));
    uint64_t end = simulator_capacity_sectors(mixed->simulator, 2);
    host_serve(mixed, (struct request){end - 1, 1, .lun = 2, .op = COMMAND_READ});
    const struct request *past =
        host_submit(mixed, (struct request){end, 1, .lun = 1, .op = COMMAND_WRITE});
    host_wait(mixed);
    assert_int_equal(past->status, STATUS_INVALID);
    host_close(same);
    host_close(mixed);
}

static void each_timing_element_is_charged(void **state)
{
    (void)state;
    static const struct {
        const char *setting;
        uint64_t read_ms, write_ms; /* that it adds to a hit of three blocks */
    } cases[] = {
        {"", 0, 0},
        {"array.index_step_time=1ms", 3, 3},
        {"array.cut_read_time=1ms", 1, 0},
        {"array.cut_write_time=1ms", 0, 1},
        {"array.block_read_time=1ms", 3, 0},
        {"array.block_write_time=1ms", 0, 3},
        {"array.retire_time=1ms", 1, 1},
        {"link.rate=8.192MB/s", 3, 3},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct host *host = host_open(ENGINE_MODEL, QUIET "%s", cases[i].setting);
        const struct request *write = host_write(host, 0, 3 * BLOCK);
        const struct request *read = host_read(host, 0, 3 * BLOCK);
        assert_int_equal((write->done_ns - write->arrival_ns) / MS, cases[i].write_ms);
        assert_int_equal((read->done_ns - read->arrival_ns) / MS, cases[i].read_ms);
        host_close(host);
    }
}

static void a_miss_pays_for_the_disk_channel_and_for_a_pending_block(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, QUIET "array.disk_channel_rate=81.92kB/s "
                                                      "array.pending_block_time=100ms");
    const struct request *alone = host_read(host, 1000 * BLOCK, BLOCK);
    host_submit(host, (struct request){0, BLOCK, alone->done_ns, .op = COMMAND_READ});
    const struct request *second = host_read(host, 0, BLOCK);
    assert_int_equal(alone->done_ns / (100 * MS), 1);
    assert_int_equal((second->done_ns - alone->done_ns) / (100 * MS), 2);
    host_close(host);
}

static void assert_mirrors_are_equal(struct host *host)
{
    unsigned written = 0;
    for (unsigned disk = 0; disk < 3; disk++) {
        for (uint64_t lba = 0; lba < 200; lba++) {
            uint64_t stamp = oracle_stamp_on_drive(host->oracle, disk, lba);
            assert_int_equal(oracle_stamp_on_drive(host->oracle, disk + 3, lba), stamp);
            written += stamp != 0;
        }
    }
    assert_true(written > 50);
}

static void under_stress_mirrors_are_equal_after_a_flush(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "textbook",
        "default",
        "default cache.write=through",
        "textbook cache.automation=off",
        "conventional segments.count=4",
        "conventional cache.organization=circular",
        "default flush.mode=adaptive flush.interval=10ms",
        "default cleaning.enabled=on cleaning.interval=10ms",
        "default array.drives=flash,laptop-5400 array.disk_channel_rate=5MB/s"};
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct host *host = host_open(ENGINE_MODEL, ARRAY "%s " TINY, cases[i]);
        struct workload workload = {{i}, .zone_sectors = 150, .max_sectors = 200, .luns = 3};
        host_stress(host, &workload, 1000);
        host_read_back(host, &workload);
        assert_mirrors_are_equal(host);
        assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);
        host_close(host);
    }
}

static void nothing_is_lost_when_one_side_of_each_pair_fails(void **state)
{
    (void)state;
    double mirror_reads = 0;
    for (unsigned seed = 0; seed < 6; seed++) {
        struct host *host =
            host_open(ENGINE_MODEL, ARRAY TINY "array.failures=0@200ms,4@300ms,2@400ms");
        oracle_destroy_drive(host->oracle, 0, host->simulator, 200 * MS);
        oracle_destroy_drive(host->oracle, 4, host->simulator, 300 * MS);
        oracle_destroy_drive(host->oracle, 2, host->simulator, 400 * MS);
        struct workload workload = {{seed}, .zone_sectors = 150, .max_sectors = 100, .luns = 3};
        while (simulator_now_ns(host->simulator) < 800 * MS) {
            for (int i = 0; i < 24; i++)
                host_submit(host, workload_next(&workload));
            host_wait(host);
        }
        host_read_back(host, &workload);
        assert_int_equal(oracle_tally(host->oracle)->failed_requests, 0);
        assert_true(host_result(host, "array.disks.0.writes") > 0);
        assert_true(host_result(host, "array.degraded_writes") > 0);
        mirror_reads += host_result(host, "array.mirror_reads");
        host_close(host);
    }
    assert_true(mirror_reads > 0); /* some failure caught a read in flight */
}

static void with_both_sides_failed_only_that_pairs_blocks_fail(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_MODEL, ARRAY "array.failures=0@0,3@0");
    host_idle(host, MS);
    const struct request *read = host_submit(host, (struct request){0, BLOCK, .op = COMMAND_READ});
    host_read(host, 4 * BLOCK, 8 * BLOCK);
    assert_int_equal(read->status, STATUS_MEDIUM_ERROR);
    host_write(host, 0, BLOCK);
    const struct request *flush = host_submit(host, (struct request){.op = COMMAND_FLUSH});
    host_wait(host);
    assert_int_equal(flush->status, STATUS_MEDIUM_ERROR);
    host_close(host);
}

struct bursts {
    double mean_dirty_ratio, p99_ms, periodic_destages;
};

/* Bursts of 400 scattered writes in 100 ms, a second apart. The cache has 512 pages. */
static struct bursts write_in_bursts(const char *mode)
{
    struct host *host = host_open(ENGINE_MODEL,
                                  QUIET "destage.when_idle=off flush.mode=%s "
                                        "flush.interval=100ms flush.high=20%% flush.low=5%%",
                                  mode);
    struct random random = {1};
    for (int i = 0; i < 4000; i++) {
        host_submit(host, (struct request){random_below(&random, 1000000) * 2 * BLOCK, 2 * BLOCK,
                                           .op = COMMAND_WRITE});
        host_idle(host, i % 400 == 399 ? 1000 * MS : MS / 4);
    }
    host_wait(host);
    struct bursts seen = {host_result(host, "dirty_ratio.mean"),
                          host_result(host, "response_ms.p99"),
                          host_result(host, "destage.periodic")};
    host_close(host);
    return seen;
}

static void adaptive_flushing_absorbs_bursts_better_than_fixed(void **state)
{
    (void)state;
    struct bursts off = write_in_bursts("off"), fixed = write_in_bursts("fixed");
    struct bursts adaptive = write_in_bursts("adaptive");
    assert_true(off.periodic_destages == 0 && fixed.periodic_destages > 0);
    assert_true(fixed.mean_dirty_ratio < off.mean_dirty_ratio && fixed.p99_ms < off.p99_ms);
    assert_true(adaptive.mean_dirty_ratio < fixed.mean_dirty_ratio);
    assert_true(adaptive.p99_ms < fixed.p99_ms);
}

static void cleaning_shrinks_the_index_and_spares_the_hot_blocks(void **state)
{
    (void)state;
    double allocated[2];
    for (int on = 0; on < 2; on++) {
        struct host *host = host_open(ENGINE_MODEL,
                                      QUIET "cache.pages=64 cleaning.enabled=%d "
                                            "cleaning.interval=50ms",
                                      on);
        for (uint64_t i = 0; i < 100; i++) {
            host_read(host, (1 + i) * 1000 * BLOCK, 2 * BLOCK);
            host_read(host, 0, BLOCK);
        }
        host_idle(host, 200 * MS);
        allocated[on] = host_result(host, "cache.allocated_sectors");
        assert_int_equal(host_result(host, "cleaning.freed") > 0, on);
        assert_int_equal(host_read(host, 0, BLOCK)->outcome, REQUEST_HIT);
        host_close(host);
    }
    assert_true(allocated[1] < allocated[0]);
}

static void on_the_rtl_in_lockstep_with_the_model(void **state)
{
    (void)state;
    struct host *host = host_open(ENGINE_CHECK, ARRAY "default");
    struct workload workload = {.zone_sectors = 400, .max_sectors = 200, .luns = 3};
    host_stress(host, &workload, 500);
    host_read_back(host, &workload);
    host_close(host);
}

static enum scsi_step send(uint32_t lun, const uint8_t cdb[SCSI_CDB_BYTES],
                           struct scsi_reply *reply)
{
    struct settings *settings =
        settings_of(ARRAY "array.lun_sizes=1GiB,2GiB array.block_sizes=8KiB,512");
    struct scsi_target target;
    struct error error;
    assert_true(scsi_target_from_settings(settings, &target, &error));
    settings_free(settings);
    return scsi_execute(&target, lun, cdb, reply);
}

#define CDB(...) ((const uint8_t[SCSI_CDB_BYTES]){__VA_ARGS__})

static void each_lun_answers_scsi_commands(void **state)
{
    (void)state;
    struct scsi_reply reply;
    assert_int_equal(send(1, CDB(SCSI_REPORT_LUNS, [9] = 255), &reply), SCSI_ANSWERED);
    assert_int_equal(reply.length, 8 + 3 * 8);
    assert_int_equal(reply.data[8 + 2 * 8 + 1], 2);
    assert_int_equal(send(0, CDB(SCSI_REPORT_LUNS, 0, 1, [9] = 255), &reply), SCSI_ANSWERED);
    assert_int_equal(reply.length, 8); /* there are no well-known LUNs */

    assert_int_equal(send(2, CDB(SCSI_INQUIRY, [4] = 16), &reply), SCSI_ANSWERED);
    assert_int_equal(reply.length, 16);
    assert_memory_equal(reply.data + 8, "PLATTER ", 8);

    assert_int_equal(send(0, CDB(SCSI_MODE_SENSE_6, 0, 0x08, 0, 255), &reply), SCSI_ANSWERED);
    assert_memory_equal(reply.data,
                        "\x1f\0\x10\x08"
                        "\0\x02\0\0\0\0\x20\0"
                        "\x08\x12\x04",
                        15);

    assert_int_equal(send(1, CDB(SCSI_READ_CAPACITY_10), &reply), SCSI_ANSWERED);
    assert_memory_equal(reply.data, "\0\x3f\xff\xff\0\0\x02\0", 8);

    assert_int_equal(send(0, CDB(SCSI_WRITE_10, 0x08, 0, 0, 0x03, 0xe8, 0, 0, 3), &reply),
                     SCSI_REQUEST);
    assert_int_equal(reply.request.lba, 1000 * BLOCK);
    assert_int_equal(reply.request.sectors, 3 * BLOCK);
    assert_true(reply.request.op == COMMAND_WRITE && reply.request.fua);

    /* What would be FUA in a longer command is part of the address. */
    assert_int_equal(send(1, CDB(SCSI_READ_6, 0x08, 0, 5, 0), &reply), SCSI_REQUEST);
    assert_int_equal(reply.request.lba, 0x80005);
    assert_int_equal(reply.request.sectors, 256);
    assert_true(reply.request.op == COMMAND_READ && !reply.request.fua);

    assert_int_equal(send(1, CDB(SCSI_SYNCHRONIZE_CACHE_16), &reply), SCSI_REQUEST);
    assert_int_equal(reply.request.op, COMMAND_FLUSH);
}

static void a_bad_scsi_command_gets_its_sense_code(void **state)
{
    (void)state;
    struct scsi_reply reply;
    static const struct {
        uint32_t lun;
        uint8_t cdb[SCSI_CDB_BYTES], code;
    } cases[] = {
        {0, {0x04}, 0x20},
        {0, {SCSI_READ_16, [7] = 2, [13] = 1}, 0x21},
        {0, {SCSI_READ_16, [7] = 3}, 0x21},            /* no blocks, past the last */
        {0, {SCSI_READ_6, 0x01, 0xff, 0x01, 0}, 0x21}, /* 0 stands for 256 */
        {0, {SCSI_SYNCHRONIZE_CACHE_10, [3] = 2, [8] = 1}, 0x21},
        {0, {SCSI_READ_10, 0x20, [8] = 1}, 0x24},       /* protection information */
        {0, {SCSI_READ_10, [8] = 1, [9] = 0x01}, 0x24}, /* a linked command */
        {0, {SCSI_TEST_UNIT_READY, [5] = 0x04}, 0x24},  /* NACA */
        {0, {SCSI_READ_CAPACITY_10, [5] = 1}, 0x24},    /* an address without PMI */
        {0, {SCSI_INQUIRY, 0, 0x83, 0, 255}, 0x24},     /* a page without EVPD */
        {0, {SCSI_INQUIRY, 1, 0x80, 0, 255}, 0x24},
        {0, {SCSI_MODE_SENSE_6, 0, 0x08, 1, 255}, 0x24}, /* a subpage */
        {0, {SCSI_REPORT_LUNS, 0, 3, [9] = 255}, 0x24},
        {0, {SCSI_REQUEST_SENSE, 1, [4] = 255}, 0x24},
        {3, {SCSI_READ_10, [8] = 1}, 0x25},
        {0, {SCSI_MODE_SENSE_6, 0, 0xc8, 0, 255}, 0x39},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(send(cases[i].lun, cases[i].cdb, &reply), SCSI_REFUSED);
        assert_int_equal(reply.data[2], 0x05);
        assert_int_equal(reply.data[12], cases[i].code);
    }
    assert_int_equal(send(3, CDB(SCSI_INQUIRY, [4] = 36), &reply), SCSI_ANSWERED);
    assert_int_equal(reply.data[0], 0x7f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(block_21_is_block_5_of_disks_2_and_5),
        cmocka_unit_test(a_command_is_cut_into_its_luns_blocks),
        cmocka_unit_test(waiting_reads_of_one_block_cost_one_physical_read),
        cmocka_unit_test(a_write_during_that_read_answers_it_and_wins),
        cmocka_unit_test(a_read_goes_to_the_quicker_side),
        cmocka_unit_test(the_disks_work_side_by_side),
        cmocka_unit_test(the_smallest_member_sets_the_capacity),
        cmocka_unit_test(each_timing_element_is_charged),
        cmocka_unit_test(a_miss_pays_for_the_disk_channel_and_for_a_pending_block),
        cmocka_unit_test(under_stress_mirrors_are_equal_after_a_flush),
        cmocka_unit_test(nothing_is_lost_when_one_side_of_each_pair_fails),
        cmocka_unit_test(with_both_sides_failed_only_that_pairs_blocks_fail),
        cmocka_unit_test(adaptive_flushing_absorbs_bursts_better_than_fixed),
        cmocka_unit_test(cleaning_shrinks_the_index_and_spares_the_hot_blocks),
        cmocka_unit_test(on_the_rtl_in_lockstep_with_the_model),
        cmocka_unit_test(each_lun_answers_scsi_commands),
        cmocka_unit_test(a_bad_scsi_command_gets_its_sense_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
