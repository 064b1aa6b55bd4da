/* The charts of a report. */
#ifndef PLATTER_REPORT_CHARTS_H
#define PLATTER_REPORT_CHARTS_H

#include "report/plot.h"
#include "report/runs.h"

#define CHARTS       6
#define CHARTED_RUNS 16 /* more could not be told apart */

struct chart {
    const char *name; /* of its file */
    const char *title, *caption;
    const char *if_empty;
    char *svg; /* NULL if no run has anything for it */
};

/* Free them even after an error. */
bool charts_draw(const struct runs *runs, struct chart charts[CHARTS], struct error *error);
void charts_free(struct chart charts[CHARTS]);

#endif
