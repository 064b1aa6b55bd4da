/* A spinning drive with one arm, as a medium. It knows where the head is at every moment. */
#ifndef PLATTER_DISK_DISK_H
#define PLATTER_DISK_DISK_H

#include "disk/stretch.h"
#include "interface/medium.h"

/* Where and when the running job leaves the head, if it stops at `limit`. */
struct job_end {
    uint64_t limit; /* 0 until it has been worked out */
    uint64_t time_ns;
    uint32_t cylinder, head;
};

/* Where the drive's rule ends the lookahead of a job like this. */
struct ruled_end {
    uint64_t lba, sectors, read_end, limit;
    uint64_t end;
};

struct disk {
    struct mechanism mechanism;
    const struct medium_job *job; /* NULL when idle */
    struct job_end end;

    uint64_t started_ns;
    uint32_t read_ahead; /* the lookahead with which the latest demanded read started */
    uint64_t first;      /* where the look-behind begins */
    struct stretch now;  /* when idle, it tells where the arm is */

    /* When the job reaches `goal` (0 for none), and in which stretch if that is a later one. */
    uint64_t goal, goal_ns;
    struct stretch planned;
    struct ruled_end ruled;
};

/* The model and the faults, which may be NULL, outlive the disk. The arm starts at cylinder 0. */
void disk_init(struct disk *disk, const struct disk_model *model, const struct faults *faults);

/* The medium only keeps time. To move bytes, copy its ops and add load, store, discard and sync. */
struct medium disk_medium(struct disk *disk);

/* The next write may move the arm at once, but its data is not there before `data_ns`. */
void disk_hold_write(struct disk *disk, uint64_t data_ns);

/*
 * When a bus that takes `sector_ns` a sector can have sent [from, to), close behind the head.
 * The running job has yet to read them all. Retries are not foreseen.
 */
uint64_t disk_sent_ns(const struct disk *disk, uint64_t from, uint64_t to, uint64_t sector_ns);

#endif
