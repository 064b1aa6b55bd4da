/* The real firmware image on the Verilated system: starting it, and reading its memory. */
#ifndef PLATTER_ENGINE_SOC_SOC_H
#define PLATTER_ENGINE_SOC_SOC_H

#include "base/error.h"
#include "base/result.h"
#include "board/mailbox.h"
#include "engine/soc/system.h"
#include "firmware/firmware.h"
#include "interface/geometry.h"

struct soc_options {
    struct geometry geometry;
    struct mailbox_orders orders;
    uint64_t link_bytes_per_s;
    bool skip_idle, profile;
};

/*
 * Returns a system at cycle 0, or NULL. Its mailbox then says MAILBOX_RUNNING or MAILBOX_NO_ROOM.
 */
struct soc_system *soc_open(const struct soc_options *options, struct error *error);
void soc_close(struct soc_system *system);

/* These point into the processor's memory, so they stay current. */
const struct mailbox *soc_mailbox(const struct soc_system *system);
const struct firmware_statistics *soc_statistics(const struct soc_system *system);
const struct command_report *soc_command_report(const struct soc_system *system, uint8_t id);

/* False if the CPU has trapped. */
bool soc_is_sound(const struct soc_system *system, struct error *error);

/* Runs on until the firmware has time to count them. No command may be outstanding. */
uint32_t soc_duplicated_sectors(struct soc_system *system);

/* Adds the processor's cycles, with the meter's and the profile's if they are on. */
void soc_report(const struct soc_system *system, cJSON *detail);

#endif
