/* The interface of a format's reader. It gives events to stream.c, which makes records of them. */
#ifndef PLATTER_TRACE_READER_H
#define PLATTER_TRACE_READER_H

#include <string.h>

#include "base/source.h"
#include "trace/notes.h"
#include "trace/trace.h"

/* A piece of a line. */
struct span {
    const char *text;
    size_t length;
};

/*
 * Linux records a request at each stage of its life, and only one stage may count. The first four
 * are in order of preference. Other formats record a request once, as STAGE_ISSUE.
 */
enum stage { STAGE_ISSUE, STAGE_QUEUE, STAGE_INSERT, STAGE_COMPLETE, STAGE_REQUEUE, STAGE_OTHER };

/* One request, as the file has it. Its spans last until the reader's next call. */
struct event {
    uint64_t time_ns;
    uint64_t offset_bytes;
    uint64_t bytes;
    uint64_t line;
    struct span host; /* or a major number; either qualifies the device. Both may be empty */
    struct span device;
    uint8_t op;
    uint8_t hint;
    bool fua;
    bool flush_first;
    uint8_t stage;                /* enum stage */
    _Alignas(16) char digits[21]; /* room to respell the device's number; event_clear stops here */
};

static inline void event_clear(struct event *event)
{
    memset(event, 0, offsetof(struct event, digits));
}

enum reading {
    READ_EVENT,
    READ_NOTHING,  /* a comment, or an event of no interest */
    READ_OTHER,    /* a command that is no read, write, flush or discard */
    READ_UNWANTED, /* --where rejects it; the event is filled in only if the reader has stages */
    READ_UNLISTED, /* its operation is in neither --reads nor --writes; the error names it */
    READ_PROSE,    /* a line of text among the rows */
    READ_BAD,      /* the error holds the cause alone; reading can go on */
    READ_END,
    READ_FAILED,
};

/* The first member of each format's own state. */
struct reader {
    enum reading (*next)(struct reader *reader, struct event *event, struct error *error);
    double (*progress)(const struct reader *reader);
    void (*close)(struct reader *reader);

    const char *format;
    uint64_t time_unit_ns; /* 0 if the rate of requests says nothing about it */
    bool time_unit_guessed;
    bool names_files;
    bool has_majors;
    bool has_stages; /* then READ_OTHER comes with a device too */
    bool sorted;     /* its times are sure never to step back */
};

/* The values of the operation column that --reads and --writes list. */
struct op_codes {
    const char *reads, *writes; /* either may be NULL */
};

/* The options, checked and converted. A zero leaves the choice to the reader. */
struct choices {
    const char *format;
    const char *columns;
    const char *const *where; /* as in trace_options */
    struct op_codes codes;
    uint64_t time_unit_ns;
    uint64_t address_unit_bytes;
    uint64_t size_unit_bytes;
    char decimal;
};

/* Picks the reader for the source's content, and takes the source over, also on an error. */
struct reader *reader_open(struct source *source, const struct trace_options *options,
                           struct notes *notes, struct error *error);

/* Whether the format was asked for, or else, if none was, whether it `seems` right. */
bool reader_wanted(const struct choices *choices, const char *format, bool seems);

/* Refuses --where, for a format that has no columns. */
bool reader_takes_no_filter(const struct choices *choices, const char *format, struct error *error);

#endif
