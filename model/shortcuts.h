/*
 * Whole transactions with no clock, for speed. Each goes from rest to rest, and leaves the core as
 * the clock would have, with a partner that is always ready. `out` is kept as model_tick keeps it.
 */
#ifndef PLATTER_MODEL_SHORTCUTS_H
#define PLATTER_MODEL_SHORTCUTS_H

#include "model/core.h"
#include "model/news.h"

/* The others need this: the core is idle, and nothing is waiting for room in the event queue. */
bool model_is_at_rest(const struct model *model);

uint32_t model_read(struct model *model, uint8_t offset, struct core_outputs *out);
void model_write(struct model *model, uint8_t offset, uint32_t value, struct model_news *news,
                 struct core_outputs *out);

/* Each of these needs its stream to be ready too. */
void model_submit(struct model *model, const struct command *command, struct model_news *news,
                  struct core_outputs *out);
void model_retire(struct model *model, bool bus_error, struct model_news *news,
                  struct core_outputs *out);
void model_moved(struct model *model, bool failed, struct model_news *news,
                 struct core_outputs *out);

#endif
