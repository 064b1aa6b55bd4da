#include "report/charts.h"

#include <stdlib.h>
#include <sys/param.h>

#define SECTORS_PER_MIB 2048.0
#define POINTS_IN_TIME  50
#define SHOWN_HITS      0.995 /* the hit-cycle histogram leaves off a thinner tail than this */

static const cJSON *detail(const struct run *run, const char *group, const char *name)
{
    const cJSON *all = cJSON_GetObjectItem(run->result, "detail");
    return cJSON_GetObjectItem(cJSON_GetObjectItem(all, group), name);
}

/* NaN past its end, and the plot leaves such points out. */
static double number_at(const cJSON *array, int index)
{
    return cJSON_GetNumberValue(cJSON_GetArrayItem(array, index));
}

static double sum(const cJSON *array, int first, int end)
{
    double total = 0;
    for (int i = first; i < end; i++)
        total += number_at(array, i);
    return total;
}

static void add_run(struct plot *plot, const struct runs *runs, size_t number)
{
    plot_add_series(plot, runs->count > 1 ? runs->items[number].label : "")->colour = number;
}

static void plot_response(struct plot *plot, const struct runs *runs)
{
    plot->x = (struct plot_axis){.label = "Response time (ms)", .log = true};
    plot->y = (struct plot_axis){.label = "Requests done (%)", .max = 100};
    for (size_t i = 0; i < runs->count; i++) {
        const cJSON *limits = detail(&runs->items[i], "response", "upper_ms");
        const cJSON *counts = detail(&runs->items[i], "response", "count");
        double total = sum(counts, 0, cJSON_GetArraySize(counts)), done = 0;
        add_run(plot, runs, i);
        for (int j = 0; j < cJSON_GetArraySize(counts); j++) {
            plot_add_point(plot, number_at(limits, j), 100 * done / total);
            done += number_at(counts, j);
            plot_add_point(plot, number_at(limits, j), 100 * done / total);
        }
    }
}

/* One series over another, or over its own length, in steps long enough to be steady. */
static void plot_over_time(struct plot *plot, const struct runs *runs, const char *part,
                           const char *whole)
{
    plot->x.label = "Simulated time (s)";
    for (size_t i = 0; i < runs->count; i++) {
        const struct run *run = &runs->items[i];
        const cJSON *parts = detail(run, "series", part);
        double interval_s = cJSON_GetNumberValue(detail(run, "series", "interval_s"));
        int count = cJSON_GetArraySize(parts), step = (count + POINTS_IN_TIME - 1) / POINTS_IN_TIME;
        add_run(plot, runs, i);
        for (int first = 0; first < count; first += step) {
            int end = MIN(first + step, count);
            double total = whole ? sum(detail(run, "series", whole), first, end) : end - first;
            plot_add_point(plot, interval_s * (first + end) / 2,
                           100 * sum(parts, first, end) / total);
        }
    }
}

static void plot_hit_ratio(struct plot *plot, const struct runs *runs)
{
    plot->y = (struct plot_axis){.label = "Reads that hit (%)", .max = 100};
    plot_over_time(plot, runs, "read_hits", "reads");
}

static void plot_dirty_ratio(struct plot *plot, const struct runs *runs)
{
    plot->y.label = "Cache that is dirty (%)";
    plot_over_time(plot, runs, "dirty_ratio", NULL);
}

static void plot_hit_cycles(struct plot *plot, const struct runs *runs)
{
    plot->kind = PLOT_COLUMNS;
    plot->x.label = "Clock cycles";
    plot->y.label = "Automated hits (%)";
    for (size_t i = 0; i < runs->count; i++) {
        const cJSON *cycles = detail(&runs->items[i], "hit_cycles", "cycles");
        const cJSON *counts = detail(&runs->items[i], "hit_cycles", "count");
        double total = sum(counts, 0, cJSON_GetArraySize(counts)), shown = 0;
        if (total > 0)
            add_run(plot, runs, i);
        for (int j = 0; shown < SHOWN_HITS * total; j++) {
            plot_add_point(plot, number_at(cycles, j), 100 * number_at(counts, j) / total);
            shown += number_at(counts, j);
        }
    }
}

