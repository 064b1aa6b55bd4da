/* Each format, as it is published and as people save it, and what is said about broken ones. */
#include "trace_reading.h"

static void published_tables_are_recognized(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"msr", "web_1",
         "128166385295514663,web,1,Read,4608000004096,4096,28\n"
         "128166385315514663,Web,1,Write,1024512,16384,2617\n"},
        {"spc", "3", "3,9000000008,4096,r,0.5\n3,2001,16384,W,2.5,any,more\n"},
        {"systor", "4",
         "Timestamp,Response,IOType,LUN,Offset,Size\n"
         "1456095147.133076000,0.0008,W,4,1024512,16384\n"
         "1456095146.000000000,,,4,512,512\n"
         "1456095145.133076000,,R,4,4608000004096,4096\n"},
        {"cloudphysics", "0",
         "version,time,op,size,lbn\n1,5633898368802,28,4096,9000000008\n"
         "1,5633898368803,12,36,0\n1,5633900368802,2a,16384,2001\n"},
        {"cloudphysics", "0",
         "version,time,op,size,lbn\n1,5633898,88,4096,9000000008\n"
         "1,5633900,8A,16384,2001\n"},
        {"cloudphysics", "0",
         "lbn,size,note,op,time,version\n9000000008,4096,a,28,5633898368802,1\n"
         "2001,16384,b,2a,5633900368802,1\n"},
        {"alibaba", "419",
         "419,R,4608000004096,4096,1577808144360767\n"
         "419,W,1024512,16384,1577808146360767\n"},
        {"tencent", "1576", "1538323199,9000000008,8,0,1576\n1538323201,2001,32,1,1576\n"},
        {"tencent", "1576",
         "Timestamp,Offset,Size,IOType,VolumeID\n"
         "1538323199,9000000008,8,0,1576\n1538323201,2001,32,1,1576\n"},
        {"disksim", "2", "10.25 2 9000000008 8 1b\n2010.25 02 2001 32 a\n"},
        {"disksim-validation", "0",
         "R Miss 9000000008 8 500000.0 1500000.0\nW Hit 2001 32 1.0 2.0\n"},
        {"fiu", "6,0",
         "89966527996712 4253 nfsd 9000000008 8 R 6 0 b5e9f4\n"
         "89968527996712 17 Web Content 2001 32 W 6 0 57db00\n"},
        {"diskmon", "1",
         "0\t0.010914\t0.0002\t1\tRead\t9000000008\t8\n"
         "1\t2.010914\t0.0001\t1\tWrite\t2001\t32\n"},
        {"wpa", "1",
         "IO Type;Init Time (s);IO Time (µs);Size (B);Min Offset;Max Offset;Disk;Count\r\n"
         "Read;1,079943800;1.795,900;4.096;0x00000430E2341000;0x0;1;1\r\n"
         "Write;3,079943800;87,200;16.384;0xFA200;0x0;1;1"},
        {"wpa", "1",
         "IO Type,Process,Init Time (\xb5s),Size (B),Min Offset,Disk\n"
         "Read,\"a, b.exe\",\"1,000.5\",\"4,096\",0x430E2341000,1\n"
         "Write,System,\"2,001,000.5\",\"16,384\",0xFA200,1\n"},
        {"fio-lat", "0",
         "5, 8044, 0, 4096, 4608000004096, 0\n2005, 11, 1, 16384, 1024512, 0x2004\n"},
        {"fio-lat", "0", "5, 80, 0, 4096, 4608000004096\n2005, 11, 1, 16384, 1024512\n"},
        {"fio-lat", "0",
         "5, 8044, 0, 4096, 4608000004096, 0, 77\n2005, 11, 1, 16384, 1024512, 1, 99\n"},
        {"diskmon", "1",
         "#\tTime\tDuration (s)\tDisk\tRequest\tSector\tLength\n"
         "0\t0.010914\t0.0002\t1\tRead\t9000000008\t8\n"
         "1\t2.010914\t0.0001\t1\tWrite\t2001\t32\n"},
        {"biosnoop", "sda",
         "TIME(s)  COMM           PID  DISK  T SECTOR     BYTES  QUE(ms) LAT(ms)\n"
         "0.000000 kworker/23:1   9126       R 18446744073709551615 0 0.00 0.61\n"
         "0.100000 mozStorage #3  41   sda   R 9000000008 4096   0.00    0.50\n"
         "0.200000 DOM Worker     41         R -1         8      0.00    0.50\n"
         "0.300000 ?              0          R 0          0      0.00    4.00\n"
         "Possibly lost 3 samples\n"
         "2.100000                41   sda   W 2001       16384  0.00    0.50\n"},
        {"biosnoop", "nvme0n1",
         "0.1 a b c 41 nvme0n1 RA 9000000008 4096 0.50\n2.1 d 41 nvme0n1 WS 2001 16384 0.50\n"},
        {"iosnoop", "202,1",
         "Tracing block I/O for 10 seconds (buffered)...\n"
         "ENDs  COMM  PID TYPE DEV   BLOCK      BYTES LATms\n"
         "7.250 a b   41  R    202,1 9000000008 4096  1.00\n"
         "9.250 <...> 41  WS   202,1 2001       16384 1.00\n\nEnding tracing...\n"},
        {"iosnoop", "8,0",
         "7.000000 7.500000 a 41 R 8,0 9000000008 4096 500.00\n"
         "9.000000 9.001000 a 41 W 8,0 2001 16384 1.00\n"},
        {"blkreplay", "0",
         "Some words.\n59 more words\n####\nstart ; sector; length ; op ;  replay_delay=0 ; x\n"
         "  0.500000000 ; 9000000008 ; 8 ; R ; 0.0 ; 0.0\n  2.500000000 ; 2001 ; 32 ; W ; 0.0 ; "
         "0.0\n"},
        {"xperf", "1",
         "BeginHeader\n DiskRead, TimeStamp, Process Name ( PID), CPU, ByteOffset, IOSize, "
         "DiskNum\n"
         "DiskWrite, TimeStamp, Process Name ( PID), ByteOffset, IOSize, DiskNum, FileName\n"
         "DiskReadInit, TimeStamp, Process Name ( PID)\nEndHeader\nOS Version: 6.0, Events Lost: "
         "0\n"
         "DiskReadInit, 5, a.exe ( 4)\n DiskRead, 10, a,b.exe ( 4), 3, 0x430E2341000, 0x1000, 1\n"
         "DiskWrite, 2000010, a.exe ( 4), 0xFA200, 0x00004000, 1, \"C:\\a, (b)\"\n"},
        {"fio", "/a b",
         "fio version 2 iolog\n/a b read 4608000004096 4096\n/a b add\n/a b open\n"
         "/a b wait 2000000 0\n/a b write 1024512 16384\n/a b close\n"},
        {"fio", "7",
         "fio version 3 iolog\n20 7 add\n100 7 read 4608000004096 4096\n"
         "fio version 3 iolog\n2000000 7 write 1024512 16384\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        expect_usual(cases[i][0], cases[i][1], read_text(cases[i][2]));
        expect_usual(cases[i][0], cases[i][1],
                     read_with(OPTIONS(.format = cases[i][0]), cases[i][2]));
    }
}

