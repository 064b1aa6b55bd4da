/* From a sweep's traces and --vary lists to its axes, checked before anything runs. */
#ifndef PLATTER_CLI_SWEEP_AXES_H
#define PLATTER_CLI_SWEEP_AXES_H

#include "cli/cli.h"
#include "sweep/plan.h"

bool sweep_add_axes(const struct cli *cli, struct plan *plan, struct error *error);

#endif
