/* Opens a trace, and lays its devices end to end. To learn their sizes it reads the trace ahead. */
#include "trace/trace.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "trace/formats/formats.h"
#include "trace/stream.h"
#include "trace/synthetic.h"

/* Each device starts on a multiple of 1 MiB, so that its requests keep their alignment. */
#define DEVICE_ALIGNMENT_SECTORS 2048

struct trace {
    const char *path; /* NULL if it cannot be opened a second time */
    struct trace_options options;
    struct notes notes;

    uint64_t *starts;    /* each device's first sector, then the end of the last; or NULL */
    struct trace *whole; /* was read to its end to find them: a second opening, or this one */
    FILE *spool;         /* the records of a pipe that was read ahead */

    struct stream stream;
};

static struct trace *create(const char *name, const struct trace_options *options)
{
    struct trace *trace = must_allocate(1, sizeof *trace);
    trace->options = options ? *options : (struct trace_options){0};
    trace->notes.name = strcmp(name, "-") == 0 ? "standard input" : name;
    return trace;
}

static struct trace *start(struct trace *trace, struct reader *reader)
{
    if (!reader) {
        free(trace);
        return NULL;
    }
    stream_start(&trace->stream, reader, &trace->options, &trace->notes);
    return trace;
}

static struct trace *start_source(struct trace *trace, struct source *source, struct error *error)
{
    return start(trace, source ? reader_open(source, &trace->options, &trace->notes, error) : NULL);
}

static bool is_synthetic(const char *name)
{
    return strncmp(name, SYNTHETIC_PREFIX, strlen(SYNTHETIC_PREFIX)) == 0;
}

struct text_list trace_input_files(const char *name)
{
    return is_synthetic(name) ? text_list_of(NULL, 0) : blktrace_files(name);
}

struct trace *trace_open(const char *name, const struct trace_options *options, struct error *error)
{
    struct trace *trace = create(name, options);
    if (is_synthetic(name)) {
        trace->path = name;
        if (*trace->options.where || trace->options.reads || trace->options.writes)
            notes_add(&trace->notes,
                      "warning: it is no table, so --where, --reads and --writes have no effect");
        return start(trace, synthetic_open(name, error));
    }
    char first_cpu[PATH_MAX];
    bool is_stem = blktrace_find_first_file(name, first_cpu, sizeof first_cpu);
    struct source *source = source_open(is_stem ? first_cpu : name, error);
    trace->path = source && source_is_file(source) ? name : NULL;
    return start_source(trace, source, error);
}

struct trace *trace_open_memory(const char *name, const void *data, size_t size,
                                const struct trace_options *options, struct error *error)
{
    return start_source(create(name, options), source_open_memory(name, data, size, error), error);
}

void trace_close(struct trace *trace)
{
    if (!trace)
        return;
    if (trace->spool)
        fclose(trace->spool);
    if (trace->whole != trace)
        trace_close(trace->whole);
    stream_release(&trace->stream);
    free(trace->starts);
    free(trace);
}

static bool spool_failed(const struct trace *trace, struct error *error)
{
    return error_set(error,
                     "%s: cannot keep it in a temporary file (%s); "
                     "set TMPDIR, or save it and name the file",
                     trace_name(trace), strerror(errno));
}

__attribute__((noinline)) static enum trace_step
next_spooled(struct trace *trace, struct trace_record *record, struct error *error)
{
    if (fread(record, sizeof *record, 1, trace->spool) == 1)
        return TRACE_RECORD;
    return !ferror(trace->spool) || spool_failed(trace, error) ? TRACE_END : TRACE_ERROR;
}

enum trace_step trace_next(struct trace *trace, struct trace_record *record, struct error *error)
{
    return trace->spool ? next_spooled(trace, record, error)
                        : stream_next(&trace->stream, record, error);
}

static const struct device *device_numbered(const struct trace *trace, uint32_t number)
{
    return &trace->stream.devices.all[trace->stream.by_number[number]];
}

static bool lay_out(struct trace *trace, struct trace *whole, struct error *error)
{
    uint32_t devices = trace_devices(whole);
    uint64_t *starts = must_allocate(devices + 1, sizeof *starts), end = 0;
    for (uint32_t i = 0; i < devices && end <= UINT64_C(1) << LBA_BITS; i++) {
        starts[i] =
            (end + DEVICE_ALIGNMENT_SECTORS - 1) & ~(uint64_t)(DEVICE_ALIGNMENT_SECTORS - 1);
        end = starts[i] + device_numbered(whole, i)->end_sector;
    }
    if (end > UINT64_C(1) << LBA_BITS) {
        free(starts);
        return error_set(error,
                         "%s: laid end to end, its devices pass 2^%d sectors; "
                         "pick one with --device",
                         trace_name(trace), LBA_BITS);
    }
    starts[devices] = end;
    trace->starts = starts;
    trace->whole = whole;
    if (devices > 1)
        notes_add(&trace->notes, "its %" PRIu32 " %s are laid end to end; --device picks one",
                  devices, trace->stream.reader->names_files ? "files" : "devices");
    return true;
}

