/* A plausible drive from the few figures that a data sheet gives. */
#ifndef PLATTER_DISK_DATASHEET_H
#define PLATTER_DISK_DATASHEET_H

#include "disk/model.h"

#define DATASHEET_MAX_ZONES 64

/* Plain integers, so that it can be sent to a board as it is. */
struct datasheet {
    uint64_t capacity_sectors;
    uint32_t rpm, heads, zones;
    uint32_t outer_sectors_per_s, inner_sectors_per_s; /* sustained, track switches included */
    struct seek_figures seek;
    uint32_t head_switch_ns, write_settle_ns;
};

/* A model with room for its tables. It points into itself, so it cannot be copied. */
struct datasheet_model {
    struct disk_model model;
    struct disk_zone zones[DATASHEET_MAX_ZONES];
    struct seek_point seeks[SEEK_FIT_POINTS];
};

/* Returns the model within `storage`. The capacity, speed, counts and rates are above 0. */
const struct disk_model *datasheet_build(struct datasheet_model *storage,
                                         const struct datasheet *sheet);

#endif
