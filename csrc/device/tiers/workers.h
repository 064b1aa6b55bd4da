/*
 * Chooses which of the fronts' workers gets a request: by load, or by the file that each last read.
 */
#ifndef PLATTER_DEVICE_TIERS_WORKERS_H
#define PLATTER_DEVICE_TIERS_WORKERS_H

#include "device/tiers/tiers_config.h"
#include "interface/request_line.h"

struct worker {
    struct request_line line; /* the worker is serving the first request in it */
    uint32_t load;            /* the length of that line */
    uint32_t file;            /* the file of the worker's last read */
    uint64_t lba;
};

struct workers {
    const struct workers_config *config;
    struct worker all[TIERS_MAX_WORKERS];
    uint32_t next; /* the worker that wins the next tie */
    uint64_t affinity_kept, affinity_spilled;
};

/* Puts the request in a worker's line, and returns that worker's number. */
unsigned workers_assign(struct workers *workers, uint64_t now_ns, struct request *request);

/* Removes the request that the worker has finished. Returns its next request, or NULL. */
struct request *workers_release(struct workers *workers, unsigned number);

#endif