static bool read_ahead_in_file(struct trace *trace, struct error *error)
{
    struct trace *again = trace_open(trace->path, &trace->options, error);
    if (!again)
        return false;
    struct trace_record record;
    enum trace_step step;
    while ((step = trace_next(again, &record, error)) == TRACE_RECORD)
        continue;
    if (step == TRACE_END && lay_out(trace, again, error))
        return true;
    trace_close(again);
    return false;
}

/* tmpfile() would ignore TMPDIR, and /tmp is often too small for a trace. */
static FILE *open_spool(void)
{
    char path[PATH_MAX];
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/platter-XXXXXX", folder && *folder ? folder : "/tmp");
    int fd = mkstemp(path);
    if (fd < 0)
        return NULL;
    unlink(path);
    return fdopen(fd, "w+");
}

static bool read_ahead_in_pipe(struct trace *trace, struct error *error)
{
    FILE *spool = open_spool();
    if (!spool)
        return spool_failed(trace, error);
    struct trace_record record;
    enum trace_step step;
    while ((step = trace_next(trace, &record, error)) == TRACE_RECORD &&
           fwrite(&record, sizeof record, 1, spool) == 1)
        continue;
    trace->spool = spool;
    if (step == TRACE_ERROR)
        return false;
    if (step == TRACE_RECORD || fseek(spool, 0, SEEK_SET) != 0)
        return spool_failed(trace, error);
    return lay_out(trace, trace, error);
}

static bool read_ahead(struct trace *trace, struct error *error)
{
    return trace->starts || (trace->path ? read_ahead_in_file : read_ahead_in_pipe)(trace, error);
}

bool trace_place(struct trace *trace, const struct trace_record *record, uint64_t *lba,
                 struct error *error)
{
    *lba = record->lba;
    if (record->device == 0 || record->op == COMMAND_FLUSH)
        return true;
    if (!read_ahead(trace, error))
        return false;
    if (record->device >= trace_devices(trace->whole))
        return error_set(error, "%s: it changed while it was being read; try again",
                         trace_name(trace));
    *lba += trace->starts[record->device];
    return true;
}

bool trace_span(struct trace *trace, uint64_t *sectors, struct error *error)
{
    if (!read_ahead(trace, error))
        return false;
    *sectors = trace->starts[trace_devices(trace->whole)];
    return true;
}

bool trace_find_file(const struct trace *trace, const char *name, uint64_t *lba, uint64_t *sectors)
{
    const struct trace *whole = trace->whole;
    const struct device *device = whole ? devices_named(&whole->stream.devices, name) : NULL;
    if (!device || device->number == NO_DEVICE)
        return false;
    *lba = trace->starts[device->number];
    *sectors = device->end_sector;
    return true;
}

const char *trace_name(const struct trace *trace)
{
    return trace->notes.name;
}

const char *trace_format(const struct trace *trace)
{
    return trace->stream.reader->format;
}

uint32_t trace_devices(const struct trace *trace)
{
    return trace->stream.numbered;
}

const char *trace_device_name(const struct trace *trace, uint32_t device)
{
    return device_numbered(trace, device)->name;
}

uint64_t trace_skipped(const struct trace *trace)
{
    return trace->stream.bad.tally.count;
}

double trace_progress(const struct trace *trace)
{
    const struct stream *stream = &trace->stream;
    if (trace->spool)
        return (double)ftell(trace->spool) / sizeof(struct trace_record) /
               (double)stream->delivered;
    return stream->reader->progress(stream->reader) * (double)(stream->delivered + 1) /
           (double)(stream->delivered + stream->window.count + 1);
}

const char *trace_notes(const struct trace *trace)
{
    return trace->notes.text;
}

void trace_tell_notes(const struct trace *trace, void (*note)(const char *format, ...))
{
    for (const char *line = trace_notes(trace); *line;) {
        int length = (int)strcspn(line, "\n");
        note("%.*s", length, line);
        line += length + (line[length] != '\0');
    }
}
