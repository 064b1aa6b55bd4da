/* A chart, drawn as SVG by gnuplot. Its texts may be anyone's: they stay text. */
#ifndef PLATTER_REPORT_PLOT_H
#define PLATTER_REPORT_PLOT_H

#include <stddef.h>

#include "base/error.h"

#define PLOT_COLOURS 8 /* then they repeat, with dashes */

enum plot_kind {
    PLOT_CURVES, /* y against x */
    PLOT_BARS,   /* horizontal bars of length y, side by side in the row numbered x */
    PLOT_STACKS, /* the same, end to end */
};

/* Of a curve. */
enum plot_style { PLOT_LINE, PLOT_DASHES, PLOT_POINTS, PLOT_LINE_AND_POINTS };

struct plot_point {
    double x, y;
};

struct plot_series {
    char *name;
    enum plot_style style;
    unsigned colour; /* a number in the palette; at first, the series' own number */
    struct plot_point *points;
    size_t count;
};

struct plot_tic {
    double x;
    char *label;
};

struct plot_axis {
    const char *label;
    bool log;
    double min, max; /* unless max > min, it fits the data, and a linear y axis starts at 0 */
};

/* Set the first members, and leave the rest zero. */
struct plot {
    enum plot_kind kind;
    const char *title; /* may be NULL, as may the labels */
    struct plot_axis x, y;

    struct plot_series *series;
    size_t series_count;
    char **rows;
    size_t row_count;
    struct plot_tic *tics;
    size_t tic_count;
};

/* The pointer holds until the next series is added. One named "" is left out of the legend. */
struct plot_series *plot_add_series(struct plot *plot, const char *name);

/* Adds to the newest series. A point that is not finite is left out. */
void plot_add_point(struct plot *plot, double x, double y);

/* Names the next row of bars, from the top and from 0. */
void plot_add_row(struct plot *plot, const char *name);

/* Marks the x axis of curves only where this says, from left to right. Set its min and max too. */
void plot_add_tic(struct plot *plot, double x, const char *label);

bool plot_is_empty(const struct plot *plot);

/* One <svg> element, to be freed; or NULL. */
char *plot_svg(const struct plot *plot, struct error *error);
bool plot_write(const struct plot *plot, const char *path, struct error *error);

/* "#rrggbb". */
const char *plot_colour(unsigned number);

void plot_free(struct plot *plot);

#endif
