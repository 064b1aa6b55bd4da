/* Puts itself between a timeline and its core. */
#include "engine/tap.h"

static void run_cycle(struct tap *tap, const struct core_inputs *in, struct core_outputs *out)
{
    tap->runs(tap->context, tap->next_cycle++, in, &tap->out);
    tap->held = *in;
    tap->held.command_valid &= !tap->out.command_ready;
    tap->held.done_valid = tap->held.moved_valid = tap->held.probe_valid = false;
    tap->held.aw_valid = tap->held.w_valid = tap->held.ar_valid = false;
    tap->core.ops->tick(tap->core.core, in, out);
    tap->out = *out;
}

/*
 * The last cycle that ran shows the core still at work, and would stand in the waveform until the
 * next. So the first skipped cycle is run after all. It changes nothing, or it would not be
 * skipped.
 */
static void show_rest(struct tap *tap)
{
    struct core_inputs in = tap->held;
    struct core_outputs out = tap->out;
    if (tap->recording && out.idle && !(in.command_valid && out.command_ready))
        run_cycle(tap, &in, &out);
}

/* Where inputs go in one by one, several can fall in one cycle. Each then waits for the last. */
static void tick(void *context, const struct core_inputs *in, struct core_outputs *out)
{
    struct tap *tap = context;
    if (tap->timeline->cycle > tap->next_cycle) {
        show_rest(tap);
        tap->next_cycle = tap->timeline->cycle;
    }
    run_cycle(tap, in, out);
}

static void record(void *context, const char *path, bool on)
{
    const struct tap *tap = context;
    tap->core.ops->record(tap->core.core, path, on);
}

static void close_core(void *context)
{
    const struct tap *tap = context;
    tap->core.ops->close(tap->core.core);
}

static bool is_planning(void *context)
{
    const struct tap *tap = context;
    return tap->core.ops->is_planning(tap->core.core);
}

void tap_attach(struct tap *tap, struct engine *engine, const struct timeline *timeline)
{
    static const struct clocked_ops ops = {
        .tick = tick, .record = record, .close = close_core, .is_planning = is_planning};
    tap->engine = engine;
    tap->timeline = timeline;
    tap->core = engine->timeline->core;
    tap->held = engine->timeline->in;
    tap->out = engine->timeline->out;
    engine->timeline->core = (struct clocked){&ops, tap};
}

struct data_path *tap_data_path(const struct tap *tap)
{
    return tap->timeline->path;
}

void tap_record(struct tap *tap, bool on)
{
    if (!tap->engine->broken)
        show_rest(tap);
    tap->recording = on;
    tap->engine->ops->record(tap->engine, on);
}
