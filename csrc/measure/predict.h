/* A host that monitors a simulated device, and then predicts each read of a trace. */
#ifndef PLATTER_MEASURE_PREDICT_H
#define PLATTER_MEASURE_PREDICT_H

#include "predictor/profile.h"
#include "sim/replay.h"

/* Runs the monitor on a separate device, so that the trace starts with a cold cache. */
bool predict_monitor(const struct settings *settings, const struct engine_options *engine,
                     struct profile *profile, struct error *error);

/* Always replays paced and one request at a time, whatever mode and depth `options` gives. */
bool predict_trace(struct trace *trace, const struct settings *settings,
                   struct replay_options options, const struct profile *profile, cJSON *result,
                   struct error *error);

#endif
