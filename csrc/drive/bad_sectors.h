/* The list in drive.bad_sectors. */
#ifndef PLATTER_DRIVE_BAD_SECTORS_H
#define PLATTER_DRIVE_BAD_SECTORS_H

#include "disk/faults.h"
#include "settings/settings.h"

/* Even after an error, the caller frees `faults->list`. */
bool bad_sectors_read(const struct settings *settings, uint64_t capacity_sectors,
                      struct faults *faults, struct error *error);

#endif
