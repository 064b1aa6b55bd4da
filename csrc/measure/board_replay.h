/* Plays a trace, in real time, to the firmware that is running on a board. */
#ifndef PLATTER_MEASURE_BOARD_REPLAY_H
#define PLATTER_MEASURE_BOARD_REPLAY_H

#include "base/result.h"
#include "board/client/identity.h"
#include "trace/trace.h"

struct board_replay_options {
    uint32_t queue_depth; /* 1 to COMMAND_IDS */
    bool closed;          /* leave out the trace's gaps */
    void (*progress)(double fraction, uint64_t count, const char *things);
};

/* Adds what the board measured to `result`. */
bool board_replay(const struct board *board, struct trace *trace,
                  const struct board_replay_options *options, cJSON *result, struct error *error);

#endif
