/* Draws, for each axis of a sweep, its main figures: as curves over numbers, or as bars for names.
 */
#include "report/sweep_charts.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/memory.h"
#include "base/units.h"

#define MAX_BARS     64
#define LOG_X_SPREAD 8 /* an axis is logarithmic once its values span this ratio */
#define LOG_Y_SPREAD 100

static const struct figure {
    const char *key, *name, *title, *label;
    double scale, max;
} figures[] = {
    {"response_ms.mean", "mean", "Mean response time", "Mean response time (ms)", 1, 0},
    {"response_ms.p99", "p99", "99th percentile", "99th percentile of response time (ms)", 1, 0},
    {"read_hit_ratio", "hit-ratio", "Read hits", "Reads that hit (%)", 100, 100},
    {"hit_cycles.mean", "hit-cycles", "Hit latency", "Mean hit latency (clock cycles)", 1, 0},
};

/* Distinct texts, in the order in which they first came. They belong to the runs. */
struct names {
    const char *items[MAX_RUNS];
    size_t count;
};

static size_t index_of(struct names *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i], name) == 0)
            return i;
    if (names->count < MAX_RUNS)
        names->items[names->count++] = name;
    return names->count - 1;
}

struct place {
    const struct run *run;
    size_t value, series; /* indexes into the axis's lists */
    double x;
};

/* The runs as one axis sees them. A series is the runs that agree on every other axis. */
struct axis {
    const char *name;
    struct names values, series;
    struct place places[MAX_RUNS];
    size_t count;
    bool numeric;
};

static void place_runs(struct axis *axis, const struct runs *runs)
{
    for (const struct run *run = runs->items; run < runs->items + runs->count; run++) {
        const struct coordinate *coordinate = run_coordinate(run, axis->name);
        if (!coordinate)
            continue;
        size_t value = index_of(&axis->values, coordinate->value);
        axis->places[axis->count++] =
            (struct place){run, value, index_of(&axis->series, coordinate->others), (double)value};
    }
}

/* Gives each place its value as x, if every value is a quantity of this type. */
static bool measure(struct axis *axis, enum value_type type)
{
    uint64_t numbers[MAX_RUNS];
    struct error ignored;
    for (size_t i = 0; i < axis->values.count; i++)
        if (!units_parse(type, axis->values.items[i], &numbers[i], &ignored))
            return false;
    for (size_t i = 0; i < axis->count; i++)
        axis->places[i].x = (double)numbers[axis->places[i].value];
    return true;
}

static int compare_places(const void *first, const void *second)
{
    const struct place *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->run > b->run) - (a->run < b->run);
}

static void sort_if_numeric(struct axis *axis)
{
    bool may_be = strcmp(axis->name, "trace") != 0 && strcmp(axis->name, "device") != 0;
    for (enum value_type type = VALUE_COUNT; may_be && type <= VALUE_THOUSANDTHS; type++)
        axis->numeric = axis->numeric || measure(axis, type);
    qsort(axis->places, axis->count, sizeof *axis->places, compare_places);
}

static size_t shown_values(const struct axis *axis)
{
    return axis->numeric ? axis->values.count : MIN(axis->values.count, MAX_BARS);
}

static size_t shown_series(const struct axis *axis)
{
    size_t most = axis->numeric ? CHARTED_RUNS : MIN(PLOT_COLOURS, MAX_BARS / shown_values(axis));
    return MIN(axis->series.count, most);
}

static bool is_shown(const struct axis *axis, const struct place *place)
{
    return place->value < shown_values(axis) && place->series < shown_series(axis);
}

static void lay_out_curves(struct plot *plot, const struct axis *axis, const struct figure *figure)
{
    double least = INFINITY, most = 0;
    for (const struct place *place = axis->places; place < axis->places + axis->count; place++) {
        plot_add_tic(plot, place->x, axis->values.items[place->value]);
        double y = is_shown(axis, place) ? run_figure(place->run, figure->key) : NAN;
        least = fmin(least, y);
        most = fmax(most, y);
    }
    double first = axis->places[0].x, last = axis->places[axis->count - 1].x;
    plot->x =
        (struct plot_axis){axis->name, first > 0 && last >= LOG_X_SPREAD * first, first, last};
    plot->y.log = !figure->max && least > 0 && most >= LOG_Y_SPREAD * least;
}

static void lay_out_bars(struct plot *plot, const struct axis *axis)
{
    plot->kind = PLOT_BARS;
    for (size_t i = 0; i < shown_values(axis); i++)
        plot_add_row(plot, axis->values.items[i]);
}

static void plot_figure(struct plot *plot, const struct axis *axis, const struct figure *figure)
{
    plot->y = (struct plot_axis){.label = figure->label, .max = figure->max};
    if (axis->numeric)
        lay_out_curves(plot, axis, figure);
    else
        lay_out_bars(plot, axis);
    for (size_t series = 0; series < shown_series(axis); series++) {
        plot_add_series(plot, axis->series.items[series])->style = PLOT_LINE_AND_POINTS;
        for (const struct place *place = axis->places; place < axis->places + axis->count; place++)
            if (place->series == series && is_shown(axis, place))
                plot_add_point(plot, place->x, figure->scale * run_figure(place->run, figure->key));
    }
}

static char *caption_of(const struct axis *axis)
{
    size_t shown = 0;
    for (size_t i = 0; i < axis->count; i++)
        shown += is_shown(axis, &axis->places[i]);
    if (shown < axis->count)
        return text_format("Only %zu of the sweep's %zu points fit here.", shown, axis->count);
    return must_copy(axis->series.count > 1 ? "Each colour holds the other settings fixed."
                                            : "The other settings are held fixed.");
}

/* An axis's name comes from a file, so it may hold a slash or anything else. */
static char *file_name_of(const struct axis *axis, const struct figure *figure)
{
    char *name = text_format("%s-by-%.100s", figure->name, axis->name);
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("._", *at))
            *at = '-';
    return name;
}

static bool draw_axis(const struct axis *axis, struct charts *charts, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof figures / sizeof *figures; i++) {
        struct plot plot = {0};
        plot_figure(&plot, axis, &figures[i]);
        char *name = file_name_of(axis, &figures[i]), *caption = caption_of(axis);
        char *title = text_format("%s by %s", figures[i].title, axis->name);
        if (!plot_is_empty(&plot))
            ok = charts_add(charts, (struct chart_words){name, title, caption, ""}, &plot, error);
        free(name);
        free(caption);
        free(title);
        plot_free(&plot);
    }
    return ok;
}

/* Traces are compared by colour, and get charts of their own only if nothing else was varied. */
static void gather_axis_names(const struct runs *runs, struct names *names)
{
    for (const struct run *run = runs->items; run < runs->items + runs->count; run++)
        for (size_t i = 0; i < run->coordinate_count; i++)
            if (run->coordinate_count == 1 || strcmp(run->coordinates[i].axis, "trace") != 0)
                index_of(names, run->coordinates[i].axis);
}

bool sweep_charts_draw(const struct runs *runs, struct charts *charts, struct error *error)
{
    struct names names = {0};
    gather_axis_names(runs, &names);
    bool ok = true;
    for (size_t i = 0; ok && i < names.count; i++) {
        struct axis *axis = must_allocate(1, sizeof *axis);
        axis->name = names.items[i];
        place_runs(axis, runs);
        sort_if_numeric(axis);
        ok = axis->values.count < 2 || draw_axis(axis, charts, error);
        free(axis);
    }
    return ok;
}
