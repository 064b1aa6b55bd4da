/* Finds a device's profile by reading from it, one request at a time. */
#ifndef PLATTER_PREDICTOR_MONITOR_H
#define PLATTER_PREDICTOR_MONITOR_H

#include "base/error.h"
#include "predictor/profile.h"

#define MONITOR_LEAST_SECTORS   (UINT64_C(64) << 11) /* 64 MiB */
#define MONITOR_LONGEST_SECTORS (UINT64_C(16) << 11) /* the longest read, and the widest window */

struct monitor_device {
    /* Stays idle for `pause_ns`, then reads. Addresses and sizes are multiples of 4 KiB. */
    bool (*read)(void *context, uint64_t pause_ns, uint64_t lba, uint32_t sectors,
                 uint64_t *response_ns, struct error *error);
    void *context;
    uint64_t capacity_sectors; /* at least MONITOR_LEAST_SECTORS */
};

struct monitor_options {
    uint64_t pause_ns;           /* after a slow response, for the prefetch to finish */
    uint64_t most_cache_sectors; /* the largest set to re-read */
};

bool monitor_run(const struct monitor_device *device, const struct monitor_options *options,
                 struct profile *profile, struct error *error);

#endif
