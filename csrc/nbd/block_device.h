/* A simulated drive with real bytes: an image behind it, and the mover in front. */
#ifndef PLATTER_NBD_BLOCK_DEVICE_H
#define PLATTER_NBD_BLOCK_DEVICE_H

#include <semaphore.h>

#include "nbd/image.h"
#include "sim/simulator.h"

/* `done` is posted once `error` is set. Whoever waits for it may then free all this. */
struct block_request {
    struct request request; /* its context is this block_request */
    uint8_t *data;
    int error; /* 0 or an errno */
    sem_t done;
};

struct block_device_options {
    const char *image_path;
    const char *record_path; /* a trace to write, or NULL */
    struct engine_options engine;
    struct settings *settings; /* finished */
    void (*warn)(const char *format, ...);
};

/* Only one thread uses it at a time. That thread also advances the simulator. */
struct block_device {
    struct block_device_options options;
    struct simulator *simulator;
    struct image image;
    int image_error; /* its latest failure since a flush last worked */
    uint64_t image_errors;
    uint8_t *cache;
    struct mover *mover;
    uint8_t *staging;
    uint32_t staging_sectors;
    FILE *record;
    uint32_t outstanding, max_outstanding;
};

struct block_device *block_device_open(const struct block_device_options *options,
                                       struct error *error);

/* It does not flush. False if the record could not be written. */
bool block_device_close(struct block_device *device, struct error *error);

void block_device_submit(struct block_device *device, struct block_request *request);

/* Submits a flush and runs until it is done. */
bool block_device_flush(struct block_device *device, struct error *error);

cJSON *block_device_report(struct block_device *device);

#endif