static void start_stacks(struct plot *plot, const struct runs *runs, const char *unit)
{
    plot->kind = PLOT_STACKS;
    plot->y.label = unit;
    for (size_t i = 0; i < runs->count; i++)
        plot_add_row(plot, runs->items[i].label);
}

static void add_length(struct plot *plot, size_t row, double length)
{
    if (length > 0)
        plot_add_point(plot, (double)row, length);
}

static void plot_time(struct plot *plot, const struct runs *runs)
{
    static const char *const parts[][2] = {
        {"time_ms.seek", "Seek"},
        {"time_ms.rotation", "Rotation"},
        {"time_ms.medium", "Medium"},
        {"time_ms.controller", "Controller"},
        {"time_ms.link", "Link"},
        {"time_ms.wait", "Wait in drive"},
        {"time_ms.host_queue", "Wait in host"},
    };
    start_stacks(plot, runs, "Mean response time (ms)");
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        plot_add_series(plot, parts[part][1]);
        for (size_t i = 0; i < runs->count; i++)
            add_length(plot, i,
                       run_figure(&runs->items[i], parts[part][0]) /
                           run_figure(&runs->items[i], "requests"));
    }
}

static void plot_prefetch(struct plot *plot, const struct runs *runs)
{
    static const struct {
        const char *figure, *name;
        unsigned colour;
    } parts[] = {{"prefetch.used_sectors", "Used", 2}, {"prefetch.wasted_sectors", "Wasted", 3}};
    start_stacks(plot, runs, "Prefetched (MiB)");
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        plot_add_series(plot, parts[part].name)->colour = parts[part].colour;
        for (size_t i = 0; i < runs->count; i++)
            add_length(plot, i, run_figure(&runs->items[i], parts[part].figure) / SECTORS_PER_MIB);
    }
}

static const struct {
    void (*plot)(struct plot *plot, const struct runs *runs);
    struct chart chart;
} kinds[CHARTS] = {
    {plot_response,
     {"response-time", "Response time", "The share of requests done within each time.",
      "No requests were timed.", NULL}},
    {plot_hit_cycles,
     {"hit-cycles", "Hit latency in hardware",
      "From command accepted to first descriptor, for the quickest 99.5%.",
      "Hardware served no hit on its own.", NULL}},
    {plot_hit_ratio,
     {"hit-ratio", "Hit ratio over time", "Reads served wholly from the cache.",
      "There were no reads.", NULL}},
    {plot_dirty_ratio,
     {"dirty-ratio", "Dirty ratio over time", "Written data that is waiting for destage.",
      "No time passed.", NULL}},
    {plot_time,
     {"time-spent", "Where the time went", "The mean request's response time, part by part.",
      "No requests were timed.", NULL}},
    {plot_prefetch,
     {"prefetch", "Prefetch used and wasted", "Wasted data left the cache without being read.",
      "No prefetched data was used or evicted.", NULL}},
};

bool charts_draw(const struct runs *runs, struct chart charts[CHARTS], struct error *error)
{
    struct runs shown = {runs->items, MIN(runs->count, CHARTED_RUNS)};
    bool ok = true;
    for (size_t i = 0; i < CHARTS; i++) {
        struct plot plot = {0};
        charts[i] = kinds[i].chart;
        kinds[i].plot(&plot, &shown);
        if (ok && !plot_is_empty(&plot)) {
            charts[i].svg = plot_svg(&plot, error);
            ok = charts[i].svg != NULL;
        }
        plot_free(&plot);
    }
    return ok;
}

void charts_free(struct chart charts[CHARTS])
{
    for (size_t i = 0; i < CHARTS; i++)
        free(charts[i].svg);
}
