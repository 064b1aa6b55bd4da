/* A report as one HTML page that needs no other file, no script and no network. */
#ifndef PLATTER_REPORT_PAGE_H
#define PLATTER_REPORT_PAGE_H

#include "report/charts.h"

/* The page, to be freed. */
char *page_html(const char *title, const struct runs *runs, const struct charts *charts);

#endif
