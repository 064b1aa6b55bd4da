/* The ways to get a clocked core, and the engine that drives one. */
#ifndef PLATTER_ENGINE_CORES_H
#define PLATTER_ENGINE_CORES_H

#include "engine/clocked.h"
#include "engine/engine.h"

/* The path of the waveform that a lockstep pair leaves, in the current folder. */
#define LOCKSTEP_WAVE "platter-check.fst"

struct clocked clocked_model(const struct geometry *geometry);

/* NULL unless the core is the model alone. */
struct model *clocked_as_model(struct clocked clocked);

/* Loads the RTL built for this geometry, building it first if nobody has. */
bool clocked_rtl(struct clocked *clocked, const struct geometry *geometry, bool waves, int seed,
                 struct error *error);

/*
 * Runs `rtl` against `model`, and shows the model's outputs. At the first difference it fills in
 * `fault`. `witness`, if it has ops, is a second RTL core that runs some cycles behind, so that the
 * waveform can start before the difference. The pair closes all three.
 */
struct clocked clocked_lockstep(struct clocked rtl, struct clocked model, struct clocked witness,
                                const struct geometry *geometry, struct error *fault);

/* Compares the whole of both tables, if the pair is idle. */
void lockstep_compare_tables(struct clocked pair);

/* An engine with no core yet, so that a lockstep pair can be given its `fault`. */
struct engine *pin_driver_new(const struct engine_options *options);
void pin_driver_start(struct engine *engine, struct clocked core);

#endif
