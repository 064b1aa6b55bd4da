/* Draws a curve for each result from one of its tables, and stacks the parts of a hit. */
#include "report/latency_charts.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/escape.h"

#define NO_TABLES "The results lack this table; measure without --brief, and not on a board."

static const struct curve {
    const char *table, *x, *y;
    bool in_time; /* so that clocks can be compared */
    struct plot_axis x_axis, y_axis;
    struct chart_words words;
} curves[] = {
    {"by_offered_load",
     "offered_per_s",
     "first_byte_mean",
     true,
     {.label = "Hits offered each second", .log = true},
     {.label = "Mean time to the first byte (us)", .log = true},
     {"latency-offered", "First byte against offered load",
      "Poisson arrivals, from a tenth of saturation to beyond it.", NO_TABLES}},
    {"by_offered_load",
     "offered_per_s",
     "completion_p99",
     true,
     {.label = "Hits offered each second", .log = true},
     {.label = "99th percentile of completion (us)", .log = true},
     {"latency-tail", "The slowest hits against offered load",
      "The queue tags bound the wait at saturation.", NO_TABLES}},
    {"back_to_back",
     "commands",
     "completion_max",
     false,
     {.label = "Commands offered together"},
     {.label = "Cycles until the last completes"},
     {"latency-back-to-back", "Commands back to back", "All are offered in one cycle.", NO_TABLES}},
    {"by_depth",
     "depth",
     "hit_cycles",
     false,
     {.label = "The page's place in its chain"},
     {.label = "Cycles to the descriptor"},
     {"latency-depth", "Latency against chain depth", "One hit on an idle core.", NO_TABLES}},
    {"by_load",
     "pages",
     "hit_mean",
     false,
     {.label = "Pages resident"},
     {.label = "Mean cycles to the descriptor"},
     {"latency-load", "Latency against the table's load", "The tags are random.", NO_TABLES}},
};

static double number_in(const cJSON *row, const char *key)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(row, key));
}

static const cJSON *first_row(const struct run *run, const char *table)
{
    const cJSON *rows = cJSON_GetObjectItem(run->result, table);
    return cJSON_IsArray(rows) ? rows->child : NULL;
}

static void plot_curves(struct plot *plot, const struct runs *runs, const struct curve *curve)
{
    for (const struct run *run = runs->items; run < runs->items + runs->count; run++) {
        double scale = curve->in_time ? 1e6 / run_figure(run, "clock_hz") : 1;
        plot_add_series(plot, runs->count > 1 ? run->label : "")->style = PLOT_LINE_AND_POINTS;
        for (const cJSON *row = first_row(run, curve->table); row; row = row->next)
            plot_add_point(plot, number_in(row, curve->x), scale * number_in(row, curve->y));
    }
}

static void add_rows(struct plot *plot, const struct runs *runs)
{
    for (const struct run *run = runs->items; run < runs->items + runs->count; run++) {
        for (const cJSON *row = first_row(run, "parts_beside"); row; row = row->next) {
            const char *running = cJSON_GetStringValue(cJSON_GetObjectItem(row, "running"));
            char *name = text_format("%s%sbeside %s", runs->count > 1 ? run->label : "",
                                     runs->count > 1 ? ", " : "", running ? running : "");
            plot_add_row(plot, name);
            free(name);
        }
    }
}

static void plot_parts(struct plot *plot, const struct runs *runs)
{
    static const char *const parts[][2] = {
        {"dispatch", "Dispatch"},   {"firmware", "Firmware"}, {"walk", "Walk"}, {"queue", "Queue"},
        {"transfers", "Transfers"}, {"memory", "Memory"},     {"data", "Data"}};
    add_rows(plot, runs);
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        unsigned number = 0;
        plot_add_series(plot, parts[part][1]);
        for (const struct run *run = runs->items; run < runs->items + runs->count; run++)
            for (const cJSON *row = first_row(run, "parts_beside"); row; row = row->next, number++)
                if (number_in(row, parts[part][0]) > 0)
                    plot_add_point(plot, number, number_in(row, parts[part][0]));
    }
}

bool latency_charts_draw(const struct runs *runs, struct charts *charts, struct error *error)
{
    static const struct chart_words words = {
        "latency-beside", "Where a hit's cycles go",
        "At a quarter of saturation, alone and beside a fill or a destage that never pauses.",
        NO_TABLES};
    struct runs shown = {.items = runs->items, .count = MIN(runs->count, CHARTED_RUNS)};
    struct plot stacks = {.kind = PLOT_STACKS, .y.label = "Mean cycles, from offered to completed"};
    plot_parts(&stacks, &shown);
    bool ok = charts_add(charts, words, &stacks, error);
    plot_free(&stacks);
    for (size_t i = 0; ok && i < sizeof curves / sizeof *curves; i++) {
        struct plot plot = {.x = curves[i].x_axis, .y = curves[i].y_axis};
        plot_curves(&plot, &shown, &curves[i]);
        ok = charts_add(charts, curves[i].words, &plot, error);
        plot_free(&plot);
    }
    return ok;
}
