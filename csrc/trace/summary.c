/* Adds up the totals, sizes and rates that `platter trace` prints. */
#include "trace/summary.h"

#include <stdlib.h>

#include "base/escape.h"
#include "base/memory.h"
#include "base/units.h"
#include "trace/footprint.h"

#define SIZE_CLASSES 24 /* up to 512 bytes, 1 KiB, ... 4 GiB */
#define RECENT       16 /* a request is sequential if it continues one of so many before it */

struct totals {
    uint64_t requests[2], bytes[2]; /* by COMMAND_READ and COMMAND_WRITE */
    uint64_t end_sector;
};

struct summary {
    struct totals all;
    uint64_t flushes, discards, fua_writes, sequential;
    double discarded_bytes;
    uint64_t first_ns, last_ns;
    uint64_t second, in_second, most_in_second;
    uint64_t smallest_bytes, largest_bytes;
    uint64_t sizes[SIZE_CLASSES][2];
    uint64_t recent_ends[RECENT]; /* each with its device in the bits above the address */
    struct footprint footprint;
    struct totals devices[TRACE_MAX_DEVICES];
};

static uint64_t requests_of(const struct totals *totals)
{
    return totals->requests[COMMAND_READ] + totals->requests[COMMAND_WRITE];
}

static void add_to_totals(struct totals *totals, const struct trace_record *record)
{
    totals->requests[record->op]++;
    totals->bytes[record->op] += record->bytes;
    if (record->lba + record->sectors > totals->end_sector)
        totals->end_sector = record->lba + record->sectors;
}

static void add_time(struct summary *summary, uint64_t time_ns)
{
    summary->last_ns = time_ns;
    if (time_ns / NS_PER_S != summary->second)
        summary->in_second = 0;
    summary->second = time_ns / NS_PER_S;
    if (++summary->in_second > summary->most_in_second)
        summary->most_in_second = summary->in_second;
}

static void add_size(struct summary *summary, const struct trace_record *record)
{
    uint64_t spare_sectors = (record->bytes - 1) / SECTOR_BYTES;
    summary->sizes[spare_sectors ? 64 - __builtin_clzll(spare_sectors) : 0][record->op]++;
    if (record->bytes < summary->smallest_bytes)
        summary->smallest_bytes = record->bytes;
    if (record->bytes > summary->largest_bytes)
        summary->largest_bytes = record->bytes;
}

static void add_place(struct summary *summary, const struct trace_record *record, uint64_t before)
{
    uint64_t start = (uint64_t)record->device << LBA_BITS | record->lba;
    bool continues = false;
    for (unsigned i = 0; i < RECENT; i++)
        continues |= summary->recent_ends[i] == start;
    summary->sequential += continues && start > 0;
    summary->recent_ends[before % RECENT] = start + record->sectors;
    footprint_add(&summary->footprint, record);
}

struct summary *summary_new(void)
{
    struct summary *summary = must_allocate(1, sizeof *summary);
    summary->smallest_bytes = UINT64_MAX;
    return summary;
}

void summary_add(struct summary *summary, const struct trace_record *record)
{
    if (record->op == COMMAND_FLUSH) {
        summary->flushes++;
        return;
    }
    if (record->op == COMMAND_DISCARD) {
        summary->discards++;
        summary->discarded_bytes += (double)record->bytes;
        return;
    }
    uint64_t before = requests_of(&summary->all);
    if (before == 0)
        summary->first_ns = record->time_ns;
    summary->fua_writes += record->fua;
    add_to_totals(&summary->all, record);
    add_to_totals(&summary->devices[record->device], record);
    add_time(summary, record->time_ns);
    add_size(summary, record);
    add_place(summary, record, before);
}

static void report_text(cJSON *parent, const char *path, const char *text)
{
    char *printable = text_printable(text);
    result_text(parent, path, printable);
    free(printable);
}

static void report_totals(const struct totals *totals, cJSON *parent)
{
    result_count(parent, "requests", requests_of(totals));
    result_count(parent, "reads", totals->requests[COMMAND_READ]);
    result_count(parent, "writes", totals->requests[COMMAND_WRITE]);
    result_count(parent, "bytes_read", totals->bytes[COMMAND_READ]);
    result_count(parent, "bytes_written", totals->bytes[COMMAND_WRITE]);
    result_count(parent, "end_sector", totals->end_sector);
}

static void report_workload(const struct summary *summary, double seconds, cJSON *result)
{
    const struct totals *all = &summary->all;
    double requests = (double)requests_of(all);
    double bytes = (double)all->bytes[COMMAND_READ] + (double)all->bytes[COMMAND_WRITE];
    result_number(result, "requests_per_s.mean", requests / seconds);
    result_count(result, "requests_per_s.max", summary->most_in_second);
    result_count(result, "size_bytes.min", summary->smallest_bytes);
    result_number(result, "size_bytes.mean", bytes / requests);
    result_count(result, "size_bytes.max", summary->largest_bytes);
    result_number(result, "sequential_ratio", (double)summary->sequential / requests);
    result_count(result, "footprint_bytes", footprint_bytes(&summary->footprint));
    result_flag(result, "footprint_exact", summary->footprint.halvings == 0);

    for (unsigned i = 0; i < SIZE_CLASSES; i++) {
        if (summary->sizes[i][COMMAND_READ] + summary->sizes[i][COMMAND_WRITE] == 0)
            continue;
        cJSON *row = result_row(result, "sizes");
        result_count(row, "up_to_bytes", (uint64_t)SECTOR_BYTES << i);
        result_count(row, "reads", summary->sizes[i][COMMAND_READ]);
        result_count(row, "writes", summary->sizes[i][COMMAND_WRITE]);
    }
}

void summary_report(const struct summary *summary, const struct trace *trace, cJSON *result)
{
    double seconds = (double)(summary->last_ns - summary->first_ns) / NS_PER_S;
    report_text(result, "trace", trace_name(trace));
    result_text(result, "format", trace_format(trace));
    report_totals(&summary->all, result);
    result_number(result, "duration_s", seconds);
    result_count(result, "devices", trace_devices(trace));
    result_count(result, "flushes", summary->flushes);
    result_count(result, "fua_writes", summary->fua_writes);
    result_count(result, "discards", summary->discards);
    result_number(result, "bytes_discarded", summary->discarded_bytes);
    result_count(result, "skipped", trace_skipped(trace));
    report_workload(summary, seconds, result);

    for (uint32_t i = 0; i < trace_devices(trace); i++) {
        cJSON *row = result_row(result, "by_device");
        report_text(row, "device", trace_device_name(trace, i));
        report_totals(&summary->devices[i], row);
    }
}

void summary_free(struct summary *summary)
{
    footprint_release(&summary->footprint);
    free(summary);
}
