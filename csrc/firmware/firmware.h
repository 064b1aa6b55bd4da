/*
 * The controller's firmware: allocation, prefetch, queueing and destage, between a core and a
 * medium. It is freestanding, keeps all its state in the caller's memory, and never blocks.
 */
#ifndef PLATTER_FIRMWARE_FIRMWARE_H
#define PLATTER_FIRMWARE_FIRMWARE_H

#include <stddef.h>

#include "firmware/activity.h"
#include "firmware/config.h"
#include "firmware/counters.h"
#include "firmware/meter.h"
#include "firmware/policy/policy.h"
#include "firmware/read/prefetch_policy.h"
#include "interface/command.h"
#include "interface/medium.h"
#include "interface/port.h"

/* Each may be NULL, and none may call into this firmware. */
struct firmware_hooks {
    const struct meter_routine *meter; /* for measuring the costs */
    /* For a processor that runs in real time: the time now, on the clock of firmware_poll. */
    uint64_t (*now_ns)(void *context);
    /* A page gives way to another. Bit n of `valid` is the sector `lba` + n. */
    void (*evicted)(void *context, uint64_t lba, uint32_t valid);
    void *context;
};

struct firmware_policies {
    const struct policy_type *replacement; /* for the paged organization */
    const struct prefetch_policy *prefetch;
};

/* What the firmware runs among. It is copied. */
struct firmware_world {
    struct core_port port; /* of a core fresh from reset */
    struct medium medium;
    struct firmware_policies policies;
    struct firmware_hooks hooks;
};

/* A write is a hit if it never waited for the medium. */
enum command_outcome { COMMAND_HIT, COMMAND_PARTIAL, COMMAND_MISS };

/* Of a command that was handed over. The rest of its time went on waiting, and on the link. */
struct command_report {
    uint64_t firmware_ns; /* spent while the command was not waiting for anything else */
    uint64_t seek_ns, rotation_ns, transfer_ns;
    uint8_t outcome; /* enum command_outcome */
};

struct cache_usage {
    uint32_t capacity_sectors;
    uint32_t allocated_sectors; /* in pages or segments that are in use */
    uint32_t valid_sectors;
    uint32_t dirty_sectors;
};

struct firmware_statistics {
    uint64_t counters[COUNTERS];
    uint64_t busy_ns;
    struct cache_usage usage;
};

struct firmware;

/* Memory that is enough, with any built-in policy. */
size_t firmware_arena_bytes(const struct firmware_config *config, const struct medium *medium);

/* NULL if the arena is too small, or if the core does not answer or has too few pages. */
struct firmware *firmware_create(struct arena *arena, const struct firmware_config *config,
                                 const struct firmware_world *world);

/*
 * Makes one pass, so that a simulated host and mover get their turn between any two. Returns when
 * to call again, which may be at once, or NEVER_NS. Call it also on the core's interrupt, and when
 * a medium's owner says that a job has moved. Extra calls are harmless.
 */
uint64_t firmware_poll(struct firmware *firmware, uint64_t now_ns);

/*
 * A poll moves the clock up to `now_ns`, never back, and in a simulator each operation then adds
 * its cost. Read within a call of the port or the medium, it is the time of that call.
 */
uint64_t firmware_clock_ns(const struct firmware *firmware);

/* It stands from the command's last descriptor until its id is next handed over. */
const struct command_report *firmware_report(const struct firmware *firmware, uint8_t id);

/* The pointer stays good, and what it points to stays current. */
const struct firmware_statistics *firmware_statistics(const struct firmware *firmware);

/* Valid sectors that are second copies. It searches the segment table, so keep it for results. */
uint32_t firmware_duplicated_sectors(const struct firmware *firmware);

/* From now on each operation is added to the log. Only in a simulator. */
void firmware_log_activities(struct firmware *firmware, struct activity_log *log);

/* Whether the sector is cached. It takes no time and is not a use. Call it between polls. */
bool firmware_holds(struct firmware *firmware, uint64_t lba);

#endif
