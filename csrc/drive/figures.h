/* The drive.* settings: a drive as its data sheet gives it. */
#ifndef PLATTER_DRIVE_FIGURES_H
#define PLATTER_DRIVE_FIGURES_H

#include "disk/datasheet.h"
#include "disk/flash.h"
#include "settings/settings.h"

enum drive_type { DRIVE_DISK, DRIVE_FLASH };

/* These two check the figures, and assume those that may be left out. */
bool figures_of_disk(const struct settings *settings, struct datasheet *sheet, struct error *error);
bool figures_of_flash(const struct settings *settings, struct flash_model *model,
                      struct error *error);

/* Refuses data-sheet figures, which would have no effect on a drive from DiskSim files. */
bool figures_are_unset(const struct settings *settings, struct error *error);

#endif
