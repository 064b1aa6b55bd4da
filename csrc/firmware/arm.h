/* Decides what the medium does next: commands first, then prefetch and destage in the gaps. */
#ifndef PLATTER_FIRMWARE_ARM_H
#define PLATTER_FIRMWARE_ARM_H

#include "firmware/medium.h"

struct firmware;

struct arm {
    uint64_t lba;   /* where the last job was sent */
    bool contended; /* a command waits for an arm that is busy */
};

void arm_schedule(struct firmware *firmware);

bool arm_is_free(const struct firmware *firmware, uint64_t lba, bool write);
void arm_start(struct firmware *firmware, struct medium_job *job);

/* Whether a command has waited for the medium for longer than it should. */
bool arm_is_overdue(const struct firmware *firmware);

#endif
