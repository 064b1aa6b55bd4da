/* A stream of requests, from a file in any known format or from a synthetic workload. */
#ifndef PLATTER_TRACE_TRACE_H
#define PLATTER_TRACE_TRACE_H

#include <stddef.h>

#include "base/error.h"
#include "base/text_list.h"
#include "interface/command.h"

#define TRACE_NO_FILE UINT32_MAX
#ifndef TRACE_MAX_DEVICES /* fuzzing sets a smaller one */
#define TRACE_MAX_DEVICES 65536
#endif
#define TRACE_MAX_WHERE 16

/* The largest read or write. A discard may be of any size. */
#define TRACE_MAX_REQUEST_BYTES (UINT64_C(1) << 32)

struct trace_record {
    uint64_t time_ns; /* from the first record; it never steps back */
    uint64_t lba;     /* within its device; lba + sectors <= 2^LBA_BITS */
    uint64_t sectors; /* 0 in a flush, and only there */
    uint64_t bytes;   /* as the file gave it: less than the sectors hold if it was unaligned */
    uint64_t line;    /* or the record's number, in a binary file */
    uint32_t device;  /* numbered from 0 in order of appearance */
    uint32_t file;    /* likewise, where the format names files; else TRACE_NO_FILE */
    uint8_t op;       /* enum command_op */
    uint8_t hint;     /* enum hint */
    bool fua;
};

/* As typed on the command line; NULL leaves the choice to the reader. */
struct trace_options {
    const char *format;
    const char *time_unit;
    const char *address_unit;
    const char *size_unit;
    const char *device;
    const char *columns;
    const char *decimal;
    const char *reads, *writes;
    const char *where[TRACE_MAX_WHERE]; /* each COLUMN=VALUE; NULL after the last */
    bool skip_bad;
};

enum trace_step { TRACE_RECORD, TRACE_END, TRACE_ERROR };

struct trace;

/*
 * `name` is a path, "-", "synthetic:NAME", or the NAME of blktrace's files NAME.blktrace.N. The
 * name and the options' strings must outlive the trace. Returns NULL on an error.
 */
struct trace *trace_open(const char *name, const struct trace_options *options,
                         struct error *error);
struct trace *trace_open_memory(const char *name, const void *data, size_t size,
                                const struct trace_options *options, struct error *error);
void trace_close(struct trace *trace);

/*
 * The files that trace_open would read: none for a synthetic workload, one for each CPU of a
 * blktrace, and otherwise the name itself, which may not exist. Free it with text_list_free.
 */
struct text_list trace_input_files(const char *name);

/* A trace or a selection that holds no read or write ends in an error, not in TRACE_END. */
enum trace_step trace_next(struct trace *trace, struct trace_record *record, struct error *error);

/*
 * The record's address with the devices laid end to end. The first record of a second device
 * makes this read ahead to learn their sizes: a pipe is then kept in a temporary file.
 */
bool trace_place(struct trace *trace, const struct trace_record *record, uint64_t *lba,
                 struct error *error);

/* The sectors that the devices span, laid end to end. This reads ahead as trace_place does. */
bool trace_span(struct trace *trace, uint64_t *sectors, struct error *error);

/*
 * Where a named file lies, and how far into it the trace reaches. False if no request uses it, or
 * if the trace has not yet read ahead.
 */
bool trace_find_file(const struct trace *trace, const char *name, uint64_t *lba, uint64_t *sectors);

/* What a message should begin with: the path, or "standard input". */
const char *trace_name(const struct trace *trace);
const char *trace_format(const struct trace *trace);

/* The devices met so far. Where the format names files, each file is a device. */
uint32_t trace_devices(const struct trace *trace);
const char *trace_device_name(const struct trace *trace, uint32_t device);

/* The lines passed over under `skip_bad`. */
uint64_t trace_skipped(const struct trace *trace);

/* The fraction read so far, or a negative number if the length is unknown. */
double trace_progress(const struct trace *trace);

/*
 * What the user must be told, as whole lines: units assumed, lines skipped, an implausible rate,
 * devices laid end to end. It is complete once the trace has ended, and may be empty.
 */
const char *trace_notes(const struct trace *trace);

/* The same, a line at a time. */
void trace_tell_notes(const struct trace *trace, void (*note)(const char *format, ...));

#endif
