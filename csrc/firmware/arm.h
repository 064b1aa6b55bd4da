/* Decides what the medium does next: commands first, then prefetch and destage in the gaps. */
#ifndef PLATTER_FIRMWARE_ARM_H
#define PLATTER_FIRMWARE_ARM_H

#include "interface/medium.h"

struct firmware;

struct arm {
    uint64_t lba;   /* where the last job was sent */
    bool contended; /* a command waits for an arm that is busy */
};

void arm_schedule(struct firmware *firmware);

#endif
