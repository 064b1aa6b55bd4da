/* Hits and dirty data over time, in fixed memory: when it is full, the interval doubles. */
#ifndef PLATTER_SIM_SERIES_H
#define PLATTER_SIM_SERIES_H

#include "base/result.h"

#define SERIES_POINTS 512

struct series_point {
    uint64_t reads, read_hits;
    double dirty_ns; /* the dirty ratio, integrated over the interval */
};

struct series {
    uint64_t interval_ns;
    uint64_t now_ns, point_end_ns;
    unsigned point; /* the one that now_ns falls in */
    double dirty_ratio, max_dirty_ratio;
    struct series_point points[SERIES_POINTS];
};

void series_init(struct series *series);

/* A time before the latest one given counts as that one. */
void series_add_read(struct series *series, uint64_t now_ns, bool hit);
void series_set_dirty_ratio(struct series *series, uint64_t now_ns, double ratio);

/* Adds dirty_ratio and detail.series, up to `end_ns`. */
void series_report(struct series *series, uint64_t end_ns, cJSON *result);

#endif
