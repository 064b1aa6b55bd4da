/* The files that settings make a run read, though no option may name them. */
#ifndef PLATTER_CLI_INPUTS_H
#define PLATTER_CLI_INPUTS_H

#include <cjson/cJSON.h>

#include "settings/settings.h"

/* An array of paths: every file of every drive, and a policy's library. Free it with cJSON_Delete.
 */
cJSON *inputs_of_settings(const struct settings *settings);

#endif
