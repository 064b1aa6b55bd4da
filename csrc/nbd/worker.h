/*
 * Runs a block device on one thread for clients on many, and ties its clock to the wall's.
 *
 * While no request is outstanding, simulated time follows the wall clock, so the firmware
 * prefetches and destages in the gaps as in a real drive. While one is, simulated time jumps from
 * event to event, unless the worker is `realtime`.
 */
#ifndef PLATTER_NBD_WORKER_H
#define PLATTER_NBD_WORKER_H

#include <pthread.h>
#include <stdatomic.h>

#include "interface/request_line.h"
#include "nbd/block_device.h"

struct worker {
    struct block_device *device;
    bool realtime;
    uint64_t offset_ns; /* wall time minus simulated time, modulo 2^64 */

    sem_t wake;
    atomic_bool stopping;
    pthread_mutex_t lock; /* of `arrivals` */
    struct request_line arrivals;
};

void worker_init(struct worker *worker, struct block_device *device, bool realtime);

/* Returns once it is stopped and nothing is outstanding, or false if an engine breaks. */
bool worker_run(struct worker *worker, struct error *error);

/* Refuses new requests, and lets the outstanding ones finish. Safe in a signal handler. */
void worker_stop(struct worker *worker);

/* From any other thread: waits until the request is done. Returns 0 or an errno. */
int worker_serve(struct worker *worker, const struct request *request, void *data);

#endif
