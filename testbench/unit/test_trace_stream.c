/* Properties of long traces: their order, their devices, their footprint; and the workloads. */
#include "unit.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "trace/footprint.h"
#include "trace/formats/plain_row.h"
#include "trace/formats/table.h"
#include "trace/number.h"
#include "trace/reorder.h"

static struct error error;
static char text[4 << 20];
static size_t text_bytes;

static void add_row(uint64_t time_ms, unsigned device, uint64_t lba)
{
    text_bytes += (size_t)sprintf(text + text_bytes, "%" PRIu64 " %u %" PRIu64 " 8 1\n", time_ms,
                                  device, lba);
}

static struct trace *open_rows(void)
{
    struct trace *trace = trace_open_memory("t", text, text_bytes, NULL, &error);
    text_bytes = 0;
    assert_non_null(trace);
    return trace;
}

static void steps_back_are_sorted_and_ties_keep_their_order(void **state)
{
    (void)state;
    enum { ROWS = 2 * REORDER_WINDOW };
    struct random random = {1};
    for (uint64_t i = 0; i < ROWS; i++) {
        uint64_t time_ms =
            i > 0 ? i / 4 + random_below(&random, random_percent(&random, 25) ? 9000 : 2) : 0;
        add_row(time_ms, 0, time_ms);
    }
    struct trace *trace = open_rows();
    struct trace_record record, last = {0};
    unsigned count = 0;
    for (; trace_next(trace, &record, &error) == TRACE_RECORD; last = record, count++) {
        assert_int_equal(record.time_ns, record.lba * 1000000);
        assert_true(record.time_ns > last.time_ns ||
                    (record.time_ns == last.time_ns && record.line > last.line));
    }
    assert_int_equal(count, ROWS);
    trace_close(trace);
}

static void a_step_back_beyond_the_window_is_kept_and_reported(void **state)
{
    (void)state;
    for (uint64_t i = 0; i <= REORDER_WINDOW + 100; i++)
        add_row(i < REORDER_WINDOW + 100 ? 10 + i : 0, 0, 1);
    struct trace *trace = open_rows();
    struct trace_record record;
    uint64_t count = 0;
    for (uint64_t last_ns = 0; trace_next(trace, &record, &error) == TRACE_RECORD; count++) {
        assert_true(record.time_ns >= last_ns);
        last_ns = record.time_ns;
    }
    assert_int_equal(count, REORDER_WINDOW + 101);
    assert_non_null(strstr(trace_notes(trace), "out of order"));
    trace_close(trace);
}

static void devices_lie_end_to_end_even_from_a_pipe(void **state)
{
    (void)state;
    static const struct {
        unsigned device;
        uint64_t lba, placed;
    } rows[] = {{7, 1, 1}, {3, 2, 6146}, {7, 5000, 5000}, {9, 3, 8195}, {3, 2040, 8184}};
    for (size_t i = 0; i < 5; i++)
        add_row(i, rows[i].device, rows[i].lba);
    struct trace *trace = open_rows();
    struct trace_record record;
    uint64_t lba, sectors;
    for (size_t i = 0; i < 5; i++) {
        assert_int_equal(trace_next(trace, &record, &error), TRACE_RECORD);
        assert_true(trace_place(trace, &record, &lba, &error));
        assert_int_equal(lba, rows[i].placed);
    }
    assert_int_equal(trace_next(trace, &record, &error), TRACE_END);
    assert_true(trace_span(trace, &sectors, &error));
    assert_int_equal(sectors, 8203);
    assert_true(trace_find_file(trace, "3", &lba, &sectors) && lba == 6144 && sectors == 2048);
    assert_false(trace_find_file(trace, "4", &lba, &sectors));
    assert_non_null(strstr(trace_notes(trace), "3 devices are laid end to end"));
    trace_close(trace);
}

static void the_device_limit_is_exact(void **state)
{
    (void)state;
    for (unsigned extra = 0; extra < 2; extra++) {
        for (unsigned device = 0; device < TRACE_MAX_DEVICES + extra; device++)
            add_row(device, device, 1);
        struct trace *trace = open_rows();
        struct trace_record record;
        enum trace_step step;
        while ((step = trace_next(trace, &record, &error)) == TRACE_RECORD)
            assert_int_equal(record.device, record.line - 1);
        assert_int_equal(step, extra ? TRACE_ERROR : TRACE_END);
        trace_close(trace);
    }
    assert_non_null(strstr(error.text, "t:65537: more devices"));
}

