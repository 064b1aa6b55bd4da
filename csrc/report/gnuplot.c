/* Writes the gnuplot script for a chart: its page, its axes and its data. */
#include "report/gnuplot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/memory.h"

#define WIDTH_PX     560
#define GRAPH_PX     300 /* high, with its axes */
#define AXIS_PX      70
#define LINE_PX      18
#define CHARACTER_PX 7
#define SAMPLE_PX    56  /* what a legend's entry needs beside its name */
#define BAR_SHARE    0.8 /* of the distance between two groups of bars */

static const char style[] = "set encoding utf8\n"
                            "set border 3 linecolor '#888888'\n"
                            "set tics nomirror out scale 0.5,0 textcolor '#444444'\n"
                            "set style line 99 linecolor '#e4e4e4'\n"
                            "set style fill solid noborder\n";

static bool has_bars(const struct plot *plot)
{
    return plot->kind == PLOT_BARS || plot->kind == PLOT_STACKS;
}

struct legend {
    size_t columns, lines;
};

static struct legend legend_of(const struct plot *plot)
{
    size_t entries = 0, longest = 0;
    for (size_t i = 0; i < plot->series_count; i++) {
        entries += plot->series[i].count && *plot->series[i].name;
        longest = MAX(longest, strlen(plot->series[i].name));
    }
    size_t columns = MAX(1, WIDTH_PX / (longest * CHARACTER_PX + SAMPLE_PX));
    return (struct legend){columns, (entries + columns - 1) / columns};
}

/* The legend has a band of its own under the graph: gnuplot's own guess at its size is rough. */
static void write_page(const struct plot *plot, FILE *out)
{
    struct legend legend = legend_of(plot);
    size_t row_px = plot->kind == PLOT_BARS ? 12 * plot->series_count + 12 : 30;
    size_t graph_px = has_bars(plot) ? AXIS_PX + row_px * plot->row_count : GRAPH_PX;
    size_t legend_px = legend.lines * LINE_PX + 4;
    size_t height_px = graph_px + legend_px + (plot->title ? 2 * LINE_PX : 0);
    double legend_share = (double)legend_px / height_px;
    fprintf(out,
            "set terminal svg size %d,%zu font 'Helvetica,12' noenhanced rounded "
            "background 'white'\n%s"
            "set origin 0,%f\nset size 1,%f\n"
            "set key at screen 0.5,%f center top Left reverse samplen 1.5 maxrows %zu\n",
            WIDTH_PX, height_px, style, legend_share, 1 - legend_share, legend_share,
            MAX(1, legend.lines));
    if (plot->title) {
        fputs("set title font ',14' ", out);
        text_write_gnuplot(plot->title, out);
        fputc('\n', out);
    }
}

static void write_axis(const struct plot_axis *axis, char name, bool from_zero, FILE *out)
{
    fprintf(out, "set format %c '%%.8g'\nset %clabel ", name, name);
    text_write_gnuplot(axis->label ? axis->label : "", out);
    fputc('\n', out);
    if (axis->log)
        fprintf(out, "set logscale %c\n", name);
    if (axis->max > axis->min)
        fprintf(out, "set %crange [%.9g:%.9g]\n", name, axis->min, axis->max);
    else if (from_zero && !axis->log)
        fprintf(out, "set %crange [*<0:1e-3<*]\n", name);
}

/* gnuplot takes a tic's label as a format. */
static void write_tic_label(const char *label, FILE *out)
{
    char *doubled = must_allocate(2 * strlen(label) + 1, 1), *end = doubled;
    for (; *label; label++) {
        *end++ = *label;
        if (*label == '%')
            *end++ = '%';
    }
    text_write_gnuplot(doubled, out);
    free(doubled);
}

static void write_rows(const struct plot *plot, FILE *out)
{
    fprintf(out, "set yrange [%f:-0.5]\nset ytics scale 0 (", plot->row_count - 0.5);
    for (size_t i = 0; i < plot->row_count; i++) {
        write_tic_label(plot->rows[i], out);
        fprintf(out, " %zu%s", i, i + 1 < plot->row_count ? "," : "");
    }
    fputs(")\n", out);
}

/* Across the page, from an arbitrary origin. */
static double tic_px(const struct plot_axis *axis, double x)
{
    double share = axis->log ? log(x) / log(axis->max / axis->min) : x / (axis->max - axis->min);
    return share * (WIDTH_PX - 2 * AXIS_PX);
}

