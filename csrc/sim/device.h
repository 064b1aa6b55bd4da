/* What the simulator runs: controllers and drives, put together in one of three ways. */
#ifndef PLATTER_SIM_DEVICE_H
#define PLATTER_SIM_DEVICE_H

#include "sim/controller.h"

struct device;

struct device_ops {
    /* Only takes note: `run` follows, at the same time. */
    void (*submit)(struct device *device, struct request *request);

    /* Does what is due, and returns when to run again. A time in the past means at once. */
    uint64_t (*run)(struct device *device, uint64_t now_ns);

    void (*report)(struct device *device, cJSON *result);
    void (*close)(struct device *device); /* also one that was only partly opened */
};

struct device {
    const struct device_ops *ops;
    struct simulator *simulator;
    struct simulator_hooks hooks;

    struct controller **caches; /* the first has the waveform */
    unsigned cache_count;
    unsigned write_caches; /* so many, from the first, can hold dirty data */
    uint32_t luns;
    const uint64_t *capacity_sectors; /* of each LUN, or of the one address space */
};

/* For a device to call when a request is done. */
void simulator_finish(struct simulator *simulator, struct request *request);

/* If a request lies outside the device, finishes it as invalid and returns true. */
bool device_refuses(struct device *device, struct request *request, uint64_t now_ns);

/* One controller on one drive. NULL on an error. */
struct device *single_drive_open(const struct settings *settings,
                                 const struct simulator_options *options, struct error *error);

#endif
