/* An array controller: LUNs in front of one cache, in front of RAID 1+0. */
#ifndef PLATTER_DEVICE_ARRAY_ARRAY_H
#define PLATTER_DEVICE_ARRAY_ARRAY_H

#include "device/device.h"

/* NULL on an error. */
struct device *array_open(const struct settings *settings, const struct device_options *options,
                          struct error *error);

#endif