static void a_table_may_be_saved_in_any_way(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "Run 12 of 2024\n\n# a comment\n10.25 2 9000000008 8 1\n\n// more\n2010.25 2 2001 32 0 # "
        "end",
        "time device sector count flags\n  10.25\t2  9000000008 8 1  \n"
        "time device sector count flags\n2010.25 2 2001 32 0\n",
        "sep=;\n10,25;2;9000000008;8;1;;\n;;;;\n2.010,25;2;2001;32;0;;\n",
        "\"10,25\",\"2\",\"9000000008\",\"8\",\"1\"\n\"2010,25\",\"2\",\"2001\",\"32\",\"0\"\n",
        "10,25\t2\t9 000 000 008\t8\t1\n2010,25\t2\t2\u00a0001\t32\t0\n",
        "1.025e+01 2.0 9.000000008e+09 8.0 1.0\n2.01025E3 2 0x7d1 +32 0x0\n",
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_usual("disksim", "2", read_text(cases[i]));
}

static void any_csv_is_read_by_its_header(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "time,op,offset,size\n1,read,4608000004096,4096\n3,WRITE,1024512,16384\n",
        "# Size (KiB) | LBA | Type | Time [ms]\n4 | 9000000008 | RA | 5\n16 | 2001 | WS | 2005\n",
        "timestamp,lba,length,is_write\n1700000000000,9000000008,8,false\n1700000002000,2001,32,"
        "1\n",
        "Date Time;Operation;Sector;Bytes\n2024-02-29T23:59:59.5Z;rd;9000000008;4096\n"
        "2024-03-01 01:00:01,5+01:00;wr;2001;16384\n",
        "ts,cmd,lba,blocks\n13:04:59,0x28,9000000008,8\n13:05:01,0x2a,2001,32\n",
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_usual("csv", "0", read_text(cases[i]));

    /* Their columns are in SPC's order and in Alibaba's, but their titles are not. */
    assert_holds(read_text("device,op,offset,size,time\n0,R,0,512,1\n0,R,0,512,2\n"),
                 " 1000000000 0 R");
    assert_holds(read_text("disk,offset,size,op,time\n0,4096,512,R,0.5\n"), "R 8+1;");
}

