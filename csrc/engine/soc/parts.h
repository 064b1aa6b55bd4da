/* Finds, or builds, the two files that `--engine soc` runs: the Verilated system and the firmware.
 */
#ifndef PLATTER_ENGINE_SOC_PARTS_H
#define PLATTER_ENGINE_SOC_PARTS_H

#include <limits.h>

#include "base/error.h"
#include "interface/geometry.h"

struct soc_parts {
    char library[PATH_MAX];
    char image[PATH_MAX];
};

bool soc_find_parts(const struct geometry *geometry, struct soc_parts *parts, struct error *error);

#endif
