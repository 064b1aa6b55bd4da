/* A host that monitors a simulated device, and then predicts each read of a trace. */
#ifndef PLATTER_MEASURE_PREDICT_H
#define PLATTER_MEASURE_PREDICT_H

#include "predictor/profile.h"
#include "sim/replay.h"

/* On a device of its own, so that the trace starts with a cold cache. */
bool predict_monitor(const struct settings *settings, const struct engine_options *engine,
                     struct profile *profile, struct error *error);

/* Replays paced, one request at a time, whatever `options` says of those. */
bool predict_trace(struct trace *trace, const struct settings *settings,
                   struct replay_options options, const struct profile *profile, cJSON *result,
                   struct error *error);

#endif