static void columns_can_be_named(void **state)
{
    (void)state;
    const char *text = "Wann,Was,X,Wo,Wieviel\n7,R,x,9000000008,8\n2000007,W,y,2001,32\n";
    static const char *const lists[] = {"time_us,op,-,lba,sectors",
                                        "sectors=5,op=2,lba=4,time_us=1",
                                        "time_us=Wann,op=was,lba=Wo,sectors=Wieviel"};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        expect_usual("csv", "0", read_with(OPTIONS(.columns = lists[i]), text));
    assert_holds(read_with(OPTIONS(.columns = "time,op,lab,size"), text), "'lab' means nothing");
    assert_holds(read_with(OPTIONS(.columns = "time,op,size"), text), "must name");
    assert_holds(read_with(OPTIONS(.columns = "op=Wie,lba=4,size=5"), text), "no column 'Wie'");
}

static void joined_blkreplay_files_follow_one_another(void **state)
{
    (void)state;
#define PART "Words.\nstart ; sector ; length ; op\n0.0 ; 8 ; 1024 ; R\n1.5 ; 16 ; 512 ; W\n"
    assert_string_equal(read_text(PART PART), "blkreplay: 0 0 R 8+1024; 1500000000 0 W 16+512; "
                                              "1500000000 0 R 8+1024; 3000000000 0 W 16+512;");
    assert_holds(read_text(PART "2.0 ; 8"), "t:5: the line has 2 fields");
}

static void flushes_and_discards_are_kept_in_every_format_that_has_them(void **state)
{
    (void)state;
    assert_string_equal(read_text("COMM PID TYPE DEV BLOCK BYTES LATms\n"
                                  "a 1 FF 8,0 18446744073709551615 0 7.99\n"
                                  "a 1 FWS 8,0 18446744073709551615 0 7.99\n"
                                  "a 1 WS 8,0 18446744073709551615 0 7.99\n"
                                  "a 1 DS 8,0 8 512 7.99\na 1 WFS 8,0 8 512 7.99\n"),
                        "iosnoop: 0 8,0 F 0+0; 0 8,0 F 0+0; 0 8,0 D 8+1; 0 8,0 Wu 8+1;");
    assert_string_equal(read_text("0, 900, 2, 4096, 8192, 0\n0, 900, 0, 512, 0, 0\n"),
                        "fio-lat: 0 0 D 16+8; 0 0 R 0+1;");
    assert_string_equal(read_text("DiskRead, TimeStamp, ByteOffset, IOSize, DiskNum\n"
                                  "DiskFlush, TimeStamp, DiskNum\nOS Version: 10, Events Lost: 7\n"
                                  "DiskFlush, 1, 2\nDiskRead, 1, 0x200, 0x200, 2\n"),
                        "xperf: 0 2 F 0+0; 0 2 R 1+1;");
    assert_holds(got.said, "line 3 says that events were lost");
    assert_holds(read_text("BeginHeader\nEndHeader\nDiskRead, 1, 0x200, 0x200, 2\n"),
                 "t:3: no header above gives the titles of DiskRead");
}

