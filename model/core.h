/*
 * The reference for rtl/core: the same outputs in every cycle, and the same table bits.
 *
 * It has no pipeline. Each operation is carried out whole, and its answer is held back until the
 * cycle that docs/design/core.md gives.
 */
#ifndef PLATTER_MODEL_CORE_H
#define PLATTER_MODEL_CORE_H

#include <stddef.h>

#include "model/pins.h"
#include "model/table.h"

struct model;

/* A core lives in `model_bytes` of the caller's memory. Its first tick must be a reset. */
size_t model_bytes(const struct geometry *geometry);
struct model *model_init(void *memory, const struct geometry *geometry);

/* Makes it the model of platter_core, rather than of platter_cache. */
void model_leave_out_sequencer(struct model *model);

/* One clock edge: takes this cycle's inputs, and gives the next cycle's outputs. */
void model_tick(struct model *model, const struct core_inputs *in, struct core_outputs *out);

const struct model_table *model_tables(const struct model *model);
bool model_is_planning(const struct model *model);

#endif
