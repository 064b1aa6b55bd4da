/* Tables that only look like a known format, columns left out, and rows chosen by flags. */
#include "trace_reading.h"

#include "base/random.h"

#define ROWS 24

/*
 * ROWS rows under a header. In `row`, a capital after % stands for a value: Time in seconds,
 * Microseconds, Epoch seconds, Number of the row, Address and Count in sectors, Offset and Size in
 * bytes, Latency, Direction (0 or 1), or Word (R or W).
 */
static const char *read_table(const struct trace_options *options, const char *header,
                              const char *row)
{
    static char text[16384];
    struct random random = {5};
    char *end = stpcpy(text, header);
    for (uint64_t i = 0, us = 0; i < ROWS; i++, us += 1000 + random_below(&random, 900)) {
        uint64_t lba = random_below(&random, 9000000), sectors = 8 << random_below(&random, 3);
        uint64_t values[] = {us,
                             1538323200 + i / 4,
                             i,
                             lba,
                             sectors,
                             512 * lba,
                             512 * sectors,
                             100 + random_below(&random, 40000),
                             i % 3 == 0};
        for (const char *next = row; *next; next++) {
            static const char letters[] = "MENACOSLD";
            if (*next != '%')
                *end++ = *next;
            else if (*++next == 'T')
                end += sprintf(end, "0.%06" PRIu64, us);
            else if (*next == 'W')
                *end++ = "RW"[i % 3 == 0];
            else
                end += sprintf(end, "%" PRIu64, values[strchr(letters, *next) - letters]);
        }
        *end++ = '\n';
    }
    *end = '\0';
    return read_with(options, text);
}

static void a_shape_alone_is_no_evidence(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"", "%M, %L, %D, %S, 0", "it has no offsets; run fio with log_offset=1"},
        {"", "%M, 1, %D, %S, 0x2004", "log_offset=1"},
        {"", "%M\t%L\t%D\t%S", "log_offset=1"},
        {"", "%M, %L, %D, 0, 0, 0", "without log_avg_msec"},
        {"", "%M,%O,%S,%D,0", "tencent, but its times are not whole seconds since 1970"},
        {"", "%E,%O,%S,%D,0", "tencent, but its sizes are too large"},
        {"", "%T 0 %D %A %C", "disksim, but its sizes are too large"},
        {"", "%T 0 %A %C %L", "disksim, but its last column has too many values"},
        {"", "%N %M %A %C %D", "disksim, but another column looks like the time"},
        {"", "%T 0 %A 0 %D", "disksim, but its sizes are all 0"},
        {"", "%M,%W,%O,%S,%L", "alibaba, but another column looks like the time"},
        {"", "0,%W,%A,%C,%M", "alibaba, but its sizes are not multiples of 512"},
        {"", "0,%A,%C,%W,%M", "spc, but its sizes are not multiples of 512"},
        {"", "0,%A,%S,%W,%T,1,2,3,4,5,6", "spc, but it has more columns"},
        {"", "0,%A,%S,%W,0,%T,2", "spc, but it has more columns"},
        {"a,b,c,d,e,f\n", "0,%A,%S,%W,%T,1", "or give --format spc"},
        {"", "0 f read %O %S", "alibaba, but its addresses are not numbers"},
        {"", "%T,a,0,%W,%O,%S,%L", "msr, but its times are not whole ticks"},
        {"", "%W 0 %A %C %M %L", "disksim-validation, but its second column"},
        {"", "%M 7 1 2 %A %C %W 8 0 5", "fiu, but its last column"},
        {"", "%A %C 0 %N", "give --format arc"},
        {"time,lba,sectors,device,fua\n", "%E,%A,%C,%D,0", "known to mean the operation"},
        {"# time,lba,sectors,priority,volume\n", "%E,%A,%C,%D,0", "known to mean the operation"},
        {"time cpu sector sectors priority\n", "%T 0 %A %C %D", "known to mean the operation"},
        {"a;b;c;d;e\n", "%T;0;%A;%C;%D", "or give --format disksim"},
        {"id,size,weight,op,time\n", "0,%A,%S,%W,%T", "known to mean the offset"},
        {"time,op,lba,sectors\n", "%T,1%D,%A,%C", "its operations are the codes '11', '10'"},
        {"time,op,lba,sectors\n", "%T,%C,%A,%C", "list them, as in --reads 0 --writes 1"},
        {"time,op,lba,sectors\n", "%T,%W,%A,0", "every request has a size of 0"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_holds(read_table(NULL, cases[i][0], cases[i][1]), cases[i][2]);
        assert_int_equal(got.count, 0);
    }
}