static void fields_may_be_written_as_other_programs_write_them(void **state)
{
    (void)state;
    assert_string_equal(read_text("op,lba,sectors,fua\nW,1,1,0.0\nW,2,1,1.0\n"),
                        "csv: 0 0 W 1+1; 0 0 Wu 2+1;");
    assert_holds(read_text("op,lba,sectors,fua\nW,1,1,0.5\n"), "'0.5' is neither 0 nor 1");
    assert_string_equal(read_text("op,lba,sectors,file\nW,1,1,\"5\"\" \"\"a\"\nW,2,1,b\"\"c\n"),
                        "csv: 0 5\" \"a W 1+1; 0 b\"\"c W 2+1;");
    expect_usual(
        "csv", "0",
        read_text("# Time (ms) comm op lba sectors\n5 a b R 9000000008 8\n2005 c W 2001 32\n"));
}

static void flags_set_the_units(void **state)
{
    (void)state;
    expect_usual("disksim", "0",
                 read_with(OPTIONS(.time_unit = "us", .address_unit = "bytes"),
                           "0 0 4608000004096 4096 1\n2000000 0 1024512 16384 0\n"));
    expect_usual("disksim", "0",
                 read_with(OPTIONS(.format = "mqsim", .address_unit = "bytes"),
                           "0 0 4608000004096 8 1\n2000000000 0 1024512 32 0\n"));
    assert_holds(read_with(OPTIONS(.address_unit = "4K", .size_unit = "KiB"), "0 0 3 4 1\n"),
                 "R 24+8;");
    assert_holds(read_with(OPTIONS(.time_unit = "min"), "0 0 3 4 1\n"), "no unit 'min'");
    assert_holds(read_with(OPTIONS(.format = "msrc"), "0 0 3 4 1\n"), "no format 'msrc'");
}

static void doubts_are_spoken(void **state)
{
    (void)state;
    read_text("0 0 8 8 1\n20 0 16 8 1\n");
    assert_holds(got.said, "times in milliseconds (assumed; see --time-unit)");
    assert_lacks(got.said, "warning");
    read_text("11413000 0 8 8 1\n11565000 0 16 8 1\n");
    assert_holds(got.said, "implausible rate");
    read_text("0 0 4096 4096 1\n1 0 8192 4096 1\n");
    assert_holds(got.said, "--address-unit bytes");
    read_text("time,op,offset,size\n0,R,17,8\n");
    assert_holds(got.said, "--address-unit sectors");

    read_text("0,1024,512,R,0,5\n0,1024,512,R,1,25\n");
    assert_holds(got.said, "if that is their fraction");

    const char *marked = "1,500\t0\t8\t8\t1\n2,500\t0\t8\t8\t1\n";
    assert_holds(read_text(marked), " 1000000 0 R");
    assert_holds(got.said, "--decimal point");
    assert_holds(read_with(OPTIONS(.decimal = "point"), marked), " 1000000000 0 R");

    assert_holds(read_text("1538323199;2;300;1;1\n"), "both as tencent and as disksim");
    assert_holds(read_text("time,op,offset,size\n0,0,512,512\n1,1,0,512\n"), "is_read or is_write");
}

static const char *read_times(const char *unit, const char *const times[4])
{
    char text[256];
    snprintf(text, sizeof text,
             "time;op;lba;bytes\n%s;R;1;512\n%s;R;2;512\n%s;R;3;512\n%s;R;4;512\n", times[0],
             times[1], times[2], times[3]);
    return read_with(OPTIONS(.time_unit = unit), text);
}

