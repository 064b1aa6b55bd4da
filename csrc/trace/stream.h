/* Turns a reader's events into records: checked, selected, in order of time, and numbered. */
#ifndef PLATTER_TRACE_STREAM_H
#define PLATTER_TRACE_STREAM_H

#include "trace/devices.h"
#include "trace/reorder.h"
#include "trace/requeue.h"

/* How often something happened, and where it first did. */
struct tally {
    uint64_t count;
    uint64_t first_line;
};

/* The same, with the message about the first. */
struct faults {
    struct tally tally;
    struct error first;
};

struct stream {
    struct reader *reader;
    struct notes *notes;
    bool skip_bad;
    bool ended;

    struct devices devices;
    uint32_t numbered;   /* the devices that records have carried */
    uint32_t *by_number; /* their indexes in `devices` */
    uint32_t no_file;    /* all ones, unless the devices are files */

    enum stage stage; /* whose events are the requests: the best that has been met */

    uint64_t delivered, requests;
    uint64_t origin_ns, now_ns;
    struct faults bad, unlisted;
    struct tally unwanted, prose, empty, late, reissued, better_stage_late;
    struct tally other[STAGE_OTHER]; /* commands that are no request, by stage */

    /* With fewer records than this, the window needs more. It is 0 once all is read. */
    uint32_t low_water;
    struct reorder window;
    struct requeues requeues;
};

/* The stream must be zeroed. It takes the reader over. */
void stream_start(struct stream *stream, struct reader *reader, const struct trace_options *options,
                  struct notes *notes);
enum trace_step stream_next(struct stream *stream, struct trace_record *record,
                            struct error *error);
void stream_release(struct stream *stream);

/* In stream_notes.c, for the end of a stream. The second records its message and returns false. */
void stream_add_closing_notes(const struct stream *stream);
bool stream_refuse_no_requests(const struct stream *stream, struct error *error);

#endif
