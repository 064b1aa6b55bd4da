/* How long the arm takes to cross a number of cylinders. */
#ifndef PLATTER_DISK_SEEK_H
#define PLATTER_DISK_SEEK_H

#include <stdint.h>

#define SEEK_FIT_POINTS 64

struct seek_point {
    uint32_t cylinders, ns;
};

/* Linear between its points, whose distances ascend, and level beyond the first and the last. */
struct seek_curve {
    const struct seek_point *points;
    uint32_t count;
};

uint32_t seek_time_ns(const struct seek_curve *curve, uint32_t cylinders);

/*
 * Tabulates a + b * sqrt(distance) + c * distance through the times of a one-cylinder seek and a
 * full one, with the given mean between two cylinders chosen at random.
 */
struct seek_curve seek_fit(struct seek_point points[SEEK_FIT_POINTS], uint32_t cylinders,
                           uint32_t track_ns, uint32_t average_ns, uint32_t full_ns);

/* The means for which that curve rises all the way. seek_fit holds others to this range. */
uint32_t seek_least_average_ns(uint32_t track_ns, uint32_t full_ns);
uint32_t seek_most_average_ns(uint32_t track_ns, uint32_t full_ns);

#endif