/* A tic whose label would run into the one before is left out. */
static void write_tics(const struct plot *plot, FILE *out)
{
    double free_from_px = -INFINITY;
    fputs("set xtics (", out);
    for (const struct plot_tic *tic = plot->tics; tic < plot->tics + plot->tic_count; tic++) {
        double half_px = (double)(strlen(tic->label) + 1) * CHARACTER_PX / 2;
        if (tic > plot->tics && !(tic_px(&plot->x, tic->x) - half_px >= free_from_px))
            continue;
        free_from_px = tic_px(&plot->x, tic->x) + half_px;
        fputs(tic > plot->tics ? ", " : "", out);
        write_tic_label(tic->label, out);
        fprintf(out, " %.9g", tic->x);
    }
    fputs(")\nset rmargin 5\n", out);
}

static void write_axes(const struct plot *plot, FILE *out)
{
    fprintf(out, "set grid %ctics back linestyle 99\n", has_bars(plot) ? 'x' : 'y');
    if (has_bars(plot)) {
        write_axis(&plot->y, 'x', true, out);
        write_rows(plot, out);
        return;
    }
    write_axis(&plot->x, 'x', false, out);
    if (plot->tic_count)
        write_tics(plot, out);
    write_axis(&plot->y, 'y', true, out);
}

static double stacked_before(const struct plot *plot, size_t number, double row)
{
    double length = 0;
    for (size_t i = 0; i < number; i++)
        for (size_t j = 0; j < plot->series[i].count; j++)
            length += plot->series[i].points[j].x == row ? plot->series[i].points[j].y : 0;
    return length;
}

/* A box is its centre and its half sizes. */
static void write_bar(const struct plot *plot, size_t number, struct plot_point point, FILE *out)
{
    bool stacked = plot->kind == PLOT_STACKS;
    double thickness = stacked ? BAR_SHARE : BAR_SHARE / plot->series_count;
    double across = point.x - BAR_SHARE / 2 + thickness * ((stacked ? 0 : number) + 0.5);
    double along = point.y / 2 + (stacked ? stacked_before(plot, number, point.x) : 0);
    fprintf(out, "%.9g %.9g %.9g %.9g\n", along, across, fabs(point.y) / 2, thickness / 2);
}

static void write_look(const struct plot *plot, const struct plot_series *series, FILE *out)
{
    static const char *const styles[] = {
        [PLOT_LINE] = "lines linewidth 2",
        [PLOT_DASHES] = "lines linewidth 1.5",
        [PLOT_POINTS] = "points pointtype 7 pointsize 0.7",
        [PLOT_LINE_AND_POINTS] = "linespoints linewidth 2 pointtype 7 pointsize 0.55",
    };
    enum plot_style look = series->count == 1 ? PLOT_POINTS : series->style;
    fprintf(out, "'-' with %s linecolor '%s'",
            plot->kind == PLOT_CURVES ? styles[look] : "boxxyerror", plot_colour(series->colour));
    if (plot->kind == PLOT_CURVES && look != PLOT_POINTS)
        fprintf(out, " dashtype %u", 1 + (look == PLOT_DASHES) + series->colour / PLOT_COLOURS);
    fputs(" title ", out);
    text_write_gnuplot(series->name, out);
}

static void write_series(const struct plot *plot, FILE *out)
{
    const char *separator = "plot ";
    for (size_t i = 0; i < plot->series_count; i++) {
        if (plot->series[i].count) {
            fputs(separator, out);
            write_look(plot, &plot->series[i], out);
            separator = ", ";
        }
    }
    fputc('\n', out);
    for (size_t i = 0; i < plot->series_count; i++) {
        const struct plot_series *series = &plot->series[i];
        for (size_t j = 0; j < series->count; j++) {
            if (plot->kind == PLOT_CURVES)
                fprintf(out, "%.9g %.9g\n", series->points[j].x, series->points[j].y);
            else
                write_bar(plot, i, series->points[j], out);
        }
        if (series->count)
            fputs("e\n", out);
    }
}

char *gnuplot_script(const struct plot *plot)
{
    char *script;
    size_t length;
    FILE *out = open_memstream(&script, &length);
    write_page(plot, out);
    write_axes(plot, out);
    write_series(plot, out);
    fclose(out);
    return script;
}
