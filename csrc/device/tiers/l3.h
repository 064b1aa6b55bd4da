/* A node's L3: a log of the blocks that L2 evicts, and the rules for what gets into it. */
#ifndef PLATTER_DEVICE_TIERS_L3_H
#define PLATTER_DEVICE_TIERS_L3_H

#include "base/result.h"
#include "device/tiers/tiers_config.h"
#include "lib/index.h"

/* How a block was last used in L2. */
enum l3_use { L3_USE_DATA, L3_USE_METADATA, L3_USE_BYPASS };

struct l3_counters {
    uint64_t hits;
    uint64_t admitted_metadata, admitted_data, readmitted;
    uint64_t refused_runs, refused_prefetched, bypassed;
    uint64_t invalidated;
};

struct l3;

struct l3 *l3_new(const struct l3_config *config, uint32_t block_sectors, uint32_t l2_pages);
void l3_free(struct l3 *l3);

/* Both return the block's slot in the log, or NO_INDEX. l3_hit also records a hit. */
uint32_t l3_find(const struct l3 *l3, uint64_t block);
uint32_t l3_hit(struct l3 *l3, uint64_t block);

/* Drops the blocks from `first` to `last`, inclusive. */
void l3_invalidate(struct l3 *l3, uint64_t first, uint64_t last);

/* Records a request to L2 for the block, which is in `page`. Prefetched blocks are not recorded. */
void l3_note_use(struct l3 *l3, uint64_t block, uint32_t page, enum l3_use use);

/*
 * Offers L3 a block that L2 is evicting; `whole` says that all its sectors are valid. If L3 admits
 * the block, returns its slot and sets `page` to the L2 page to copy from. Otherwise NO_INDEX.
 */
uint32_t l3_offer(struct l3 *l3, uint64_t block, bool whole, uint32_t *page);

const struct l3_counters *l3_counters(const struct l3 *l3);

#endif