static bool same_span(struct span a, struct span b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.text, b.text, a.length) == 0);
}

static void the_short_cut_agrees_with_the_general_parser(void **state)
{
    (void)state;
    static const char noise[] = "0019 \t,;.\"#-xeRWF:/\n\xc2\xa0";
    static const char *const ops[] = {"R", "W", "W", "WF", "RM", "D", "Write", "DiskWrite"};
    struct random random = {2};
    struct layout layout;
    struct plain_row plan;
    assert_true(
        layout_from_list("time_ms,host,device,-,op,lba,size_bytes,-", NULL, &layout, &error));
    unsigned taken = 0;
    for (unsigned round = 0; round < 50000; round++) {
        if (round % 20 == 0) { /* a plan lasts, since it remembers spellings */
            layout.delimiter = " \t,;"[random_below(&random, 4)];
            layout.decimal = ".,"[random_below(&random, 2)];
            layout.numbered = random_percent(&random, 50);
            layout.open_ended = random_percent(&random, 50);
            plain_row_plan(&plan, &layout);
        }
        char line[96] = "", d = layout.delimiter;
        int length = sprintf(line, "12%c25%chm%c10%cab%c%s%c4096%c512%c77", layout.decimal, d, d, d,
                             d, ops[random_below(&random, 8)], d, d, d);
        for (uint64_t changes = random_below(&random, 3); changes > 0; changes--)
            line[random_below(&random, (uint64_t)length)] =
                noise[random_below(&random, sizeof noise)];

        struct event quick = {0}, slow = {0};
        struct fields row;
        char *end = line + strcspn(line, "\n");
        if (plain_row_parse(&plan, line, &quick) != end)
            continue;
        taken++;
        *end = '\0';
        layout_split(&layout, line, &row);
        if (table_parse_row(&layout, &row, &slow, &error) != READ_EVENT ||
            quick.time_ns != slow.time_ns || quick.offset_bytes != slow.offset_bytes ||
            quick.bytes != slow.bytes || quick.op != slow.op || quick.fua != slow.fua ||
            quick.hint != slow.hint || !same_span(quick.host, slow.host) ||
            !same_span(quick.device, slow.device))
            fail_msg("they differ on '%s'", line);
    }
    assert_in_range(taken, 15000, 40000);
}

static void runs_of_digits_read_rightly_whatever_ends_them(void **state)
{
    (void)state;
    struct random random = {3};
    for (unsigned length = 1; length <= SAFE_DIGITS; length++) {
        for (unsigned after = 0; after <= UINT8_MAX; after++) {
            char line[32] = "";
            for (unsigned i = 0; i < sizeof line - 1; i++)
                line[i] = (char)('0' + random_below(&random, 10));
            line[length] = is_digit((char)after) ? '\0' : (char)after;
            uint64_t value;
            assert_ptr_equal(number_digits(line, &value), line + length);
            assert_int_equal(value, strtoull(line, NULL, 10));
        }
    }
}

/* The title moves the buffer's end through every place in a row, its line end included. */
static void a_row_cut_by_the_buffers_end_reads_whole(void **state)
{
    (void)state;
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    static const char row[] = "1,R,512,4096";
    for (unsigned round = 0; round < 3 * (sizeof row + 1); round++) {
        const char *end = ends[round % 3];
        char *next = text + sprintf(text, "#%*s%stime,op,offset,size%s", round / 3, "", end, end);
        uint64_t rows = 0;
        for (; next < text + TEXT_PREVIEW_BYTES + 100; rows++)
            next = stpcpy(stpcpy(next, row), end);
        text_bytes = (size_t)(next - text);

        struct trace *trace = open_rows();
        struct trace_record record;
        uint64_t count = 0;
        while (trace_next(trace, &record, &error) == TRACE_RECORD && record.bytes == 4096 &&
               record.line == count + 3)
            count++;
        assert_int_equal(count, rows);
        trace_close(trace);
    }
}

