/* A cluster with three tiers of cache: L1 on the fronts, L2 and L3 on the nodes that own the data.
 */
#ifndef PLATTER_ARRAY_TIERS_H
#define PLATTER_ARRAY_TIERS_H

#include "sim/device.h"

/* NULL on an error. */
struct device *tiers_open(const struct settings *settings, const struct simulator_options *options,
                          struct error *error);

#endif
