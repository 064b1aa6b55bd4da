/* Starts jobs on the medium and notes how long they took, for the read and write paths alike. */
#ifndef PLATTER_FIRMWARE_JOBS_H
#define PLATTER_FIRMWARE_JOBS_H

#include "interface/medium.h"

struct firmware;

/* A job is not lengthened past this, so its counts of sectors cannot overflow. */
#define LONGEST_JOB_SECTORS (1u << 30)

bool arm_is_free(const struct firmware *firmware, uint64_t lba, bool write);
void arm_start(struct firmware *firmware, struct medium_job *job);

/* Whether a command has waited for the medium for longer than it should. */
bool arm_is_overdue(const struct firmware *firmware);

/* A job on the medium took this long. It is in the foreground if a command waited for it. */
void arm_note_job(struct firmware *firmware, uint64_t took_ns, bool foreground);

#endif
