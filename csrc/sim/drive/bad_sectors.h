/* The list in drive.bad_sectors. */
#ifndef PLATTER_SIM_DRIVE_BAD_SECTORS_H
#define PLATTER_SIM_DRIVE_BAD_SECTORS_H

#include "disk/faults.h"
#include "sim/settings.h"

/* Even after an error, the caller frees `faults->list`. */
bool bad_sectors_read(const struct settings *settings, uint64_t capacity_sectors,
                      struct faults *faults, struct error *error);

#endif
