/* Chooses the requests of a waveform. */
#ifndef PLATTER_WAVE_RANGE_H
#define PLATTER_WAVE_RANGE_H

#include "sim/replay.h"

/* The margins before and after a range are this many times shorter than it. */
#define WAVE_MARGIN_SHARE 12

/* Requests count from 1, as in the request log. */
struct request_range {
    uint64_t first, last;
    uint64_t backlog; /* how many earlier requests were issued while the first was waiting */
};

/* Reads "N" or "FIRST-LAST". `option` starts any error. */
bool request_range_parse(const char *option, const char *text, struct request_range *range,
                         struct error *error);

/*
 * Replays the trace on the model as far as the range's first request, and fills in `backlog`. With
 * a `first` of 0 it replays all, and the range becomes the request with the longest response time.
 */
bool request_range_survey(struct request_range *range, struct trace *trace,
                          const struct settings *settings, const struct replay_options *options,
                          struct error *error);

#endif
