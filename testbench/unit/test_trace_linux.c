/* Linux's traces (blkparse, blktrace, tracepoints), and which of a request's events counts. */
#include "trace_reading.h"

#include <linux/blktrace_api.h>

static const char blkparse[] =
    "Input file sda.blktrace.0 added\n"
    "253,0  0  1  0.000000001  7  Q   R 50 + 8 [only queued]\n"
    "  8,16 0  2  0.000000002  7  Q   R 90 + 8 [Web Content]\n"
    "  8,16 0  3  0.000000003  7  D  RA 90 + 8 [Web Content]\n"
    "  8,16 0  0  0.000000003  0  m   N cfq7 dispatched a request\n"
    "  8,16 0  4  0.000000004  7  D  RM 98 + 8 (  120) [ls]\n"
    "  8,16 0  5  0.000000005  7  D  FN [kworker/0:1H]\n"
    "  8,16 0  6  0.000000006  7  D FWFS 10 + 2 [jbd2]\n"
    "  8,16 0  7  0.000000007  7  D   R 36 (12 00 00 00 24 00 ..) [smartd]\n"
    "  8,16 0  8  0.000000008  7  D  DS 0 + 4294967295 [fstrim]\n"
    "  8,16 0  9  0.000000009  0  C   R 90 + 8 [0]\n"
    "CPU0 (sdb):\n Reads Queued:  1,  4KiB\t Writes Queued:  0,  0KiB\n";

static void blkparse_counts_issues_or_else_queues(void **state)
{
    (void)state;
    assert_string_equal(read_text(blkparse),
                        "blkparse: 0 8,16 R 90+8; 1 8,16 Rm 98+8; 2 8,16 F 0+0; 3 8,16 F 0+0; "
                        "3 8,16 Wu 10+2; 5 8,16 D 0+4294967295;");
    assert_string_equal(read_with(OPTIONS(.device = "253:0"), blkparse),
                        "blkparse: 0 253,0 R 50+8;");
    assert_holds(got.said, "queue events (Q) are used");
    assert_holds(read_text("8,0 0 1 0.1 7 D R 90 + 8 [a]\n8,0 0 2 0.2 7 D R 9"), "t:2: the event");
    assert_holds(read_text("8,0 0 1 0.1 7 D R 90 + 8 [a]\nhello\n"), "t:2: the line 'hello'");
}

static size_t put_blktrace(uint8_t *at, uint64_t time_ns, uint32_t action, uint32_t bytes,
                           uint16_t payload_bytes)
{
    struct blk_io_trace record = {.magic = BLK_IO_TRACE_MAGIC | BLK_IO_TRACE_VERSION,
                                  .time = time_ns,
                                  .sector = 9000000008,
                                  .bytes = bytes,
                                  .action = action,
                                  .device = 8 << 20 | 16,
                                  .pdu_len = payload_bytes};
    memcpy(at, &record, sizeof record);
    return sizeof record + payload_bytes;
}

static void blktrace_is_read_record_by_record(void **state)
{
    (void)state;
    uint8_t data[512] = {0};
    const uint32_t write = BLK_TA_ISSUE | BLK_TC_ACT(BLK_TC_WRITE);
    size_t size = put_blktrace(data, 1, BLK_TN_PROCESS | __BLK_TA_ISSUE, 512, 16);
    size += put_blktrace(data + size, 2, BLK_TA_QUEUE, 4096, 0);
    size += put_blktrace(data + size, 3, BLK_TA_ISSUE | BLK_TC_ACT(BLK_TC_READ), 4096, 0);
    size += put_blktrace(data + size, 4, write | BLK_TC_ACT(BLK_TC_FLUSH), 0, 0);
    size += put_blktrace(data + size, 5, BLK_TA_ISSUE | BLK_TC_ACT(BLK_TC_PC), 36, 6);
    size += put_blktrace(data + size, 6, write | BLK_TC_ACT(BLK_TC_DISCARD), 1024, 0);
    size += put_blktrace(data + size, 7, write | BLK_TC_ACT((uint32_t)BLK_TC_FUA), 512, 0);
    assert_string_equal(read_bytes(data, size, NULL),
                        "blktrace: 0 8,16 R 9000000008+8; 1 8,16 F 0+0; 3 8,16 D 9000000008+2; "
                        "4 8,16 Wu 9000000008+1;");
    assert_holds(read_bytes(data, size - 1, NULL), "t:7: t ends in the middle");
}

