/*
 * One disk of an array or a node. It runs tasks in order, and sends their data over its channel. A
 * task is this disk's share of one of the firmware's jobs.
 */
#ifndef PLATTER_DEVICE_MEMBER_DISK_H
#define PLATTER_DEVICE_MEMBER_DISK_H

#include "base/result.h"
#include "device/device.h"

struct piece;

struct task {
    struct medium_job job;
    struct piece *piece; /* the piece of a job that this task serves */
    uint64_t due_ns;
    struct task *next;
};

/* A FIFO queue of tasks. A zeroed one is empty. */
struct task_line {
    struct task *first, *last;
};

void task_push(struct task_line *line, struct task *task);
struct task *task_pop(struct task_line *line); /* NULL if it is empty */

struct member_disk {
    struct drive *drive;
    struct medium medium;
    uint64_t channel_sector_ps;

    struct task_line queue;   /* the drive is working on the first task */
    struct task_line channel; /* tasks whose data is crossing the channel */
    uint32_t queued;
    uint64_t clock_ns; /* the latest time passed to the drive */
    uint64_t started_ns, channel_free_ns;

    uint64_t reads, writes, sectors_read, sectors_written, busy_ns;
};

/* `settings` describe the drive. A channel rate of 0 takes no time. */
bool member_disk_open(struct member_disk *disk, const struct settings *settings,
                      const struct device_hooks *hooks, uint64_t channel_bytes_per_s,
                      struct error *error);
void member_disk_close(struct member_disk *disk);

void member_disk_add(struct member_disk *disk, uint64_t now_ns, struct task *task);
uint64_t member_disk_next_ns(const struct member_disk *disk);

/* Runs up to `now_ns`, and returns a task that is done, or NULL. Call it until it gives NULL. */
struct task *member_disk_collect(struct member_disk *disk, uint64_t now_ns);

/* For a disk that has failed: removes and returns one unfinished task, or NULL if none is left. */
struct task *member_disk_abandon(struct member_disk *disk);

/* About how long until a task added now would reach its first sector. */
uint64_t member_disk_access_ns(const struct member_disk *disk, uint64_t now_ns, uint64_t lba,
                               bool write);
uint64_t member_disk_seek_ns(const struct member_disk *disk, uint64_t lba);

void member_disk_report(const struct member_disk *disk, cJSON *row);

#endif
