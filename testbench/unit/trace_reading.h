/* For the tests of trace formats: reads a trace from memory into one line of text. */
#ifndef PLATTER_TESTBENCH_TRACE_READING_H
#define PLATTER_TESTBENCH_TRACE_READING_H

#include "unit.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "trace/trace.h"

#define OPTIONS(...) (&(struct trace_options){__VA_ARGS__})

static struct {
    char records[1024]; /* "format: time_ns device op lba+sectors, ..." */
    unsigned count;     /* of records */
    char said[8192];    /* the notes, or the error */
} got;

static inline void append_record(const struct trace *trace, const struct trace_record *record)
{
    got.count++;
    size_t used = strlen(got.records);
    snprintf(got.records + used, sizeof got.records - used,
             " %" PRIu64 " %s %c%s%s %" PRIu64 "+%" PRIu64 ";", record->time_ns,
             trace_device_name(trace, record->device), "RWFD"[record->op], record -> fua ? "u" : "",
             record->hint == HINT_METADATA ? "m" : "", record->lba, record->sectors);
}

static inline const char *read_bytes(const void *data, size_t size,
                                     const struct trace_options *options)
{
    struct error error;
    struct trace_record record;
    enum trace_step step = TRACE_ERROR;
    got.count = 0;
    struct trace *trace = trace_open_memory("t", data, size, options, &error);
    snprintf(got.records, sizeof got.records, "%s:", trace ? trace_format(trace) : "");
    while (trace && (step = trace_next(trace, &record, &error)) == TRACE_RECORD)
        append_record(trace, &record);
    snprintf(got.said, sizeof got.said, "%s", step == TRACE_END ? trace_notes(trace) : error.text);
    trace_close(trace);
    return step == TRACE_END ? got.records : got.said;
}

static inline const char *read_with(const struct trace_options *options, const char *text)
{
    return read_bytes(text, strlen(text), options);
}

static inline const char *read_text(const char *text)
{
    return read_with(NULL, text);
}

#define assert_holds(text, part) assert_string_equal(strstr(text, part) ? (part) : (text), part)
#define assert_lacks(text, part) assert_string_equal(strstr(text, part) ? (text) : "", "")

/* The same two requests, whatever the format and its device's name. */
static inline void expect_usual(const char *format, const char *device, const char *records)
{
    char wanted[256];
    snprintf(wanted, sizeof wanted, "%s: 0 %s R 9000000008+8; 2000000000 %s W 2001+32;", format,
             device, device);
    assert_string_equal(records, wanted);
}

#endif