/* Events as "ACTION LETTERS SECTOR COUNT", one nanosecond apart, as blkparse prints them. */
static const char *read_events(const struct trace_options *options, const char *const *events)
{
    char text[2048] = "", *end = text;
    for (unsigned i = 0; events[i]; i++) {
        const char *count = strrchr(events[i], ' ');
        end += sprintf(end, "8,0 0 %u 0.%09u 7 %.*s +%s [a b]\n", i, i, (int)(count - events[i]),
                       events[i], count);
    }
    return read_with(options, text);
}

#define EVENTS(options, ...) read_events(options, (const char *const[]){__VA_ARGS__, NULL})

static void a_requeued_request_counts_once(void **state)
{
    (void)state;
    assert_string_equal(EVENTS(NULL, "D W 8 8", "R W 8 8", "D R 8 8", "D W 8 8", "R W 8 8",
                               "R W 8 8", "D W 8 8", "C W 8 8", "D W 8 8"),
                        "blkparse: 0 8,0 W 8+8; 2 8,0 R 8+8; 8 8,0 W 8+8;");
    assert_holds(got.said, "second issues of requeued requests left out: 2, the first on line 4");

    /* Requeued after half of it completed. */
    assert_string_equal(EVENTS(NULL, "D R 8 16", "C R 8 8", "R R 16 8", "D R 16 8"),
                        "blkparse: 0 8,0 R 8+16;");
    /* Declined by the driver before its first issue, also where an earlier request was the same. */
    assert_string_equal(EVENTS(NULL, "R R 8 8", "D R 8 8", "C R 8 8", "R R 8 8", "D R 8 8"),
                        "blkparse: 0 8,0 R 8+8; 3 8,0 R 8+8;");
    /* Requeued and then failed, so the next issue is a new request. */
    assert_string_equal(EVENTS(NULL, "D R 8 8", "R R 8 8", "C R 8 8", "D R 8 8"),
                        "blkparse: 0 8,0 R 8+8; 3 8,0 R 8+8;");
    /* Two alike are in flight, and the one that is left is requeued. */
    assert_string_equal(EVENTS(NULL, "D R 8 8", "D R 8 8", "C R 8 8", "R R 8 8", "D R 8 8"),
                        "blkparse: 0 8,0 R 8+8; 1 8,0 R 8+8;");
    assert_string_equal(EVENTS(NULL, "D FN 0 0", "R FN 0 0", "D FN 0 0", "D R 8 8"),
                        "blkparse: 0 8,0 F 0+0; 3 8,0 R 8+8;");
    assert_string_equal(EVENTS(OPTIONS(.where = {"action=D"}), "D W 8 8", "R W 8 8", "D W 8 8"),
                        "blkparse: 0 8,0 W 8+8;");
}

static void the_best_stage_that_was_recorded_counts(void **state)
{
    (void)state;
    assert_string_equal(EVENTS(NULL, "C R 1 1", "I R 2 1", "Q R 3 1", "I R 3 1", "C R 3 1"),
                        "blkparse: 0 8,0 R 3+1;");
    assert_string_equal(EVENTS(NULL, "C R 1 1", "I R 2 1", "C R 2 1"), "blkparse: 0 8,0 R 2+1;");
    assert_string_equal(EVENTS(NULL, "C R 1 1", "C W 2 1"), "blkparse: 0 8,0 R 1+1; 1 8,0 W 2+1;");
    assert_holds(got.said, "completion events (C) are used");
    assert_holds(EVENTS(NULL, "G R 1 1", "M R 2 1"), "it has no issue (D), queue (Q)");
    assert_holds(EVENTS(NULL, "D FN 0 0"), "it has only flushes");
    assert_holds(EVENTS(NULL, "D N 0 8"), "its records are other commands");
    assert_string_equal(EVENTS(OPTIONS(.where = {"action=Q", "comm=a b"}), "Q R 1 1", "D R 1 2"),
                        "blkparse: 0 8,0 R 1+1;");

    /* A broken line matters only if its stage is the one in use. */
    assert_string_equal(EVENTS(NULL, "D R 1 1", "C R x 1"), "blkparse: 0 8,0 R 1+1;");
    assert_holds(EVENTS(NULL, "C R 1 1", "C R x 1"), "t:2: the sector 'x'");
}

