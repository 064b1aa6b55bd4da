/* What a drive is: where its sectors lie and how fast its arm moves. Drives may share a model. */
#ifndef PLATTER_DISK_MODEL_H
#define PLATTER_DISK_MODEL_H

#include "disk/seek.h"

#include <stdbool.h>

#define DISK_MIN_RPM   100
#define DISK_MAX_RPM   100000
#define DISK_MAX_HEADS 255

/* The order of the heads within a cylinder. The values are those of DiskSim's files. */
enum disk_mapping {
    MAPPING_ASCENDING,
    MAPPING_SERPENTINE_IN_ZONE,   /* descending on a zone's second, fourth, ... cylinder */
    MAPPING_SERPENTINE_BY_PARITY, /* descending on odd cylinders */
};

/* Where the spares are. With SLIP_ON, slips push data along instead of using up the spares. */
enum disk_sparing {
    SPARE_NONE,
    SPARE_TRACKS,
    SPARE_CYLINDER_END,
    SPARE_TRACK_END,
    SPARE_CYLINDER_END_SLIP_ON,
    SPARE_CYLINDER_FRONT,
    SPARE_CYLINDER_FRONT_SLIP_ON,
    SPARE_DISK_END,
    SPARE_RANGE_END,
    SPARE_ZONE_END,
    SPARE_ZONE_END_SLIP_ON,
};

/* Where the drive stops reading ahead, however much more the firmware asks for. */
enum disk_ahead_end {
    AHEAD_END_NONE,
    AHEAD_END_TRACK,
    AHEAD_END_CYLINDER,
    AHEAD_END_NEXT_TRACK, /* as TRACK, but a read that has crossed into its track gets one more */
};

struct disk_defect {
    uint32_t bad, replacement;
};

/* How a track is divided. Both rates are kept, so that following the head takes no division. */
struct track_format {
    uint64_t sector_q16;         /* a sector's time under the head, in 2^-16 ns */
    uint32_t sectors_per_ns_q32; /* rounded down */
    uint32_t sectors;
};

/*
 * Cylinders whose tracks are equally long. A *slot* is a physical sector, counted from the zone's
 * front in mapping order. Angles are in 2^-32 of a revolution, so that they wrap by themselves.
 */
struct disk_zone {
    uint32_t first_cylinder, cylinders;
    uint32_t track_sectors;
    uint32_t first_angle, track_skew, cylinder_skew;
    uint32_t reserved_sectors; /* at the front */
    uint32_t spares;           /* for each track, cylinder, range or zone, as the sparing has it */

    /* Both lists ascend. They count slots, or tracks under SPARE_TRACKS. */
    const uint32_t *slips;
    const struct disk_defect *defects;
    uint32_t slip_count, defect_count;

    /* Derived by disk_model_finish. */
    uint64_t first_lba, sectors;
    uint64_t group_slots; /* of the track, cylinder or range that has its own spares; else 0 */
    struct track_format format;
    bool uniform; /* no slip, defect or spare interrupts its sectors */
};

struct disk_model {
    /* The layout is either a map, which comes with the capacity and the cylinders, or zones. */
    const struct track_map *map;
    struct disk_zone *zones; /* from the outside in */
    uint32_t zone_count;
    uint32_t heads;
    uint32_t range_cylinders; /* for SPARE_RANGE_END */
    uint8_t mapping;          /* enum disk_mapping */
    uint8_t sparing;          /* enum disk_sparing */

    struct seek_curve seek;
    uint32_t revolution_ns;
    uint32_t head_switch_ns;
    uint32_t first_switch_ns; /* the shortest head switch at the start of a job */
    int32_t write_settle_ns;  /* added to a write's positioning; some drives report less than 0 */
    uint8_t ahead_end;        /* enum disk_ahead_end */
    bool stops_in_sector;     /* lookahead can be given up without finishing the sector */

    /* Derived by disk_model_finish. */
    uint64_t capacity_sectors;
    uint32_t cylinders;
};

/* Where a sector lies, and how far its neighbours follow on unbroken along the track. */
struct disk_place {
    const struct disk_zone *zone; /* NULL under a map */
    const struct track_format *format;
    uint32_t cylinder, head;
    uint32_t track_in_cylinder; /* in the order of addresses, which need not be the heads' */
    uint32_t track_phase_ns;    /* when in a revolution the track's sector 0 begins */
    uint32_t sector;
    uint32_t before, after; /* `after` counts the sector itself */
};

struct track_format track_format_of(uint32_t sectors, uint32_t revolution_ns);

/* Fills in the derived fields. A zone left with no room for data gets 0 sectors. */
void disk_model_finish(struct disk_model *model);

/* `lba` is below the capacity. */
void disk_locate(const struct disk_model *model, uint64_t lba, struct disk_place *place);

/* Only the format of the sector's track, which is quicker to find. */
const struct track_format *disk_format_at(const struct disk_model *model, uint64_t lba);

#endif
