/* Charts of a sweep's figures against the settings that it varied. */
#ifndef PLATTER_REPORT_SWEEP_CHARTS_H
#define PLATTER_REPORT_SWEEP_CHARTS_H

#include "report/charts.h"

/* Adds nothing unless some of the runs are points of a sweep. */
bool sweep_charts_draw(const struct runs *runs, struct charts *charts, struct error *error);

#endif
