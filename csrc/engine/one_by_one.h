/*
 * Stands in for the timeline where an engine cannot keep one, as on a board. Each input goes in
 * alone and the core comes to rest, so nothing contends. What it did is dated afterwards.
 */
#ifndef PLATTER_ENGINE_ONE_BY_ONE_H
#define PLATTER_ENGINE_ONE_BY_ONE_H

#include "engine/timeline.h"

uint64_t one_by_one_sleep(struct timeline *timeline, uint64_t earliest, uint64_t alarm);
uint32_t one_by_one_read(struct timeline *timeline, uint64_t cycle, uint32_t offset);
void one_by_one_write(struct timeline *timeline, uint64_t cycle, uint32_t offset, uint32_t value);

#endif
