/* A stream of requests, from a file in any known format or from a synthetic workload. */
#ifndef PLATTER_TRACE_TRACE_H
#define PLATTER_TRACE_TRACE_H

#include "firmware/command.h"
#include "sim/error.h"

#define TRACE_NO_FILE UINT32_MAX

struct trace_record {
    uint64_t time_ns; /* from the first record; it never steps back */
    uint64_t lba;     /* within its device */
    uint64_t sectors;
    uint64_t line;   /* or the record's number, in a binary file */
    uint32_t device; /* numbered from 0 in order of appearance */
    uint32_t file;   /* likewise, where the format names files; else TRACE_NO_FILE */
    uint8_t op;      /* enum command_op */
    uint8_t hint;    /* enum hint */
    bool fua;
};

/* As typed on the command line; NULL leaves the choice to the reader. */
struct trace_options {
    const char *format;
    const char *time_unit;
    const char *address_unit;
    const char *device;
    const char *columns;
    bool skip_bad;
};

enum trace_step { TRACE_RECORD, TRACE_END, TRACE_ERROR };

struct trace;

/* `name` is a path, "-" or "synthetic:NAME". Returns NULL on an error. */
struct trace *trace_open(const char *name, const struct trace_options *options,
                         struct error *error);
enum trace_step trace_next(struct trace *trace, struct trace_record *record, struct error *error);
void trace_close(struct trace *trace);

#endif
