/*
 * A storage device in simulated time: a drive, an array or a set of tiers, as the settings say.
 * Time is in nanoseconds from 0, and moves only inside simulator_advance and simulator_serve.
 */
#ifndef PLATTER_SIM_SIMULATOR_H
#define PLATTER_SIM_SIMULATOR_H

#include "device/device.h"

struct simulator;

/* The settings have been through settings_finish, and outlive the simulator. NULL on an error. */
struct simulator *simulator_open(const struct settings *settings,
                                 const struct device_options *options, struct error *error);
void simulator_close(struct simulator *simulator);

/* An array has LUNs. Anything else has none, and takes requests for LUN 0. */
uint32_t simulator_luns(const struct simulator *simulator);
uint64_t simulator_capacity_sectors(const struct simulator *simulator, uint32_t lun);
uint64_t simulator_now_ns(const struct simulator *simulator);

/* Issues a request now, which may be after its `arrival_ns`. With no tag free, it waits in line. */
void simulator_submit(struct simulator *simulator, struct request *request);

/* When something next happens, or NEVER_NS. */
uint64_t simulator_next_ns(const struct simulator *simulator);

/* Runs all that happens up to and including `to_ns`. NEVER_NS runs until nothing is left to happen.
 * It fails if an engine breaks. */
bool simulator_advance(struct simulator *simulator, uint64_t to_ns, struct error *error);

/* Runs up to the next thing that happens. Call it with a request outstanding. */
bool simulator_step(struct simulator *simulator, struct error *error);

/* Advances to the request's `arrival_ns` if that is still ahead, and then until it is done. */
bool simulator_serve(struct simulator *simulator, struct request *request, struct error *error);

const struct device *simulator_device(const struct simulator *simulator);

/* Adds the statistics of all that has been done, as `platter run` prints them. */
void simulator_report(struct simulator *simulator, cJSON *result);

#endif
