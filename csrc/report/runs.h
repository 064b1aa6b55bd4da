/* The results that a report compares. */
#ifndef PLATTER_REPORT_RUNS_H
#define PLATTER_REPORT_RUNS_H

#include <cjson/cJSON.h>

#include "base/error.h"

#define MAX_RUNS 1000

struct run {
    char *label;
    char *path;
    cJSON *result;
    cJSON *figures; /* the result, flattened */
};

struct runs {
    struct run *items;
    size_t count;
};

/*
 * Adds a file that `run --json` wrote, or the finished points of the sweep whose CSV this is.
 * Unless the sweep is `alone` in the report, its points' labels start with its name.
 */
bool runs_add(struct runs *runs, const char *path, bool alone, struct error *error);

/* Runs that have the same label get their paths instead. */
void runs_distinguish(struct runs *runs);

void runs_free(struct runs *runs);

/* By its dotted name; NaN if the run has no such number. */
double run_figure(const struct run *run, const char *name);

#endif
