/*
 * One cache in simulated time: a core, its firmware and a host link, over a medium. A drive has
 * one, and so has an array; tiers have several.
 */
#ifndef PLATTER_DEVICE_CONTROLLER_H
#define PLATTER_DEVICE_CONTROLLER_H

#include "device/device.h"
#include "firmware/firmware.h"

struct drive;

/* All but `done` may be NULL. */
struct controller_hooks {
    /* It may submit, to this controller or another. */
    void (*done)(void *context, struct request *request);

    /* Narrows a descriptor, which starts at `*lba`, to the sectors that cross the link. */
    void (*trim)(void *context, const struct request *request, struct transfer *transfer,
                 uint64_t *lba);

    /* Just before a descriptor with sectors is retired. False is a bus error. */
    bool (*move)(void *context, struct request *request, const struct transfer *transfer,
                 uint64_t lba);

    void (*evicted)(void *context, uint64_t lba, uint32_t valid); /* as in firmware_hooks */
    void *context;
};

struct controller_world {
    struct medium medium;
    struct drive *overheads; /* the drive whose bus overheads apply, or NULL */
    struct controller_hooks hooks;
};

struct controller;

struct controller *controller_open(const struct settings *settings,
                                   const struct device_options *options,
                                   const struct controller_world *world, struct error *error);
void controller_close(struct controller *controller);

/* When the firmware's latest register access ended. It is kept only if the device has a `next_ns`.
 */
uint64_t controller_bus_ns(const struct controller *controller);

/* These two only take note, so they may be called from any hook or medium. */
void controller_submit(struct controller *controller, struct request *request);
void controller_wake(struct controller *controller); /* the medium has news for the firmware */

/* When controller_run is next due. That may be in the past, which means at once. */
uint64_t controller_next_ns(const struct controller *controller);

/* Does what is due, and returns controller_next_ns. */
uint64_t controller_run(struct controller *controller, uint64_t now_ns);

/* A cache's use of its space, as the firmware's latest whole pass left it. */
struct cache_level {
    struct cache_usage usage;
    uint64_t since_ns;
};

/* What a simulator watches in a cache. It stays current. */
struct cache_view {
    const bool *broken;
    const struct error *fault;
    const struct cache_level *level;
};

struct cache_view controller_view(const struct controller *controller);
struct engine *controller_engine(const struct controller *controller);
struct firmware *controller_firmware(const struct controller *controller);
const struct timeline *controller_timeline(const struct controller *controller);

/* The request whose command has this id. */
const struct request *controller_request(const struct controller *controller, uint8_t id);

/* Adds the firmware's counters and the use of space, summed over the controllers. */
void controllers_report(struct controller *const *controllers, unsigned count, cJSON *result);
void firmware_statistics_report(const struct firmware_statistics *statistics,
                                uint64_t duplicated_sectors, cJSON *result);

/* Adds what the firmware says of a command that was handed over. */
void request_add_report(struct request *request, const struct command_report *report);

#endif
