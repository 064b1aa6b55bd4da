/* Takes the core's events, and passes each to the part of the firmware that it concerns. */
#ifndef PLATTER_FIRMWARE_EVENTS_H
#define PLATTER_FIRMWARE_EVENTS_H

#include "firmware/read/prefetch.h"

struct firmware;

/* The latest command that the events have told of. */
struct latest {
    uint64_t end;
    struct plan plan;
    uint8_t hint;         /* enum hint, as the host gave it */
    bool is_open;         /* it is a stream's read, and the next may be merged with it */
    uint8_t gappy_passes; /* for so many more, the events may skip hits that left only marks */
    bool has_hit;         /* it has hit to its end, and the prefetch has yet to hear of that */
    uint32_t page;        /* of the latest hit */
    uint32_t merged_reads, merged_sectors; /* later reads of its stream, which end at `end` */
};

/* `began_ns` is when the pass began: a command that is admitted is billed from then. */
void events_take(struct firmware *firmware, uint64_t began_ns);

#endif
