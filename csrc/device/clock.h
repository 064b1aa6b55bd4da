/* Converts between simulated time and the cycles of a core's clock. Cycle 0 starts at time 0. */
#ifndef PLATTER_DEVICE_CLOCK_H
#define PLATTER_DEVICE_CLOCK_H

#include <stdint.h>

#define PS_PER_NS 1000u
#define PS_PER_S  UINT64_C(1000000000000)

struct clock {
    uint64_t cycle_ps;
    uint64_t cycle_ns; /* 0 unless that is a whole number, which is quicker to work with */
    uint64_t quick_ns; /* times below this are rounded up with `cycle_ns` */
};

static inline struct clock clock_at(uint64_t hz)
{
    struct clock clock = {.cycle_ps = PS_PER_S / hz};
    if (clock.cycle_ps % PS_PER_NS == 0) {
        clock.cycle_ns = clock.cycle_ps / PS_PER_NS;
        clock.quick_ns = UINT64_MAX - clock.cycle_ns;
    }
    return clock;
}

/* When the cycle starts, rounded down. */
static inline uint64_t clock_ns_of(const struct clock *clock, uint64_t cycle)
{
    if (__builtin_expect(clock->cycle_ns != 0, 1))
        return cycle * clock->cycle_ns;
    return cycle / PS_PER_NS * clock->cycle_ps + cycle % PS_PER_NS * clock->cycle_ps / PS_PER_NS;
}

/* The first cycle that starts at this time or later. NEVER_NS gives UINT64_MAX. */
static inline uint64_t clock_cycle_from(const struct clock *clock, uint64_t ns)
{
    if (__builtin_expect(ns < clock->quick_ns, 1))
        return (ns + clock->cycle_ns - 1) / clock->cycle_ns;
    if (ns == UINT64_MAX)
        return UINT64_MAX;
    uint64_t thousands = ns / clock->cycle_ps, rest_ps = ns % clock->cycle_ps * PS_PER_NS;
    if (thousands >= UINT64_MAX / PS_PER_NS - 1)
        return UINT64_MAX;
    return thousands * PS_PER_NS + (rest_ps + clock->cycle_ps - 1) / clock->cycle_ps;
}

#endif
