/* The tiers.* settings, and the settings of each L1 and L2 that follow from them. */
#ifndef PLATTER_DEVICE_TIERS_TIERS_CONFIG_H
#define PLATTER_DEVICE_TIERS_TIERS_CONFIG_H

#include "device/stripe.h"
#include "settings/settings.h"

#define TIERS_MAX_NODES   16
#define TIERS_MAX_WORKERS 256

enum tier { TIER_L1, TIER_L2, TIER_L3, TIER_DISK, TIERS };

struct l3_config {
    bool enabled;
    uint64_t bytes;
    uint32_t run_sectors;
    uint8_t readmit_percent;
};

struct workers_config {
    uint32_t count;
    bool affinity;
    uint32_t window_sectors;
    uint64_t latency_limit_ns;
};

struct tiers_config {
    struct stripe stripe; /* over the nodes */
    uint32_t block_sectors;
    uint32_t fronts;
    bool accelerator;
    uint32_t l1_pages;
    uint64_t hit_ns[TIER_DISK];
    struct l3_config l3;
    struct workers_config workers;

    const char *file_hints, *background_files;
    bool name_prefetch;
    uint32_t name_prefetch_sectors, metadata_prefetch_sectors;
};

extern const struct setting_table tiers_settings;

bool tiers_are_wanted(const struct settings *settings);
bool tiers_from_settings(const struct settings *settings, struct tiers_config *config,
                         struct error *error);

/* Makes plain LRU the default for L2, beneath the user's settings, and checks the result. */
bool tiers_lay_settings(struct settings *settings, struct error *error);

/* A copy of the settings for the controller of an L1 or an L2. NULL on an error. */
struct settings *tier_settings(const struct settings *settings, const struct tiers_config *config,
                               enum tier tier, struct error *error);

/*
 * The device's hooks number the caches and the drives. Caches: the nodes', then the fronts'.
 * Drives: the nodes' disks, then their SSDs, then the network, which holds a block on its way from
 * L2 to L1.
 */
static inline unsigned tiers_ssd_number(const struct tiers_config *config, unsigned node)
{
    return config->stripe.members + node;
}

static inline unsigned tiers_network_number(const struct tiers_config *config)
{
    return 2 * config->stripe.members;
}

#endif
