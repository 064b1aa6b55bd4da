/* Any bytes give sound records, or a message naming the file or a flag. Byte 0 picks the flags. */
#include "fuzz.h"

#include "trace/trace.h"

static const struct trace_options flags[] = {
    {0},
    {.skip_bad = true},
    {.skip_bad = true, .device = "1", .time_unit = "ns", .address_unit = "bytes"},
    {.skip_bad = true, .columns = "time_us=1,op=op,lba=3,sectors=size", .decimal = "comma"},
    {.skip_bad = true, .format = "fio"},
    {.skip_bad = true, .format = "blkparse"},
    {.skip_bad = true, .format = "fiu"},
    {.skip_bad = true, .format = "vscsi"},
    {.skip_bad = true, .where = {"action=D", "2=1", "2=a"}},
    {.skip_bad = true, .reads = "0,4", .writes = "all"},
    {.skip_bad = true, .format = "ftrace"},
    {.skip_bad = true, .format = "xperf", .where = {"DiskNum=0"}},
    {.skip_bad = true, .format = "biosnoop"},
    {.skip_bad = true, .format = "arc"},
    {.skip_bad = true, .columns = "time,*,op,lba,sectors", .reads = "0"},
    {.skip_bad = true, .format = "fio-lat"},
};

static void check_record(const struct trace *trace, const struct trace_record *record)
{
    REQUIRE(record->op <= COMMAND_DISCARD && record->hint <= HINT_DO_NOT_CACHE);
    REQUIRE((record->sectors == 0) == (record->op == COMMAND_FLUSH));
    REQUIRE(record->lba + record->sectors <= UINT64_C(1) << LBA_BITS);
    REQUIRE(record->bytes <= record->sectors * SECTOR_BYTES);
    REQUIRE(record->op == COMMAND_DISCARD || record->bytes <= TRACE_MAX_REQUEST_BYTES);
    REQUIRE(record->device < trace_devices(trace) && trace_device_name(trace, record->device));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct error error;
    const struct trace_options *options = &flags[data[0] % (sizeof flags / sizeof *flags)];
    struct trace *trace = trace_open_memory("input", data + 1, size - 1, options, &error);
    struct trace_record record;
    enum trace_step step = TRACE_ERROR;
    uint64_t now_ns = 0;
    while (trace && (step = trace_next(trace, &record, &error)) == TRACE_RECORD) {
        check_record(trace, &record);
        REQUIRE(record.time_ns >= now_ns);
        now_ns = record.time_ns;
    }
    if (step == TRACE_ERROR)
        REQUIRE(strncmp(error.text, "input:", 6) == 0 || strncmp(error.text, "--", 2) == 0);
    trace_close(trace);
    return 0;
}
