#include "engine/engine.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "engine/board.h"
#include "engine/cores.h"

const char *const engine_names[] = {"rtl", "model", "check", "board", "soc", NULL};

/* Verilator would carry on without the file, or abort. */
static bool can_write_wave(const struct engine_options *options, struct error *error)
{
    if (options->kind != ENGINE_RTL && options->kind != ENGINE_CHECK)
        return error_set(error, "only the RTL has a waveform; use --engine rtl or check");
    FILE *file = fopen(options->wave_path, "a");
    if (!file)
        return error_set(error, "%s: cannot write the waveform: %s", options->wave_path,
                         strerror(errno));
    fclose(file);
    return true;
}

static bool open_core(const struct engine_options *options, struct clocked *core,
                      struct error *fault, struct error *error)
{
    const struct geometry *geometry = &options->geometry;
    if (options->kind == ENGINE_MODEL) {
        *core = clocked_model(geometry);
        return true;
    }
    if (options->kind == ENGINE_RTL)
        return clocked_rtl(core, geometry, options->wave_path != NULL, 0, error);

    struct clocked rtl, witness;
    if (!clocked_rtl(&rtl, geometry, true, 0, error))
        return false;
    if (!clocked_rtl(&witness, geometry, true, 0, error)) {
        rtl.ops->close(rtl.core);
        return false;
    }
    *core = clocked_lockstep(rtl, clocked_model(geometry), witness, geometry, fault);
    return true;
}

struct engine *engine_open(const struct engine_options *options, struct error *error)
{
    if (options->kind == ENGINE_SOC) {
        error_set(error,
                  "--engine soc is a whole drive, and this needs the core alone; use --engine rtl");
        return NULL;
    }
    if (options->wave_path && !can_write_wave(options, error))
        return NULL;
    if (options->kind == ENGINE_BOARD)
        return board_open(options, error);

    struct engine *engine = pin_driver_new(options);
    struct clocked core;
    if (!open_core(options, &core, &engine->fault, error)) {
        engine->ops->close(engine);
        return NULL;
    }
    pin_driver_start(engine, core);
    return engine;
}