static void a_device_that_is_left_out_is_named(void **state)
{
    (void)state;
    read_text(blkparse);
    assert_holds(got.said, "device 253,0 is left out, since it has no issue events (D)");
    read_text("8,0 0 1 0.1 7 D R 90 + 8 [a]\n11,0 0 2 0.2 7 D N 0 (4a 01) [b]\n"
              "11,0 0 3 0.3 7 C N (4a 01) [0]\n");
    assert_lacks(got.said, "device 11,0");
}

static void zoned_operations_are_writes_or_no_requests(void **state)
{
    (void)state;
    assert_string_equal(EVENTS(NULL, "D WZS 1 1", "D FZAF 2 1", "D ZRS 3 1", "D ZRAS 4 1",
                               "D ZF 5 1", "D ZOS 6 1", "D ZCS 7 1"),
                        "blkparse: 0 8,0 W 1+1; 1 8,0 F 0+0; 1 8,0 Wu 2+1;");
    assert_holds(EVENTS(NULL, "D ZX 1 1"), "the operation 'ZX'");
}

static void put_number(uint8_t *at, uint64_t value, unsigned bytes, bool big_endian)
{
    for (unsigned i = 0; i < bytes; i++)
        at[big_endian ? bytes - 1 - i : i] = (uint8_t)(value >> 8 * i);
}

static void blktrace_version_8_is_read_in_either_byte_order(void **state)
{
    (void)state;
    const uint64_t write = BLK_TA_ISSUE | BLK_TC_ACT(BLK_TC_WRITE), one = 1;
    const uint64_t actions[] = {
        BLK_TA_ISSUE,      BLK_TA_REQUEUE,           BLK_TA_ISSUE,
        write | one << 33, BLK_TA_ISSUE | one << 32, BLK_TA_ISSUE | one << 38,
    }; /* a read, its requeue and second issue; a zone reset, a zone append, write zeroes */
    for (int big = 0; big < 2; big++) {
        uint8_t data[6 * 68] = {0};
        for (size_t i = 0; i < 6; i++) {
            uint8_t *record = data + 68 * i;
            put_number(record, BLK_IO_TRACE_MAGIC | 8, 4, big);
            put_number(record + 8, i, 8, big);
            put_number(record + 16, 9000000008, 8, big);
            put_number(record + 24, 4096, 4, big);
            put_number(record + 32, actions[i], 8, big);
            put_number(record + 40, 259 << 20 | 1, 4, big);
            put_number(record + 50, 4, 2, big);
        }
        assert_string_equal(read_bytes(data, sizeof data, NULL),
                            "blktrace: 0 259,1 R 9000000008+8; 4 259,1 W 9000000008+8; "
                            "5 259,1 W 9000000008+8;");
        assert_holds(read_bytes(data, sizeof data - 8, NULL), "t:6: t ends in the middle");
    }
}

