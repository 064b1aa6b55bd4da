/* The file behind drive.name. */
#ifndef PLATTER_SIM_DRIVE_LOCATE_H
#define PLATTER_SIM_DRIVE_LOCATE_H

#include <limits.h>

#include "sim/settings.h"

struct drive_file {
    char path[PATH_MAX];
    bool is_disksim; /* or else INI */
};

bool drive_file_locate(const struct settings *settings, struct drive_file *file,
                       struct error *error);

#endif
