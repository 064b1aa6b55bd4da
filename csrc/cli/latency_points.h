/* `platter latency --vary`: one measurement for each combination of values. */
#ifndef PLATTER_CLI_LATENCY_POINTS_H
#define PLATTER_CLI_LATENCY_POINTS_H

#include "cli/cli.h"

/* Measures under the settings and the engine of `cli`. NULL on an error. */
typedef cJSON *latency_measurement(const struct cli *cli, struct error *error);

/* The result has a row for each point, and the points' own results under detail.points. */
cJSON *latency_points(const struct cli *cli, latency_measurement *measure, struct error *error);

#endif
