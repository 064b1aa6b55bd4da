/* A drive whose controller is the Verilated system, running the real firmware image. */
#ifndef PLATTER_DEVICE_SOC_DRIVE_H
#define PLATTER_DEVICE_SOC_DRIVE_H

#include "device/controller.h"

/* Its `caches` is NULL: see soc_drive_view. NULL on an error. */
struct device *soc_drive_open(const struct settings *settings, const struct device_options *options,
                              struct error *error);

struct cache_view soc_drive_view(const struct device *device);

#endif