static void serial_dates_are_not_taken_for_seconds(void **state)
{
    (void)state;
    static const char *const dates[][4] = {
        {"45322.5", "45322.5000115741", "45322.5000260417", "45322.5424421296"},
        {"45322,5", "45322,5000115741", "45322,5000260417", "45322,5424421296"},
    };
    for (size_t i = 0; i < 2; i++) {
        assert_holds(read_times(NULL, dates[i]), "t: its times look like a spreadsheet's serial");
        assert_holds(read_times("days", dates[i]), "; 1000002240 0 R 2+1; 2250002880 0 R 3+1;");
        assert_holds(read_times("s", dates[i]), "; 11574 0 R 2+1;");
        assert_lacks(got.said, "serial");
    }

    static const char *const seconds[][4] = {
        {"45322.5", "45322.75", "45322.80001", "45323.54167"},
        {"45322.5", "45322.750000000", "45322.812345678", "45322.923456789"},
        {"45322.5", "45322.75", "45322.80000000001", "45322.899999999994"},
    };
    for (size_t i = 0; i < 3; i++) {
        assert_holds(read_times(NULL, seconds[i]), "; 250000000 0 R 2+1;");
        assert_holds(got.said, "warning: its times could also be a spreadsheet's serial dates");
    }
    read_times(NULL, (const char *[]){"0.5", "0.5000115741", "0.5000260417", "0.5424421296"});
    assert_lacks(got.said, "serial");
}

static const char *read_names(const char *column, const char *one, const char *another)
{
    char text[256];
    snprintf(text, sizeof text, "time,%s,op,lba,bytes\n0,%s,R,1,512\n1,%s,R,2,512\n", column, one,
             another);
    return read_text(text);
}

static void names_that_differ_only_in_odd_bytes_are_not_passed_in_silence(void **state)
{
    (void)state;
    static const char *const twins[] = {"z\xfcr", "z\u00fcr\u200b", "\ufeffz\u00fcr",
                                        "z\u00fcr\x01", "\x1b[32mz\u00fcr\x1b[0m"};
    for (size_t i = 0; i < sizeof twins / sizeof *twins; i++) {
        assert_holds(read_names("host", "z\u00fcr", twins[i]),
                     "t:3: the devices 'z\\xc3\\xbcr_' and");
        assert_holds(read_names("device", twins[i], "z\u00fcr"), "differ only in their encoding");
        assert_holds(read_names("file", "z\u00fcr", twins[i]), "R 2+1;");
    }
    assert_holds(read_names("host", "hm", "hm\xff"), "hm\xff_ R 2+1;");
    assert_holds(got.said, "warning: 'hm_' and 'hm\\xff_' are taken as two devices");

    /* Two letters of Shift JIS, and then of Latin-1 and UTF-8 beside capitals. */
    assert_holds(read_names("host", "\x83Q", "\x83q"), "0 \x83Q_ R 1+1; 1000000000 \x83q_ R 2+1;");
    assert_lacks(got.said, "two devices");
    assert_holds(read_names("host", "M\xdcN", "Z\u00dcR"), "m\xdcn_ R 1+1; 1000000000 z\u00dcr_ R");
}

static void a_broken_line_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"0 0 8 8 1\n1 0 x8 8 1\n", "t:2: the address 'x8' is not a number; correct it"},
        {"0 0 x8 8 1\n1 0 8 8 1\n", "t:1: the address 'x8'"},
        {"0 0 8 8 1\n1 0 8 8\n", "t:2: the line has 4 fields"},
        {"0 0 8 8 1\n1 0 8 8 1 7\n", "t:2: the line has 6 fields"},
        {"0 0 8 8 1\n1 0 -8 8 1\n", "is negative"},
        {"0 0 8 8 1\n1 0 8 8.5 1\n", "is not a whole number"},
        {"0 0 8 8 1\nnan 0 8 8 1\n", "t:2: the time 'nan'"},
        {"0 0 8 8 1\n#N/A 0 8 8 1\n", "t:2: the time '#N/A'"},
        {"0 0 8 8 1\n1 0 9.05601E+09 8 1\n", "lost its last digits"},
        {"0 0 8 8 1\n1 0 99999999999999999999 8 1\n", "is too large"},
        {"0 0 8 8 1\n1 0 281474976710650 8 1\n", "t:2: the request ends past the limit of 2^48"},
        {"0 0 8 8 1\n1 0 8 8388609 1\n", "over the limit of 4 GiB"},
        {"0 0 8 8 1\n9000000000000 0 8 8 1\n", "t:2: the time is over 100 years"},
        {"1700000000000000000 0 8 8 1\n", "--time-unit"},
        {"time,op,offset,size\n0,seek,0,512\n", "t:2: the operation 'seek'"},
        {"time,op,offset,size\n2023-02-29 00:00:00,R,0,512\n", "t:2: the time"},
        {"time,op,offset,weight\n0,R,0,512\n",
         "t:1: no title in the header is known to mean the size"},
        {"time,op,offset,size\n", "holds no reads or writes"},
        {"fio version 2 iolog\nf read 0\n", "t:2: the length is missing"},
        {"\nhello \x1b[0m\n", "t:2: 'hello ?[0m' is not in a format that is known"},
        {"", "holds no requests"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_holds(read_text(cases[i][0]), cases[i][1]);
}

