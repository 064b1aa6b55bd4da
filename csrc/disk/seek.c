/* Looks seek times up in a table, and makes such a table from a data sheet's figures. */
#include "disk/seek.h"

#include "lib/numbers.h"

uint32_t seek_time_ns(const struct seek_curve *curve, uint32_t cylinders)
{
    if (cylinders == 0)
        return 0;
    const struct seek_point *below = curve->points;
    for (uint32_t count = curve->count, half; (half = count / 2); count -= half) {
        const struct seek_point *middle = below + half;
        below = middle->cylinders <= cylinders ? middle : below;
    }
    const struct seek_point *above = below + 1;
    if (cylinders <= below->cylinders || above == curve->points + curve->count)
        return below->ns;
    /* The share of the way to the next point, in 2^-32, takes only a 32-bit division. */
    uint32_t share =
        UINT32_MAX / (above->cylinders - below->cylinders) * (cylinders - below->cylinders);
    int32_t rise_ns = (int32_t)(above->ns - below->ns);
    return below->ns + (uint32_t)((uint64_t)((int64_t)rise_ns * share + INT32_MAX) >> 32);
}

/*
 * Let x be the share of a full stroke between two random cylinders. The mean of x is 1/3, and the
 * mean of its nth root is 2n^2 / (n + 1)(2n + 1). That is more than 1/3 by this fraction.
 */
static uint32_t gain_numerator(uint32_t n)
{
    return (4 * n + 1) * (n - 1);
}

static uint32_t gain_denominator(uint32_t n)
{
    return 3 * (n + 1) * (2 * n + 1);
}

uint32_t seek_least_average_ns(uint32_t settle_ns, uint32_t full_ns)
{
    return settle_ns + (full_ns - settle_ns) / 3;
}

/* The curve is level at its far end when the root's term is n / (n - 1) of the whole rise. */
uint32_t seek_most_average_ns(uint32_t settle_ns, uint32_t full_ns, enum seek_root root)
{
    uint64_t root_ns = (uint64_t)(full_ns - settle_ns) * root / (root - 1);
    return seek_least_average_ns(settle_ns, full_ns) +
           root_ns * gain_numerator(root) / gain_denominator(root);
}

static int64_t raised(int64_t base, enum seek_root root)
{
    return root == SEEK_CUBE_ROOT ? base * base * base : base * base;
}

struct seek_curve seek_fit(struct seek_point points[SEEK_FIT_POINTS], uint32_t cylinders,
                           const struct seek_figures *figures, enum seek_root root)
{
    uint32_t settle_ns = figures->settle_ns, full_ns = figures->full_ns;
    uint64_t average_ns =
        least(figures->average_ns, seek_most_average_ns(settle_ns, full_ns, root));
    int64_t root_ns = excess(average_ns, seek_least_average_ns(settle_ns, full_ns)) *
                      gain_denominator(root) / gain_numerator(root);
    int64_t line_ns = (int64_t)full_ns - settle_ns - root_ns;

    /* Even steps in the root need no root to be taken, and crowd the points at the bend. */
    const int64_t steps = SEEK_FIT_POINTS - 2, whole = raised(steps, root);
    int64_t span = excess(cylinders, 2);
    points[0] = (struct seek_point){1, figures->track_ns};
    uint32_t count = 1;
    if (settle_ns > figures->track_ns && span > 1)
        points[count++] = (struct seek_point){2, settle_ns};
    for (int64_t step = 1; step <= steps; step++) {
        uint32_t distance = 1 + span * raised(step, root) / whole;
        int64_t ns = settle_ns + root_ns * step / steps + line_ns * raised(step, root) / whole;
        if (distance > points[count - 1].cylinders)
            points[count++] = (struct seek_point){distance, most(ns, figures->track_ns)};
    }
    return (struct seek_curve){points, count};
}
