/* A spinning drive with one arm, as a medium. It knows where the head is at every moment. */
#ifndef PLATTER_DISK_DISK_H
#define PLATTER_DISK_DISK_H

#include "disk/faults.h"
#include "disk/model.h"
#include "interface/medium.h"

/* Sectors that pass under the head without a break: a job is a series of these. */
struct stretch {
    struct disk_place place; /* of `from` */
    uint64_t from, to;
    uint64_t resume;               /* beyond `to` if zero latency has read those in between */
    uint64_t on_track_ns;          /* when the arm has settled */
    uint64_t origin_ns;            /* when the track's sector 0 begins, in this turn */
    uint64_t seek_ns, rotation_ns; /* the job's totals up to here */
    uint8_t retried;               /* times, the sector `from` */
    bool fails;                    /* on its last sector */
};

struct disk {
    const struct disk_model *model;
    struct faults faults;
    uint64_t writable_ns;

    bool busy;
    uint64_t started_ns;
    uint64_t first;     /* where the look-behind begins */
    struct stretch now; /* when idle, it tells where the arm is */

    /* When the job reaches `goal` (0 for none), and in which stretch if that is a later one. */
    struct stretch planned;
    uint64_t goal, goal_ns;
};

/* The model and the faults, which may be NULL, outlive the disk. The arm starts at cylinder 0. */
void disk_init(struct disk *disk, const struct disk_model *model, const struct faults *faults);

/* It keeps time only: a caller with bytes to move copies the ops and adds its own four. */
struct medium disk_medium(struct disk *disk);

/* The next write may move the arm at once, but its data is not there before `data_ns`. */
void disk_hold_write(struct disk *disk, uint64_t data_ns);

/*
 * When a bus that takes `sector_ns` a sector can have sent [from, to), close behind the head.
 * The running job has yet to read them all. Retries are not foreseen.
 */
uint64_t disk_sent_ns(const struct disk *disk, uint64_t from, uint64_t to, uint64_t sector_ns);

#endif
