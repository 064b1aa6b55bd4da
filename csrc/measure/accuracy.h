/* How near the simulator comes to a measured trace. */
#ifndef PLATTER_MEASURE_ACCURACY_H
#define PLATTER_MEASURE_ACCURACY_H

#include "measure/measured.h"
#include "sim/simulator.h"

/* Fills in each request's `simulated_ns`. `name` is the trace's, for messages. */
bool accuracy_replay(struct simulator *simulator, struct measured *measured, const char *name,
                     struct error *error);

/* Adds the three measures, and both means. */
void accuracy_report(const struct measured *measured, cJSON *result);

/* Both cumulative distributions, as SVG. */
bool accuracy_plot(const struct measured *measured, const char *title, const char *path,
                   struct error *error);

#endif
