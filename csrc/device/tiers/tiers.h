/* A cluster with three tiers of cache: L1 on the fronts, L2 and L3 on the nodes that own the data.
 */
#ifndef PLATTER_DEVICE_TIERS_TIERS_H
#define PLATTER_DEVICE_TIERS_TIERS_H

#include "device/device.h"

/* NULL on an error. */
struct device *tiers_open(const struct settings *settings, const struct device_options *options,
                          struct error *error);

#endif
