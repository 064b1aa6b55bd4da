/*
 * Learns how far from a non-sequential read the next ones fall, and so how much is worth
 * prefetching around one. It watches only addresses, so it also sees the prefetches that were not
 * made.
 */
#ifndef PLATTER_FIRMWARE_READ_LOCALITY_H
#define PLATTER_FIRMWARE_READ_LOCALITY_H

#include <stdbool.h>
#include <stdint.h>

#define LOCALITY_SIGHTINGS 256
#define LOCALITY_REGIONS   16
#define LOCALITY_BANDS     8 /* of distance, each ending twice as far out as the last */

enum side { SIDE_AHEAD, SIDE_BEHIND, SIDES };

/* The latest read in some stretch of the medium. */
struct sighting {
    uint64_t lba;
    uint32_t sectors;
    bool non_sequential;
};

struct reach {
    uint32_t sectors[SIDES];  /* worth reading on each side of a non-sequential read */
    uint32_t minimum_sectors; /* the part ahead that is worth keeping other commands waiting */
};

struct region {
    uint32_t reads;                        /* non-sequential reads; these counts fade */
    uint32_t saves[SIDES][LOCALITY_BANDS]; /* later reads that each band would have served */
    struct reach reach;
    uint32_t seen; /* non-sequential reads in all */
    bool reviewed;
};

struct locality {
    struct sighting sightings[LOCALITY_SIGHTINGS];
    struct region regions[LOCALITY_REGIONS];
};

/* For every read. A non-sequential read is in no stream. */
void locality_note(struct locality *locality, uint64_t lba, uint32_t sectors, bool non_sequential);

/* The reach that pays here. Until something is known, it has no limit and no minimum. */
struct reach locality_reach(struct locality *locality, uint64_t lba);

#endif
