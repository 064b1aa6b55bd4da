/* Replays a trace, and keeps the waveform of some of its requests. */
#ifndef PLATTER_WAVE_RECORDER_H
#define PLATTER_WAVE_RECORDER_H

#include "base/wave_file.h"
#include "wave/range.h"

struct recording {
    struct request_range range;
    bool stops_early;       /* the replay ends with the waveform, so its result is of no use */
    struct wave_file *file; /* the caller opens and closes it */

    /* What came of it. If a check has failed, the waveform up to that point is still whole. */
    bool is_whole;
    uint64_t requests;      /* that were issued */
    uint64_t marked_number; /* the slowest, which has the markers; 0 for a flush or a discard */
    struct request marked;
    bool lacks_arrival; /* it arrived in a backlog, before the waveform starts */
};

/* As replay_trace(). It is no error if the trace ends before the range. */
bool record_replay(struct recording *recording, struct trace *trace,
                   const struct settings *settings, const struct replay_options *options,
                   cJSON *result, struct error *error);

#endif
