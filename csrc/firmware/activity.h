/* A record of what the firmware does and when, for a simulator's waveform. A board has none of it.
 */
#ifndef PLATTER_FIRMWARE_ACTIVITY_H
#define PLATTER_FIRMWARE_ACTIVITY_H

#include <stdint.h>

#include "firmware/costs.h"

#define ASLEEP          COSTS /* the activity between two passes */
#define ACTIVITY_PLACES 65536

struct activity {
    uint64_t start_ns;
    uint32_t cost;        /* enum cost, or ASLEEP */
    uint32_t dirty_units; /* pages or segments that the firmware knows to await the medium */
};

/* Its reader empties it. While it is full, each activity replaces the last. */
struct activity_log {
    uint32_t count;
    struct activity entries[ACTIVITY_PLACES];
};

#endif
