/* The files that a run reads, though no argument may name them. */
#ifndef PLATTER_CLI_INPUTS_H
#define PLATTER_CLI_INPUTS_H

#include <cjson/cJSON.h>

#include "settings/settings.h"

/* Each gives an array of paths, to be freed with cJSON_Delete. */

/* The trace's file, or every CPU's file of a blktrace. A synthetic workload has none. */
cJSON *inputs_of_trace(const char *name);

/* Every file of every drive, and the libraries of the replacement and prefetch policies. */
cJSON *inputs_of_settings(const struct settings *settings);

#endif
