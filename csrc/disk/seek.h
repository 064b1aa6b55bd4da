/* How long the arm takes to cross a number of cylinders. */
#ifndef PLATTER_DISK_SEEK_H
#define PLATTER_DISK_SEEK_H

#include <stdint.h>

#define SEEK_FIT_POINTS 32

struct seek_point {
    uint32_t cylinders, ns;
};

/* Linear between its points, whose distances ascend, and level beyond the first and the last. */
struct seek_curve {
    const struct seek_point *points;
    uint32_t count;
};

static inline uint32_t cylinders_between(uint32_t cylinder, uint32_t other)
{
    return cylinder > other ? cylinder - other : other - cylinder;
}

uint32_t seek_time_ns(const struct seek_curve *curve, uint32_t cylinders);

struct seek_figures {
    uint32_t track_ns;   /* to the next cylinder; no seek is quicker */
    uint32_t settle_ns;  /* the part of a longer seek that does not depend on its length */
    uint32_t average_ns; /* between two cylinders chosen at random */
    uint32_t full_ns;
};

/*
 * An arm at constant acceleration takes a time that goes with the square root of the distance. In
 * a short seek the coil's current is still rising, which makes it the cube root.
 */
enum seek_root { SEEK_SQUARE_ROOT = 2, SEEK_CUBE_ROOT = 3 };

/* Tabulates settle + b * root(distance) + c * distance, with b and c chosen to meet the figures. */
struct seek_curve seek_fit(struct seek_point points[SEEK_FIT_POINTS], uint32_t cylinders,
                           const struct seek_figures *figures, enum seek_root root);

/* The range of averages for which that curve rises all the way. seek_fit clamps others to it. */
uint32_t seek_least_average_ns(uint32_t settle_ns, uint32_t full_ns);
uint32_t seek_most_average_ns(uint32_t settle_ns, uint32_t full_ns, enum seek_root root);

#endif
