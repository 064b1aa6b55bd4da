/*
 * The moments of one request at which a view puts named markers. A waveform carries them as
 * comments, so that a view can be made from the file alone.
 */
#ifndef PLATTER_WAVE_MARKERS_H
#define PLATTER_WAVE_MARKERS_H

#include <stdint.h>

#define NO_MARKER      UINT64_MAX
#define MARKER_COMMENT "marker at " /* then the time, a space and the name */

enum marker {
    MARKER_ARRIVAL,
    MARKER_ISSUE, /* only if the request had to wait for room in the queue */
    MARKER_HANDOVER,
    MARKER_END_OF_SEEK,
    MARKER_FIRST_BYTE,
    MARKER_COMPLETION,
    MARKERS,
};

static inline const char *marker_name(enum marker marker)
{
    static const char *const names[] = {"arrival",     "issue",      "handover",
                                        "end of seek", "first byte", "completion"};
    return names[marker];
}

#endif
