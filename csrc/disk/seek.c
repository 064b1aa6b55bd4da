#include "disk/seek.h"

uint32_t seek_time_ns(const struct seek_curve *curve, uint32_t cylinders)
{
    if (cylinders == 0)
        return 0;
    const struct seek_point *below = curve->points;
    for (uint32_t count = curve->count; count > 1; count -= count / 2) {
        if (below[count / 2].cylinders <= cylinders)
            below += count / 2;
    }
    const struct seek_point *above = below + 1;
    if (cylinders <= below->cylinders || above == curve->points + curve->count)
        return below->ns;
    int64_t rise_ns = (int64_t)above->ns - below->ns;
    return below->ns +
           rise_ns * (cylinders - below->cylinders) / (above->cylinders - below->cylinders);
}

/*
 * With x the share of a full stroke, two random cylinders give x a mean of 1/3 and sqrt(x) a mean
 * of 8/15. The curve rises while the root's part of the whole rise is between none and twice it.
 */
uint32_t seek_least_average_ns(uint32_t track_ns, uint32_t full_ns)
{
    return track_ns + (full_ns - track_ns) / 3;
}

uint32_t seek_most_average_ns(uint32_t track_ns, uint32_t full_ns)
{
    return track_ns + (full_ns - track_ns) / 15 * 11;
}

struct seek_curve seek_fit(struct seek_point points[SEEK_FIT_POINTS], uint32_t cylinders,
                           uint32_t track_ns, uint32_t average_ns, uint32_t full_ns)
{
    int64_t rise_ns = (int64_t)full_ns - track_ns;
    int64_t root_ns = 5 * ((int64_t)average_ns - seek_least_average_ns(track_ns, full_ns));
    root_ns = root_ns < 0 ? 0 : root_ns > 2 * rise_ns ? 2 * rise_ns : root_ns;

    /* Even steps in sqrt(x) need no root, and crowd the points where the curve bends. */
    const int64_t steps = SEEK_FIT_POINTS - 1;
    int64_t span = cylinders > 2 ? cylinders - 2 : 0;
    uint32_t count = 0;
    for (int64_t step = 0; step <= steps; step++) {
        uint32_t distance = 1 + span * step * step / (steps * steps);
        if (count > 0 && distance == points[count - 1].cylinders)
            continue;
        points[count].cylinders = distance;
        points[count++].ns =
            track_ns + root_ns * step / steps + (rise_ns - root_ns) * step * step / (steps * steps);
    }
    return (struct seek_curve){points, count};
}
