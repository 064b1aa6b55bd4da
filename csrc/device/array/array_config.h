/* The array.* settings, and the layout of disks and LUNs that follows from them. */
#ifndef PLATTER_DEVICE_ARRAY_ARRAY_CONFIG_H
#define PLATTER_DEVICE_ARRAY_ARRAY_CONFIG_H

#include "device/stripe.h"
#include "settings/settings.h"

#define ARRAY_MAX_DISKS 64
#define ARRAY_MAX_LUNS  256

/* The processor's time for each step of a command. */
struct array_costs {
    uint64_t index_step_ns, pending_block_ns;
    uint64_t cut_read_ns, cut_write_ns;
    uint64_t block_read_ns, block_write_ns;
    uint64_t retire_ns;
};

struct lun {
    uint64_t first_lba; /* in the volume, at the start of a row of stripe units */
    uint64_t sectors;
    uint32_t block_sectors;
};

struct array_config {
    uint32_t disks; /* disk n + disks / 2 mirrors disk n */
    struct stripe stripe;
    uint64_t volume_sectors;
    uint64_t channel_bytes_per_s;
    uint64_t failure_ns[ARRAY_MAX_DISKS]; /* NEVER_NS for a disk that never fails */
    struct array_costs costs;
    uint32_t lun_count;
    struct lun luns[ARRAY_MAX_LUNS];
};

extern const struct setting_table array_settings;

bool array_is_wanted(const struct settings *settings);

/*
 * Fills the config from settings that ask for an array. Reads the members' drive files, to learn
 * their sizes.
 */
bool array_from_settings(const struct settings *settings, struct array_config *config,
                         struct error *error);

/* Applies an array's own defaults beneath the user's settings, and checks the result. */
bool array_lay_settings(struct settings *settings, struct error *error);

/* A copy of the settings that describes one member's drive. NULL on an error. */
struct settings *array_member_settings(const struct settings *settings, unsigned disk,
                                       struct error *error);

/* The LUN's blocks that these sectors touch. */
static inline uint64_t lun_blocks_touched(const struct lun *lun, uint64_t lba, uint64_t sectors)
{
    return sectors ? (lba + sectors - 1) / lun->block_sectors - lba / lun->block_sectors + 1 : 0;
}

#endif
