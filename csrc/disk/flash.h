/* A simple flash device, as a medium: a job takes a fixed time to begin, and then streams. */
#ifndef PLATTER_DISK_FLASH_H
#define PLATTER_DISK_FLASH_H

#include "disk/faults.h"
#include "interface/medium.h"

struct flash_model {
    uint64_t capacity_sectors;
    uint32_t read_ns, write_ns; /* until the first sector; a retry takes read_ns again */
    uint32_t read_sectors_per_s, write_sectors_per_s;
};

struct flash {
    struct flash_model model;
    struct faults faults;

    bool busy;
    uint64_t started_ns;
    uint64_t from, from_ns; /* the sector at which streaming last began, and when */
    uint8_t retried;        /* how often that sector has been retried */
};

/* The faults, which may be NULL, outlive the device. */
void flash_init(struct flash *flash, const struct flash_model *model, const struct faults *faults);

/* The medium only keeps time. A job's latency is reported as its seek. */
struct medium flash_medium(struct flash *flash);

#endif
