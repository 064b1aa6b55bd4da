/* DiskSim's six ways of giving seek times, each turned into a table. */
#ifndef PLATTER_DRIVE_DISKSIM_DISKSIM_SEEK_H
#define PLATTER_DRIVE_DISKSIM_DISKSIM_SEEK_H

#include "disk/seek.h"
#include "drive/disksim/spec.h"

#define DISKSIM_MAX_CYLINDERS (1 << 24)
#define DISKSIM_MAX_MS        1000

/* Reads a dm_mech_g1 block. Even after a fault, the caller frees the points. */
struct seek_curve disksim_seek_read(struct spec *spec, const struct spec_node *mechanics,
                                    uint32_t cylinders);

#endif
