/* The charts of what `platter latency` measured. */
#ifndef PLATTER_REPORT_LATENCY_CHARTS_H
#define PLATTER_REPORT_LATENCY_CHARTS_H

#include "report/charts.h"

bool latency_charts_draw(const struct runs *runs, struct charts *charts, struct error *error);

#endif
