#include "sim/series.h"

#include <math.h>
#include <string.h>

#include "base/units.h"

#define FIRST_INTERVAL_NS NS_PER_MS

void series_init(struct series *series)
{
    *series = (struct series){.interval_ns = FIRST_INTERVAL_NS, .point_end_ns = FIRST_INTERVAL_NS};
}

static void double_the_interval(struct series *series)
{
    for (size_t i = 0; i < SERIES_POINTS / 2; i++) {
        struct series_point a = series->points[2 * i], b = series->points[2 * i + 1];
        series->points[i] = (struct series_point){a.reads + b.reads, a.read_hits + b.read_hits,
                                                  a.dirty_ns + b.dirty_ns};
    }
    memset(series->points + SERIES_POINTS / 2, 0, sizeof series->points / 2);
    series->point = SERIES_POINTS / 2;
    series->interval_ns *= 2;
}

static void integrate(struct series *series, uint64_t to_ns)
{
    series->points[series->point].dirty_ns +=
        series->dirty_ratio * (double)(to_ns - series->now_ns);
    series->now_ns = to_ns;
}

static void advance(struct series *series, uint64_t to_ns)
{
    while (to_ns > series->point_end_ns) {
        integrate(series, series->point_end_ns);
        if (++series->point == SERIES_POINTS)
            double_the_interval(series);
        series->point_end_ns += series->interval_ns;
    }
    if (to_ns > series->now_ns)
        integrate(series, to_ns);
}

void series_add_read(struct series *series, uint64_t now_ns, bool hit)
{
    advance(series, now_ns);
    series->points[series->point].reads++;
    series->points[series->point].read_hits += hit;
}

void series_set_dirty_ratio(struct series *series, uint64_t now_ns, double ratio)
{
    advance(series, now_ns);
    series->dirty_ratio = ratio;
    if (ratio > series->max_dirty_ratio)
        series->max_dirty_ratio = ratio;
}

void series_report(struct series *series, uint64_t end_ns, cJSON *result)
{
    advance(series, end_ns);
    cJSON *object = result_object(result, "detail.series");
    result_number(object, "interval_s", (double)series->interval_ns / NS_PER_S);
    cJSON *reads = result_array(object, "reads"), *hits = result_array(object, "read_hits");
    cJSON *dirty = result_array(object, "dirty_ratio");
    double total_dirty_ns = 0;
    for (unsigned i = 0; i <= series->point; i++) {
        const struct series_point *point = &series->points[i];
        uint64_t unused_ns = i == series->point ? series->point_end_ns - series->now_ns : 0;
        result_append(reads, (double)point->reads);
        result_append(hits, (double)point->read_hits);
        result_append(dirty,
                      result_ratio(point->dirty_ns, (double)(series->interval_ns - unused_ns)));
        total_dirty_ns += point->dirty_ns;
    }
    result_number(result, "dirty_ratio.mean", result_ratio(total_dirty_ns, (double)series->now_ns));
    result_number(result, "dirty_ratio.max", result_ratio(series->max_dirty_ratio, 1));
    result_number(result, "dirty_ratio.last", result_ratio(series->dirty_ratio, 1));
}
