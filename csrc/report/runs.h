/* The results that a report compares. */
#ifndef PLATTER_REPORT_RUNS_H
#define PLATTER_REPORT_RUNS_H

#include <cjson/cJSON.h>

#include "base/error.h"

#define MAX_RUNS 1000

/* Where a sweep's point lies on one of the axes that have several values. */
struct coordinate {
    char *axis, *value;
    char *others; /* the point's label without this axis */
};

struct run {
    char *label;
    char *path;
    cJSON *result;
    cJSON *figures;                 /* the result, flattened */
    const cJSON *warnings;          /* an array, within the result */
    struct coordinate *coordinates; /* none unless it is a sweep's point */
    size_t coordinate_count;
};

struct runs {
    struct run *items;
    size_t count;
    bool of_latency;       /* all are what `platter latency` measured */
    size_t missing_points; /* of sweeps: those that failed, or have not run */
};

/*
 * Adds a file that `run` or `latency` wrote, or the finished points of the sweep whose CSV this is.
 * Unless the sweep is `alone` in the report, its points' labels start with its name.
 */
bool runs_add(struct runs *runs, const char *path, bool alone, struct error *error);

/* Runs that have the same label get their paths instead. */
void runs_distinguish(struct runs *runs);

size_t runs_count_warnings(const struct runs *runs);

void runs_free(struct runs *runs);

/* By its dotted name; NaN if the run has no such number. */
double run_figure(const struct run *run, const char *name);

/* NULL if the run was not swept along this axis. */
const struct coordinate *run_coordinate(const struct run *run, const char *axis);

#endif
