/* What the simulator runs: controllers and drives, put together in one of three ways. */
#ifndef PLATTER_DEVICE_DEVICE_H
#define PLATTER_DEVICE_DEVICE_H

#include "engine/engine.h"
#include "interface/medium.h"
#include "interface/request.h"
#include "settings/settings.h"

struct drive;

/* Any of these may be NULL. */
struct device_hooks {
    /* A request is done, as of its `done_ns`. The hook may submit others. */
    void (*done)(void *context, struct request *request);

    /*
     * For real bytes: moves a descriptor's sectors, which start at `lba`, just before it is
     * retired. False is a bus error. `cache` and `drive` number the controllers and the drives;
     * a single drive has only number 0.
     */
    bool (*move)(void *context, unsigned cache, struct request *request,
                 const struct transfer *transfer, uint64_t lba);

    /* The medium's bytes, as in struct medium_ops. */
    bool (*load)(void *context, unsigned cache, unsigned drive, uint64_t lba, uint32_t sectors,
                 uint32_t cache_sector);
    bool (*store)(void *context, unsigned cache, unsigned drive, uint64_t lba, uint32_t sectors,
                  uint32_t cache_sector);
    bool (*discard)(void *context, unsigned drive, uint64_t lba, uint32_t sectors);
    bool (*sync)(void *context, unsigned drive);

    /* Stands in for engine_open, so that a caller can bring an engine of its own or wrap one. */
    struct engine *(*open_engine)(void *context, const struct engine_options *options,
                                  struct error *error);

    /* Likewise for drive_medium, for each drive in turn. */
    struct medium (*open_medium)(void *context, struct drive *drive);
    void *context;
};

/* The files that requests name, for tiers. All zeros if there are none. */
struct file_directory {
    const char *(*name)(void *context, uint32_t file);
    bool (*find)(void *context, const char *name, uint64_t *lba, uint64_t *sectors);
    void *context;
};

struct device;

struct device_options {
    struct engine_options engine; /* the geometry comes from the settings */
    uint64_t capacity_sectors;    /* to use only so much of a single drive; else 0 */
    struct device_hooks hooks;
    struct file_directory files;
    const struct device *device; /* a device sets this for its controllers */
};

struct controller;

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
    struct device_hooks hooks;

    /* Set by whoever runs the device, and called for each request that is done. */
    void (*finished)(void *owner, struct request *request);
    void *owner;
    uint64_t horizon_ns; /* likewise: before this, nothing is submitted until a request is done */

    /* When the soonest of its parts is due. NULL if it is one controller and no more. */
    uint64_t (*next_ns)(const struct device *device);

    struct controller **caches; /* the first has the waveform */
    unsigned cache_count;
    unsigned write_caches; /* so many, from the first, can hold dirty data */
    uint32_t luns;
    const uint64_t *capacity_sectors; /* of each LUN, or of the one address space */
};

static inline void device_finish(struct device *device, struct request *request)
{
    device->finished(device->owner, request);
}

/* The drive's medium, or what the hooks put in its place. */
struct medium device_medium(const struct device_hooks *hooks, struct drive *drive);

/* 0 for a LUN that the device does not have. */
uint64_t device_capacity_sectors(const struct device *device, uint32_t lun);

/* If a request lies outside the device, finishes it as invalid and returns true. */
bool device_refuses(struct device *device, struct request *request, uint64_t now_ns);

/* One controller on one drive. NULL on an error. */
struct device *single_drive_open(const struct settings *settings,
                                 const struct device_options *options, struct error *error);

#endif