static void sound_values_are_evidence(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"", "%M, %L, %D, %S, %O", "fio-lat:"},
        {"", "%M.0,%L.0,%D.0,%S.0,%O.0,0.0", "fio-lat:"},
        {"", "%T 0 %A 100000 %D", "disksim:"},
        {"Run 1: 10:30\n", "%T 0 %A %C %D", "disksim:"},
        {"\x1b[32mtime op lba sectors\x1b[0m\n", "%T %W %A %C", "csv:"},
        {"", "%E,%A,%C,%D,%L", "tencent:"},
        {"", "%T, 0, 0, 1024, %D", "disksim:"},
        {"# time and size are bytes\nA title of five words\n", "%T 0 %A %C %D", "disksim:"},
        {"", "7,%W,%O,%S,%M", "alibaba:"},
        {"a,b,c,d,e\n", "0,%A,%S,%W,%T", "spc:"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_holds(read_table(NULL, cases[i][0], cases[i][1]), cases[i][2]);
        assert_int_equal(got.count, ROWS);
    }
    assert_holds(read_table(OPTIONS(.format = "tencent"), "", "%N,%A,%C,%D,0"), "tencent: 0 0 W");
    assert_string_equal(read_with(OPTIONS(.format = "arc"), "9 8 0 0\n1 2 0 1\n"),
                        "arc: 0 0 R 9+8; 0 0 R 1+2;");
}

static void a_column_that_could_be_the_time_is_named(void **state)
{
    (void)state;
    read_table(NULL, "id,latency,when,op,lba,sectors\n", "%N,%L,%T,%W,%A,%C");
    assert_holds(got.said, "warning: column 3 ('when') is left out, but could be the time");
    read_table(NULL, "op,lba,sectors,wall_date\n", "%W,%A,%C,Jan 5");
    assert_holds(got.said, "column 4 ('wall_date') is left out, but could be the time");
    read_table(OPTIONS(.columns = "-,op,lba,sectors"), "", "%M %W %A %C");
    assert_holds(got.said, "column 1 is left out, but could be the time");
    read_table(NULL, "time,when,op,lba,sectors\n", "%L,%T,%W,%A,%C");
    assert_holds(got.said, "column 2 ('when') is left out, but could be the time");
    read_table(NULL, "When,Hostname,DiskNumber,Type,Offset,Size,Latency\n", "%M,a,0,%W,%O,%S,%L");
    assert_holds(got.said, "column 1 ('When') is left out, but could be the time");
    read_table(NULL, "time,done,id,latency,op,lba,sectors\n", "%T,%M,%N,%L,%W,%A,%C");
    assert_lacks(got.said, "left out");
}

static void a_column_of_events_is_heeded_or_named(void **state)
{
    (void)state;
    static const char life[] = "%T,Q,%W,%A,%C\n%T,G,%W,%A,%C\n%T,D,%W,%A,%C\n%T,R,%W,%A,%C\n"
                               "%T,D,%W,%A,%C\n%T,C,%W,%A,%C";
    static const char header[] = "time,action,rwbs,sector,blocks\n";
    static const struct trace_options choices[] = {
        {0},
        {.where = {"action=D"}},
        {.where = {"2=c"}},
        {.where = {"action=G"}},
        {.columns = "time,-,op,lba,sectors"},
    };
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        read_table(&choices[i], header, life);
        assert_int_equal(got.count, ROWS);
    }
    read_table(OPTIONS(.columns = "time,op,lba,sectors"), "",
               "%T %W %A %C block_rq_issue\n%T %W %A %C block_rq_complete");
    assert_int_equal(got.count, ROWS);

    static const char pair[] = "%T,begin,%W,%A,%C\n%T,end,%W,%A,%C";
    read_table(NULL, "time,what,op,lba,sectors\n", pair);
    assert_holds(got.said,
                 "column 2 ('what') is left out, but could be a kind of event ('begin', 'end')");
    read_table(OPTIONS(.where = {"what=begin"}), "time,what,op,lba,sectors\n", pair);
    assert_int_equal(got.count, ROWS);
    assert_lacks(got.said, "warning");

    /* Letters that are no events: drives C and D. */
    assert_string_equal(read_text("op,lba,sectors,letter\nR,1,1,C\nR,2,1,D\n"),
                        "csv: 0 0 R 1+1; 0 0 R 2+1;");
}

static const char *read_wide(const struct trace_options *options, const char *first_titles,
                             const char *last_title)
{
    char text[1024], *end = stpcpy(text, first_titles);
    for (int i = 0; i < 130; i++)
        end = stpcpy(end, ",x");
    end += sprintf(end, ",%s\nR,8,1", last_title);
    for (int i = 0; i < 131; i++)
        end = stpcpy(end, ",1");
    return read_with(options, text);
}

static void columns_past_the_limit_are_named(void **state)
{
    (void)state;
    assert_holds(read_wide(NULL, "op,lba,sectors", "time"), "'time' is past the limit of 128");
    assert_holds(read_wide(NULL, "op,lba,x", "size"), "nothing within the limit of 128 columns");
    assert_string_equal(read_wide(NULL, "op,lba,sectors", "y"), "csv: 0 0 R 8+1;");
    assert_holds(got.said, "the columns past the limit of 128 are left out");
    assert_string_equal(read_wide(OPTIONS(.columns = "op,lba,sectors"), "a,b,c", "time"),
                        "csv: 0 0 R 8+1;");
    assert_holds(got.said, "the columns past the limit of 128 are left out");
}

