/* From a sweep's traces and --vary lists to its axes, checked before anything runs. */
#ifndef PLATTER_CLI_SWEEP_AXES_H
#define PLATTER_CLI_SWEEP_AXES_H

#include "cli/cli.h"
#include "sweep/plan.h"

bool sweep_add_axes(const struct cli *cli, struct plan *plan, struct error *error);

/* One --vary, NAME=A,B,..., which is cut up in place. */
bool sweep_add_axis(struct plan *plan, char *assignment, struct error *error);

/* Sets what one of an axis's values says of the settings. Any other option is only checked. */
bool sweep_apply_value(struct settings *settings, const char *name, const char *value,
                       struct error *error);

#endif
