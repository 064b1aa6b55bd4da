/* A chart as a gnuplot script. */
#ifndef PLATTER_REPORT_GNUPLOT_H
#define PLATTER_REPORT_GNUPLOT_H

#include "report/plot.h"

/* A script, to be freed, that prints the chart as SVG. */
char *gnuplot_script(const struct plot *plot);

#endif
