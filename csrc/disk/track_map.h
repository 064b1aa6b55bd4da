/*
 * A layout given as nested, repeating runs of tracks, as DiskSim's dm_layout_g4 gives it. It can
 * describe drives that fill a band of cylinders on one surface before they change head.
 */
#ifndef PLATTER_DISK_TRACK_MAP_H
#define PLATTER_DISK_TRACK_MAP_H

#include "disk/model.h"

/*
 * One child, a track or a node, repeated over a range of its parent's slots. The first slot, the
 * cylinder and the angle are relative to the parent's. Angles are in 2^-32 of a revolution.
 */
struct map_run {
    uint64_t first_slot, slots;
    uint64_t child_slots;
    int32_t cylinder, cylinder_step;
    uint32_t angle, angle_step;
    const struct map_node *node; /* NULL if the child is a track, which the rest describe */
    struct track_format format;
    uint32_t head, first_sector;
};

/* Its runs follow each other from slot 0 on, with no gap. */
struct map_node {
    struct map_run *runs;
    uint32_t count;
};

/* From this address on, so many slots in all have been skipped. */
struct map_slip {
    uint64_t lba, skipped;
};

/* Sectors that have been moved to consecutive sectors of another track. */
struct map_remap {
    uint64_t lba, sectors;
    uint32_t cylinder, head, first_sector;
    struct track_format format;
};

struct track_map {
    struct map_node *nodes; /* the last is the root */
    struct map_slip *slips; /* these two ascend */
    struct map_remap *remaps;
    uint32_t node_count, slip_count, remap_count;
};

/* disk_locate, for a model that has a map. */
void track_map_locate(const struct disk_model *model, uint64_t lba, struct disk_place *place);

#endif
