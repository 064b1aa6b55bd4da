/* Turns the runs' figures and histograms into the six charts that every report has. */
#include "report/charts.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/time_parts.h"

#define SECTORS_PER_MIB 2048.0
#define POINTS_IN_TIME  50
#define BELOW_THE_AXIS  1e-30 /* stands for 0 on a logarithmic axis */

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

/* Plots `part` as a percentage of `whole`, or its mean if `whole` is NULL, in about 50 steps. */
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

/* A staircase on a logarithmic axis, on which one slow hit in a million still shows. */
static void plot_hit_cycles(struct plot *plot, const struct runs *runs)
{
    plot->x.label = "Clock cycles";
    plot->y = (struct plot_axis){"Hits at least this slow (%)", true, .min = 10, .max = 150};
    for (size_t i = 0; i < runs->count; i++) {
        const cJSON *cycles = detail(&runs->items[i], "hit_cycles", "cycles");
        const cJSON *counts = detail(&runs->items[i], "hit_cycles", "count");
        int steps = cJSON_GetArraySize(counts);
        double total = sum(counts, 0, steps), left = total, from = 0;
        if (!(total > 0))
            continue;
        add_run(plot, runs, i);
        for (int j = 0; j < steps; j++) {
            /* The histogram's last bucket also counts all slower hits. */
            double to = fmax(number_at(cycles, j),
                             j + 1 < steps ? 0 : run_figure(&runs->items[i], "hit_cycles.max"));
            plot_add_point(plot, from, 100 * left / total);
            plot_add_point(plot, to, 100 * left / total);
            if (left > 0)
                plot->y.min = fmin(plot->y.min, pow(10, floor(log10(50 * left / total))));
            left -= number_at(counts, j);
            from = to;
        }
        plot_add_point(plot, from, BELOW_THE_AXIS);
        plot->x.max = fmax(plot->x.max, ceil(1.1 * from));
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
    start_stacks(plot, runs, "Mean response time (ms)");
    for (size_t part = 0; part < sizeof time_parts / sizeof *time_parts; part++) {
        plot_add_series(plot, time_parts[part].label);
        for (size_t i = 0; i < runs->count; i++)
            add_length(plot, i,
                       run_figure(&runs->items[i], time_parts[part].figure) /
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
    struct chart_words words;
} kinds[] = {
    {plot_response,
     {"response-time", "Response time", "The share of requests done within each time.",
      "No requests were timed."}},
    {plot_hit_cycles,
     {"hit-cycles", "Hit latency in hardware",
      "From command accepted to first descriptor. Each line ends at the slowest hit.",
      "Hardware served no hit on its own."}},
    {plot_hit_ratio,
     {"hit-ratio", "Hit ratio over time", "Reads served wholly from the cache.",
      "There were no reads."}},
    {plot_dirty_ratio,
     {"dirty-ratio", "Dirty ratio over time", "Written data that is waiting for destage.",
      "No time passed."}},
    {plot_time,
     {"time-spent", "Where the time went", "The mean request's response time, part by part.",
      "No requests were timed."}},
    {plot_prefetch,
     {"prefetch", "Prefetch used and wasted", "Wasted data left the cache without being read.",
      "No prefetched data was used or evicted."}},
};

bool charts_draw(const struct runs *runs, struct charts *charts, struct error *error)
{
    struct runs shown = {.items = runs->items, .count = MIN(runs->count, CHARTED_RUNS)};
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof kinds / sizeof *kinds; i++) {
        struct plot plot = {0};
        kinds[i].plot(&plot, &shown);
        ok = charts_add(charts, kinds[i].words, &plot, error);
        plot_free(&plot);
    }
    return ok;
}

bool charts_add(struct charts *charts, struct chart_words words, const struct plot *plot,
                struct error *error)
{
    char *svg = NULL;
    if (!plot_is_empty(plot) && !(svg = plot_svg(plot, error)))
        return false;
    charts->items = must_resize(charts->items, charts->count + 1, sizeof *charts->items);
    charts->items[charts->count++] =
        (struct chart){must_copy(words.name), must_copy(words.title), must_copy(words.caption),
                       must_copy(words.if_empty), svg};
    return true;
}

void charts_free(struct charts *charts)
{
    for (struct chart *chart = charts->items; chart < charts->items + charts->count; chart++) {
        free(chart->name);
        free(chart->title);
        free(chart->caption);
        free(chart->if_empty);
        free(chart->svg);
    }
    free(charts->items);
}
