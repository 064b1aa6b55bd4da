/* The file behind drive.name. */
#ifndef PLATTER_DRIVE_LOCATE_H
#define PLATTER_DRIVE_LOCATE_H

#include <limits.h>

#include "settings/settings.h"

struct drive_file {
    char path[PATH_MAX];
    bool is_disksim; /* or else INI */
};

bool drive_file_locate(const struct settings *settings, struct drive_file *file,
                       struct error *error);

/* The same for any value of drive.name, with no message. False if there is no such file. */
bool drive_file_named(const char *name, struct drive_file *file);

#endif
