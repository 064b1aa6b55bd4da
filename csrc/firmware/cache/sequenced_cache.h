/*
 * The paged organization at full rate: the firmware decides once for a command or a run, and the
 * core does the work for each page.
 */
#ifndef PLATTER_FIRMWARE_CACHE_SEQUENCED_CACHE_H
#define PLATTER_FIRMWARE_CACHE_SEQUENCED_CACHE_H

#include "firmware/cache/cache.h"

extern const struct cache_ops sequenced_ops;

#endif
