/* A drive whose controller is the Verilated system, running the real firmware image. */
#ifndef PLATTER_DEVICE_SOC_DRIVE_H
#define PLATTER_DEVICE_SOC_DRIVE_H

#include "device/device.h"
#include "firmware/firmware.h"

/* Its `caches` is NULL: see soc_drive_view. NULL on an error. */
struct device *soc_drive_open(const struct settings *settings, const struct device_options *options,
                              struct error *error);

/* What a simulator watches in a cache. It stays current. */
struct cache_view {
    const bool *broken;
    const struct error *fault;
    const struct cache_usage *usage;
};

struct cache_view soc_drive_view(const struct device *device);

#endif