static void the_footprint_is_exact_and_then_close(void **state)
{
    (void)state;
    struct footprint footprint = {0};
    footprint_add(&footprint, &(struct trace_record){.lba = 505, .sectors = 1030});
    footprint_add(&footprint, &(struct trace_record){.lba = 512, .sectors = 8});
    footprint_add(&footprint, &(struct trace_record){.lba = 512, .sectors = 1, .device = 1});
    assert_int_equal(footprint_bytes(&footprint), (129 + 1) * 4096);

    for (uint64_t i = 0; i < 1200000; i++)
        footprint_add(&footprint,
                      &(struct trace_record){.lba = (i % 600000 + 9) * 512, .sectors = 8});
    assert_true(footprint.halvings > 0);
    assert_in_range(footprint_bytes(&footprint) / 4096, 594000, 606000);
    footprint_release(&footprint);
}

struct totals {
    uint64_t requests, reads, end_sector, last_ns, digest, on_commonest;
};

static struct totals generate(const char *name)
{
    static uint32_t counts[1024];
    struct totals totals = {0};
    struct trace_record record;
    struct trace *trace = trace_open(name, NULL, &error);
    assert_non_null(trace);
    memset(counts, 0, sizeof counts);
    while (trace_next(trace, &record, &error) == TRACE_RECORD) {
        uint32_t count = ++counts[record.lba / 8 % 1024];
        totals.requests += record.op != COMMAND_FLUSH;
        totals.reads += record.op == COMMAND_READ;
        totals.last_ns = record.time_ns;
        totals.digest = totals.digest * 31 + record.time_ns + record.lba;
        totals.on_commonest = count > totals.on_commonest ? count : totals.on_commonest;
        if (record.lba + record.sectors > totals.end_sector)
            totals.end_sector = record.lba + record.sectors;
    }
    trace_close(trace);
    return totals;
}

static void workloads_heed_their_seed_rate_and_span(void **state)
{
    (void)state;
    static const char *const kinds[] = {"random", "sequential", "zipf", "desktop", "bursty"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        char name[96];
        int length = sprintf(name, "synthetic:%s,requests=20000,rate=1000,span=3MiB", kinds[i]);
        struct totals totals = generate(name);
        assert_int_equal(totals.requests, 20000);
        assert_in_range(totals.last_ns, 18e9, 22e9);
        assert_in_range(totals.end_sector, 3072, 6144);
        assert_int_equal(generate(name).digest, totals.digest);
        sprintf(name + length, ",seed=2");
        assert_int_not_equal(generate(name).digest, totals.digest);
    }
}

static void zipf_follows_its_law(void **state)
{
    (void)state;
    for (int halves = 1; halves <= 3; halves++) {
        char name[96];
        double skew = halves / 2.0, sum = 0;
        for (int rank = 1; rank <= 100; rank++)
            sum += pow(rank, -skew);
        sprintf(name, "synthetic:zipf,requests=50000,span=400KiB,reads=25,skew=%.1f", skew);
        struct totals totals = generate(name);
        assert_in_range(totals.on_commonest, 47500 / sum, 52500 / sum);
        assert_in_range(totals.reads, 12000, 13000);
    }
}

static void a_wrong_workload_is_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"synthetic:zipff", "choose random"},
        {"synthetic:random,skew=1", "one of these"},
        {"synthetic:random,seed", "NAME=VALUE"},
        {"synthetic:random,rate=0", "must be from 1"},
        {"synthetic:desktop,span=4KiB", "is smaller"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(trace_open(cases[i][0], NULL, &error));
        assert_non_null(strstr(error.text, cases[i][1]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_back_are_sorted_and_ties_keep_their_order),
        cmocka_unit_test(a_step_back_beyond_the_window_is_kept_and_reported),
        cmocka_unit_test(devices_lie_end_to_end_even_from_a_pipe),
        cmocka_unit_test(the_device_limit_is_exact),
        cmocka_unit_test(the_short_cut_agrees_with_the_general_parser),
        cmocka_unit_test(runs_of_digits_read_rightly_whatever_ends_them),
        cmocka_unit_test(a_row_cut_by_the_buffers_end_reads_whole),
        cmocka_unit_test(the_footprint_is_exact_and_then_close),
        cmocka_unit_test(workloads_heed_their_seed_rate_and_span),
        cmocka_unit_test(zipf_follows_its_law),
        cmocka_unit_test(a_wrong_workload_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
