/* Writes records as CSV, or as a fio log. */
#include "trace/writer.h"

#include <inttypes.h>
#include <string.h>

#include "base/escape.h"
#include "base/units.h"
#include "trace/operation.h"

#define FIO_MAX_NAME_BYTES 255
#define FIO_MAX_BYTES      (UINT64_C(1) << 30) /* fio keeps a length in 32 bits */

/* A longer request takes a line for each FIO_MAX_BYTES, and only a discard can pass this. */
#define FIO_MAX_TIB 64

/* An unaligned request keeps its size, and gets an offset that touches the same sectors. */
static void extent_in_bytes(const struct trace_record *record, uint64_t *offset, uint64_t *bytes)
{
    uint64_t whole = record->sectors * SECTOR_BYTES;
    *bytes = record->bytes ? record->bytes : whole;
    *offset = record->lba * SECTOR_BYTES + (whole - *bytes >= SECTOR_BYTES ? SECTOR_BYTES - 1 : 0);
}

void trace_csv_begin(FILE *out, bool names_files)
{
    fprintf(out, "time_s,op,offset_bytes,size_bytes,%s,fua,hint\n",
            names_files ? "file" : "device");
}

void trace_csv_add(FILE *out, const struct trace_record *record, const char *device)
{
    uint64_t offset, bytes;
    extent_in_bytes(record, &offset, &bytes);
    fprintf(out, "%" PRIu64 ".%09" PRIu64 ",%s,%" PRIu64 ",%" PRIu64 ",",
            record->time_ns / NS_PER_S, record->time_ns % NS_PER_S, operation_names[record->op],
            offset, bytes);
    text_write_csv(device, out);
    fprintf(out, ",%d,%s\n", record->fua, record->hint ? hint_names[record->hint] : "");
}

bool trace_fio_can_name(const char *file)
{
    return *file && strlen(file) <= FIO_MAX_NAME_BYTES && !strpbrk(file, " \t\r\n\v\f");
}

/* fio skips the wait that follows a time of 0. */
static uint64_t fio_time_us(uint64_t time_ns)
{
    return time_ns / NS_PER_US + 1;
}

void trace_fio_begin(FILE *out, const char *file)
{
    fprintf(out, "fio version 3 iolog\n0 %s add\n0 %s open\n", file, file);
}

bool trace_fio_can_hold(const struct trace *trace, const struct trace_record *record,
                        struct error *error)
{
    return record->sectors <= ((uint64_t)FIO_MAX_TIB << 40) / SECTOR_BYTES ||
           error_set(error,
                     "%s:%" PRIu64 ": a discard of %" PRIu64
                     " sectors is over the limit of %d TiB for "
                     "a fio log, which takes a line for each GiB; correct it, or use --to csv",
                     trace_name(trace), record->line, record->sectors, FIO_MAX_TIB);
}

void trace_fio_add(FILE *out, const struct trace_record *record, const char *file)
{
    static const char *const actions[] = {"read", "write", "sync", "trim"};
    uint64_t offset, left;
    extent_in_bytes(record, &offset, &left);
    do {
        uint64_t bytes = left < FIO_MAX_BYTES ? left : FIO_MAX_BYTES;
        fprintf(out, "%" PRIu64 " %s %s %" PRIu64 " %" PRIu64 "\n", fio_time_us(record->time_ns),
                file, actions[record->op], offset, bytes);
        offset += bytes;
        left -= bytes;
    } while (left > 0 && !ferror(out));
}

void trace_fio_end(FILE *out, uint64_t time_ns, const char *file)
{
    fprintf(out, "%" PRIu64 " %s close\n", fio_time_us(time_ns), file);
}
