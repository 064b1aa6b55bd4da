/* RAID 1+0 as a medium: the volume is striped over pairs of mirrored disks. */
#ifndef PLATTER_DEVICE_ARRAY_RAID_H
#define PLATTER_DEVICE_ARRAY_RAID_H

#include "device/array/array_config.h"
#include "device/controller.h"

struct raid;

/* The config and the hooks must outlive the RAID. NULL on an error. */
struct raid *raid_open(const struct settings *settings, const struct array_config *config,
                       const struct device_hooks *hooks, struct error *error);
void raid_close(struct raid *raid);

struct medium raid_medium(const struct raid *raid);

uint64_t raid_next_ns(const struct raid *raid);

/* Runs the disks up to `now_ns`, and wakes the controller so that it sees their progress. */
void raid_run(struct raid *raid, uint64_t now_ns, struct controller *controller);

void raid_report(const struct raid *raid, cJSON *array);

#endif
