/* Puts the core's waveform on the simulation's time axis, and adds the story to it. */
#ifndef PLATTER_WAVE_MERGE_H
#define PLATTER_WAVE_MERGE_H

#include "base/wave_file.h"
#include "wave/markers.h"
#include "wave/story.h"

/* Cycles that ran one after another. */
struct cycle_run {
    uint64_t first, count;
};

struct merge {
    const struct story *story;
    const struct cycle_run *runs; /* all that the core's waveform holds, in order */
    size_t run_count;
    uint64_t start, end; /* the times to keep */

    /* The handover is found in the core's file: the first of the command with this id, from that
     * time on.
     */
    uint64_t markers[MARKERS];
    uint32_t command_id;
    uint64_t command_time; /* or NO_MARKER */
};

/* Replaces the file's draft, which the core has written and closed. */
bool merge_waveform(struct merge *merge, const struct wave_file *file, struct error *error);

#endif
