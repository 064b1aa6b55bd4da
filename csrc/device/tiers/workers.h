/* The fronts' workers, and handle affinity: which of them gets a request. */
#ifndef PLATTER_DEVICE_TIERS_WORKERS_H
#define PLATTER_DEVICE_TIERS_WORKERS_H

#include "device/tiers/tiers_config.h"
#include "interface/request_line.h"

struct worker {
    struct request_line line; /* it is serving the first */
    uint32_t load;            /* the length of that line */
    uint32_t file;            /* of its last read */
    uint64_t lba;
};

struct workers {
    const struct workers_config *config;
    struct worker all[TIERS_MAX_WORKERS];
    uint32_t next; /* the first to be asked among equals */
    uint64_t affinity_kept, affinity_spilled;
};

/* Puts the request in a worker's line, and returns that worker's number. */
unsigned workers_assign(struct workers *workers, uint64_t now_ns, struct request *request);

/* The worker is done with the first in its line. Returns the next, or NULL. */
struct request *workers_release(struct workers *workers, unsigned number);

#endif