static void where_keeps_the_rows_asked_for(void **state)
{
    (void)state;
    const char *text = "op,lba,sectors,Process Name,cpu\nR,1,1,\"a, b\",0\nR,2,1,c,1.0\n"
                       "other,event\nR,3,1,\"a, b\",01\nR,4,1,d,2\n";
    assert_string_equal(read_with(OPTIONS(.where = {"process name=A, B"}), text),
                        "csv: 0 0 R 1+1; 0 0 R 3+1;");
    assert_holds(got.said, "rows left out by --where: 3, the first on line 3");
    assert_string_equal(read_with(OPTIONS(.where = {"cpu=1", "4=d", "4=c"}), text),
                        "csv: 0 0 R 2+1;");
    assert_holds(read_with(OPTIONS(.where = {"cpu=9"}), text), "--where keeps none");
    assert_holds(read_with(OPTIONS(.where = {"pid=9"}), text),
                 "no column 'pid'; give a number from 1, or one of 'op', 'lba'");
    assert_holds(read_with(OPTIONS(.where = {"cpu"}), text), "is not COLUMN=VALUE");
    assert_holds(read_with(OPTIONS(.where = {"cpu=1"}), "0 0 8 8 1\n"), "no header has the title");
    assert_string_equal(read_with(OPTIONS(.where = {"5=0"}), "0 0 8 8 1\n0 0 9 8 0\n"),
                        "disksim: 0 0 W 9+8;");
    assert_string_equal(read_with(OPTIONS(.where = {"comm=a b"}),
                                  "COMM PID TYPE DEV BLOCK BYTES LATms\n"
                                  "a 1 R 8,0 8 512 1.0\na b 1 R 8,0 9 512 1.0\n"),
                        "iosnoop: 0 8,0 R 9+1;");
    assert_holds(read_with(OPTIONS(.where = {"1=a"}), "fio version 2 iolog\na read 0 512\n"),
                 "no columns");
}

static void reads_and_writes_name_the_codes(void **state)
{
    (void)state;
    const char *text = "op,lba,sectors\n0,1,1\n4.0,2,1\n5,3,1\n7\nflush,0,0\nR,4,1\n";
    assert_string_equal(read_with(OPTIONS(.reads = "0, 4", .writes = "1,5"), text),
                        "csv: 0 0 R 1+1; 0 0 R 2+1; 0 0 W 3+1; 0 0 F 0+0;");
    assert_holds(got.said,
                 "rows left out: 2, the first on line 5: the operation '7' is in neither");
    assert_string_equal(read_with(OPTIONS(.writes = "5"), text),
                        "csv: 0 0 W 3+1; 0 0 F 0+0; 0 0 R 4+1;");
    assert_holds(read_with(OPTIONS(.reads = "8", .writes = "9"), text),
                 "t:2: the operation '0' is in neither");
    assert_holds(read_with(OPTIONS(.reads = "1,2", .writes = "2"), text), "both list '2'");
    assert_holds(read_with(OPTIONS(.writes = "1,"), text), "--writes has an empty value");

    assert_string_equal(read_with(OPTIONS(.writes = "all"), "lba,sectors\n1,1\n"),
                        "csv: 0 0 W 1+1;");
    assert_string_equal(read_with(OPTIONS(.reads = "0", .writes = "1"), "0 0 8 8 0\n0 0 9 8 1\n"),
                        "disksim: 0 0 R 8+8; 0 0 W 9+8;");
    assert_holds(read_with(OPTIONS(.reads = "R"), "8,0 0 1 0.1 7 D R 90 + 8 [a]\n"),
                 "are for tables");
}

#define read_literal(bytes) read_bytes(bytes, sizeof(bytes) - 1, NULL)

static void a_refusal_gives_its_real_cause(void **state)
{
    (void)state;
    assert_holds(read_literal("\n\0\0\0\x98\x92\x29\0\0\0\0\0"),
                 "t: it is a binary file, of a format");
    assert_holds(read_literal("PERFILE2h\0\0\0"), "`perf script`");
    assert_holds(read_literal("\x17\x08\x44tracing6\0"), "`trace-cmd report`");
    assert_holds(read_literal("\x09tae\0\0\0\0"), "of a version after 8");
    assert_holds(read_literal("0 0 8 8 1\n1 0\0\0\0\0\0\0"), "t:2: a NUL byte");
    assert_holds(read_with(OPTIONS(.columns = "lba,sectors,op"), "8\t\t8\t\t4\n9\t\t8\t\t5\n"),
                 "its operations are the codes '4', '5'");
    assert_holds(read_text("one\ttwo\n"), "'one\ttwo' is not in a format");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shape_alone_is_no_evidence),
        cmocka_unit_test(sound_values_are_evidence),
        cmocka_unit_test(a_column_that_could_be_the_time_is_named),
        cmocka_unit_test(a_column_of_events_is_heeded_or_named),
        cmocka_unit_test(columns_past_the_limit_are_named),
        cmocka_unit_test(where_keeps_the_rows_asked_for),
        cmocka_unit_test(reads_and_writes_name_the_codes),
        cmocka_unit_test(a_refusal_gives_its_real_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
