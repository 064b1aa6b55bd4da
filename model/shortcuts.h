/*
 * Whole transactions with no clock, for speed. Each goes from rest to rest, and leaves the core as
 * the clock would have, with a partner that is always ready. `out` is kept as model_tick keeps it.
 */
#ifndef PLATTER_MODEL_SHORTCUTS_H
#define PLATTER_MODEL_SHORTCUTS_H

#include "model/core.h"

/* From the write of a TRANSFER to its descriptor. */
#define MODEL_TRANSFER_CYCLES 1

/* The others need this: the core is idle, and no command waits inside it for room. */
bool model_is_at_rest(const struct model *model);

uint32_t model_read(struct model *model, uint8_t offset, struct core_outputs *out);

/* True if it issued a descriptor, which is then `out->transfer`. */
bool model_write(struct model *model, uint8_t offset, uint32_t value, struct core_outputs *out);

/* Needs `out->command_ready` too. Takes only a command that is handed over with no lookup. */
bool model_hand_over(struct model *model, struct command_beat beat, struct core_outputs *out);

/* Needs `out->done_ready` too. True if it completed a command, which is then `out->completion`. */
bool model_retire(struct model *model, bool bus_error, struct core_outputs *out);

#endif