static void what_is_left_out_is_counted(void **state)
{
    (void)state;
    assert_string_equal(
        read_with(OPTIONS(.skip_bad = true), "0 0 8 8 1\n?\n1 0 8 0 1\n2 0 x 8 1\n"),
        "disksim: 0 0 R 8+8;");
    assert_holds(got.said, "bad lines skipped: 2, the first on line 2");
    assert_holds(got.said, "no bytes left out: 1, the first on line 3");
}

static void a_device_can_be_picked(void **state)
{
    (void)state;
    const char *msr = "1,hm,0,Read,0,512,1\n2,hm,1,Read,512,512,1\n3,web,1,Read,1024,512,1\n";
    assert_string_equal(read_with(OPTIONS(.device = "HM1"), msr), "msr: 0 hm_1 R 1+1;");
    assert_string_equal(read_with(OPTIONS(.device = "0"), msr), "msr: 0 hm_0 R 0+1;");
    assert_holds(read_with(OPTIONS(.device = "2"), msr), "its devices are: hm_0 hm_1 web_1");
    const char *fio = "fio version 2 iolog\na read 0 512\nb read 512 512\n";
    assert_string_equal(read_with(OPTIONS(.device = "1"), fio), "fio: 0 b R 1+1;");
}

static void vscsi_is_read_in_both_versions(void **state)
{
    (void)state;
    const struct {
        uint32_t serial, bytes, segments;
        uint16_t opcode, version;
        uint64_t sector, us;
    } one[] = {{1, 4096, 1, 0x28, 0x100, 9000000008, 5}, {2, 16384, 1, 0x2a, 0x100, 2001, 2000005}};
    const struct {
        uint16_t opcode, version;
        uint32_t serial, bytes, segments;
        uint64_t sector, us, response_us;
    } two[] = {{0x88, 0x200, 1, 4096, 1, 9000000008, 5, 9},
               {0x8a, 0x200, 2, 16384, 1, 2001, 2000005, 9}};
    expect_usual("vscsi", "0", read_bytes(one, sizeof one, NULL));
    expect_usual("vscsi", "0", read_bytes(two, sizeof two, NULL));
    assert_holds(read_bytes(one, sizeof one - 1, NULL), "t:2: the file ends in the middle");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(published_tables_are_recognized),
        cmocka_unit_test(a_table_may_be_saved_in_any_way),
        cmocka_unit_test(any_csv_is_read_by_its_header),
        cmocka_unit_test(columns_can_be_named),
        cmocka_unit_test(joined_blkreplay_files_follow_one_another),
        cmocka_unit_test(flushes_and_discards_are_kept_in_every_format_that_has_them),
        cmocka_unit_test(fields_may_be_written_as_other_programs_write_them),
        cmocka_unit_test(flags_set_the_units),
        cmocka_unit_test(doubts_are_spoken),
        cmocka_unit_test(serial_dates_are_not_taken_for_seconds),
        cmocka_unit_test(names_that_differ_only_in_odd_bytes_are_not_passed_in_silence),
        cmocka_unit_test(a_broken_line_is_named),
        cmocka_unit_test(what_is_left_out_is_counted),
        cmocka_unit_test(a_device_can_be_picked),
        cmocka_unit_test(vscsi_is_read_in_both_versions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
