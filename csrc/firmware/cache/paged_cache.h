/* The paged organization: one copy of each sector, in whichever page holds its tag. */
#ifndef PLATTER_FIRMWARE_CACHE_PAGED_CACHE_H
#define PLATTER_FIRMWARE_CACHE_PAGED_CACHE_H

#include "firmware/cache/cache.h"
#include "firmware/core.h"

extern const struct cache_ops paged_ops;

/* The hardware has used a page. */
void paged_note_event(struct firmware *firmware, const struct event *event, struct data_use use);

#endif
