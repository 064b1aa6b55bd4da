/* The charts of a report. */
#ifndef PLATTER_REPORT_CHARTS_H
#define PLATTER_REPORT_CHARTS_H

#include "report/plot.h"
#include "report/runs.h"

#define CHARTED_RUNS 16 /* more could not be told apart */

struct chart {
    char *name; /* of its file */
    char *title, *caption;
    char *if_empty;
    char *svg; /* NULL if no run has anything for it */
};

struct charts {
    struct chart *items;
    size_t count;
};

/* Adds the charts that compare runs. */
bool charts_draw(const struct runs *runs, struct charts *charts, struct error *error);

struct chart_words {
    const char *name, *title, *caption, *if_empty;
};

/* Draws one more, and copies its words. */
bool charts_add(struct charts *charts, struct chart_words words, const struct plot *plot,
                struct error *error);

/* Due even after an error. */
void charts_free(struct charts *charts);

#endif
