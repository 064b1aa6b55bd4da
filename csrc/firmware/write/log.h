/*
 * A log on the platters: a flush writes all that is new as one record, and the pages stay dirty
 * until they are destaged in the usual way. Only the time of that is modelled, and nothing replays
 * a log after a loss of power. So a medium that holds real bytes has no log.
 */
#ifndef PLATTER_FIRMWARE_WRITE_LOG_H
#define PLATTER_FIRMWARE_WRITE_LOG_H

#include <stdbool.h>
#include <stdint.h>

struct firmware;
struct task;

struct flush_log {
    uint64_t area_sectors; /* from one area to the next; 0 if there is no log */
    uint32_t flushes;      /* the tasks, by id, that wait for the next record to start */
};

void log_create(struct firmware *firmware);

/* The flush needs a record if anything has been written since the last. */
void log_note_flush(struct firmware *firmware, const struct task *flush);

/* False if no record is needed, or if it has to wait for the arm. */
bool log_start(struct firmware *firmware, bool idle_arm);

#endif
