/* Turns a reader's events into records: checked, selected, in order of time, and numbered. */
#ifndef PLATTER_TRACE_STREAM_H
#define PLATTER_TRACE_STREAM_H

#include "trace/devices.h"
#include "trace/reorder.h"

/* How often something happened, and where it first did. */
struct tally {
    uint64_t count;
    uint64_t first_line;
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

    /* Linux records a request when it is queued, and on most devices again when it is issued. */
    enum { TAKING_EITHER, TAKING_QUEUED, TAKING_ISSUED } taking;

    uint64_t delivered, requests;
    uint64_t origin_ns, now_ns;
    struct tally bad, other, empty, late, issued_late;
    struct error first_bad;
    uint32_t
        low_water; /* with fewer records than this, the window needs more; 0 once all is read */
    struct reorder window;
};

/* The stream must be zeroed. It takes the reader over. */
void stream_start(struct stream *stream, struct reader *reader, const struct trace_options *options,
                  struct notes *notes);
enum trace_step stream_next(struct stream *stream, struct trace_record *record,
                            struct error *error);
void stream_release(struct stream *stream);

#endif
