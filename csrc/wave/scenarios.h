/* The prepared scenarios. Each is a short trace in waves/, whose first requests set the stage. */
#ifndef PLATTER_WAVE_SCENARIOS_H
#define PLATTER_WAVE_SCENARIOS_H

#include <limits.h>

#include "wave/range.h"

#define SCENARIO_NAMES "hit, chain, miss, write or flush"

struct scenario {
    const char *name;
    struct request_range range;
    bool close_up;       /* as in view_options */
    const char *setting; /* one more "KEY=VALUE", or NULL */
};

/* NULL if there is none of that name. */
const struct scenario *scenario_named(const char *name);

/* Finds the trace, and sets the keys that the user has left alone. */
bool scenario_prepare(const struct scenario *scenario, struct settings *settings,
                      char trace_path[PATH_MAX], struct error *error);

#endif