static void tracepoints_are_read_as_each_tool_prints_them(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"ftrace",
         "# tracer: nop\n# entries-in-buffer/entries-written: 4/4   #P:2\n"
         " <idle>-0 [000] d.h2. 7.000000: sched_switch: prev_comm=block_rq_issue: next_pid=3\n"
         " a 1: b-41 (   41) [001] ..... 7.500000: block_bio_queue: 8,16 R 9000000008 + 8 [a]\n"
         " a 1: b-41 (   41) [001] ..... 8.000000: block_rq_issue: 8,16 R 0 () 9000000008 + 8 [a]\n"
         " a-4 [000] .... 9.0: block_rq_issue: 8,16 R 36 (12 00 00 00 24 00) 0 + 0 [smartd]\n"
         " a-4 [000] .... 9.5: bpf_trace_printk: block_rq_issue: dev:7 sector: 4\n"
         " a-4 [000] .... 10.000000: block_rq_issue: 8,16 WS 16384 () 2001 + 32 be,0,4 [a [1] b]\n"
         " a-4 [000] .... 10.1: block_rq_requeue: 8,16 WS () 2001 + 32 be,0,4 [0]\n"
         " a-4 [000] .... 10.2: block_rq_issue: 8,16 WS 16384 () 2001 + 32 be,0,4 [a]\n"},
        {"ftrace",
         "cpus=2\n a-4 [002] 1000000000: block_rq_issue:       8,16 R 4096 () 9000000008 + 8 [a]\n"
         " a-4 0..... 3000000000: block_rq_issue:       8,16 W 16384 () 2001 + 32 [a]\n"},
        {"ftrace", "# tracer: blk\n a-4 [000] d... 1.0:   8,16  G   R 9000000008 + 8 [a]\n"
                   " a-4 [000] d... 1.5:   8,16  D   R 9000000008 + 8 [a]\n"
                   " a-4 [000] d... 3.5:   8,16  D  WS 2001 + 32 [a]\n"},
        {"perf",
         "app pool 41 [000] 1.5: block:block_rq_issue: 8,16 R 4096 () 9000000008 + 8 0x2,0,4 [a]\n"
         "\tffffffffb12d5040 blk_mq_start_request+0xa0 ([kernel.kallsyms])\n\n"
         "app 41/42 3.5: 1 block:block_rq_issue: 8,16 W 16384 () 2001 + 32 [a]\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        expect_usual(cases[i][0], "8,16", read_text(cases[i][1]));
        assert_lacks(got.said, "lost");
        expect_usual(cases[i][0], "8,16", read_with(OPTIONS(.format = cases[i][0]), cases[i][1]));
    }
}

#define ISSUE "a-4 [000] .... 1.0: block_rq_issue: 8,0 R 512 () 8 + 1 [a]\n"

static void faults_in_tracepoints_are_named(void **state)
{
    (void)state;
    assert_string_equal(
        read_text("a-4 [0] 1.0: block_rq_issue: 8,0 FF 0 () 18446744073709551615 + 0 [a]\n" ISSUE),
        "ftrace: 0 8,0 F 0+0; 0 8,0 R 8+1;");
    assert_holds(read_text(ISSUE "a-4 [0] 2.0: block_rq_issue: 8,0 R 512 () 8 + 1"),
                 "t:2: the event");
    assert_holds(read_text(ISSUE "a-4 [0] 2.0: block_rq_issue: dev=0x8"), "is not major,minor");
    assert_holds(read_text(ISSUE "a 4 block:block_rq_issue: 8,0 R 0 () 8 + 1 [a]\n"),
                 "has no time");
    assert_holds(read_text(ISSUE "a 4 2.0: Issue 8,0 R 0 () 8 + 1 [a]\n"), "t:2: the line");
    assert_holds(read_text("a-4 [0] 1.0: sched_switch: prev_comm=a\n"), "record block_rq_issue");
    assert_holds(read_with(OPTIONS(.where = {"comm=b"}), ISSUE), "--where keeps none");

    static const char *const losses[] = {"# entries-in-buffer/entries-written: 1/9 #P:2\n" ISSUE,
                                         "CPU:1 [LOST 8 EVENTS]\n" ISSUE,
                                         "CPU:0 [8 EVENTS DROPPED]\n" ISSUE};
    for (size_t i = 0; i < sizeof losses / sizeof *losses; i++) {
        read_text(losses[i]);
        assert_holds(got.said, "line 1 says that events were lost");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blkparse_counts_issues_or_else_queues),
        cmocka_unit_test(blktrace_is_read_record_by_record),
        cmocka_unit_test(a_requeued_request_counts_once),
        cmocka_unit_test(the_best_stage_that_was_recorded_counts),
        cmocka_unit_test(a_device_that_is_left_out_is_named),
        cmocka_unit_test(zoned_operations_are_writes_or_no_requests),
        cmocka_unit_test(blktrace_version_8_is_read_in_either_byte_order),
        cmocka_unit_test(tracepoints_are_read_as_each_tool_prints_them),
        cmocka_unit_test(faults_in_tracepoints_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
