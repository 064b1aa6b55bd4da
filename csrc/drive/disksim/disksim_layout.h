/* The two kinds of layout in DiskSim's files. Free a layout even after a fault. */
#ifndef PLATTER_DRIVE_DISKSIM_DISKSIM_LAYOUT_H
#define PLATTER_DRIVE_DISKSIM_DISKSIM_LAYOUT_H

#include <math.h>

#include "disk/track_map.h"
#include "drive/disksim/spec.h"

#define DISKSIM_MAX_TRACK_SECTORS 65535

/* From revolutions to the model's unit, which is 2^-32 of one. */
static inline uint32_t disksim_angle(double turns)
{
    return (uint32_t)llround(ldexp(turns, 32));
}

/* dm_layout_g1. The model already has its heads and its speed. */
void disksim_zones_read(struct spec *spec, const struct spec_node *layout,
                        struct disk_model *model);
void disksim_zones_free(struct disk_model *model);

/* dm_layout_g4, likewise. The capacity becomes all that the layout maps. */
void disksim_map_read(struct spec *spec, const struct spec_node *layout, struct track_map *map,
                      struct disk_model *model);
void disksim_map_free(struct track_map *map);

#endif
