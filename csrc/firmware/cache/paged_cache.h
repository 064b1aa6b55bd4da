/*
 * The paged organization: one copy of each sector, in whichever page holds its tag. Here the
 * firmware does the work for each page, as it must with no sequencer.
 */
#ifndef PLATTER_FIRMWARE_CACHE_PAGED_CACHE_H
#define PLATTER_FIRMWARE_CACHE_PAGED_CACHE_H

#include "firmware/cache/cache.h"

extern const struct cache_ops paged_ops;

/* The operations that sequenced_cache.c builds on. */
enum cache_result paged_receive(struct firmware *firmware, struct task *task);
struct survey paged_survey(struct firmware *firmware, uint64_t lba, uint64_t end);
uint64_t paged_first_missing(struct firmware *firmware, uint64_t lba, uint64_t end);
bool paged_holds(struct firmware *firmware, uint64_t lba);
uint32_t paged_prefetch_room(struct firmware *firmware, uint32_t sectors);
enum cache_result paged_drop(struct firmware *firmware, uint64_t lba, uint64_t end);
void paged_release(struct firmware *firmware, uint32_t page, bool written);
void paged_redirty(struct firmware *firmware, uint32_t page);
bool paged_create(struct firmware *firmware, struct arena *arena);

#endif
