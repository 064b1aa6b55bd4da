/* An engine over a clocked core. Each call puts one input on its timeline, and lets it come to
 * rest. */
#include <stdlib.h>

#include "base/memory.h"
#include "engine/completions.h"
#include "engine/cores.h"
#include "engine/timeline_parts.h"
#include "interface/registers.h"

#define PROBE_IDS 8 /* more than can be under way */

struct pin_driver {
    struct engine engine;
    struct timeline timeline;
    const char *wave_path;
    uint64_t call_cycle; /* when the latest call began */
    bool bus_error;      /* of the descriptor that is being retired */

    /* What the core has sent, until the caller takes it. */
    struct {
        struct transfer transfer;
        uint32_t delay_cycles;
    } transfers[TIMELINE_PLACES];
    uint32_t transfers_in, transfers_out;
    struct completions completions;
    struct medium_transfer medium;
    bool has_medium;
};

static uint64_t keep_descriptor(void *context, struct transfer transfer, uint64_t cycle)
{
    struct pin_driver *driver = context;
    uint32_t place = driver->transfers_in++ % TIMELINE_PLACES;
    driver->transfers[place].transfer = transfer;
    driver->transfers[place].delay_cycles = (uint32_t)(cycle - driver->call_cycle);
    return NEVER_CYCLE;
}

static bool was_moved(void *context)
{
    return !((struct pin_driver *)context)->bus_error;
}

static void keep_completion(void *context, const struct completion *completion, uint64_t cycle)
{
    (void)cycle;
    completions_put(&((struct pin_driver *)context)->completions, completion_to_beat(completion));
}

static enum medium_answer keep_medium(void *context, const struct medium_transfer *transfer)
{
    struct pin_driver *driver = context;
    driver->medium = *transfer;
    driver->has_medium = true;
    return MEDIUM_SILENT;
}

static bool settle(struct engine *engine)
{
    return timeline_settle(engine->timeline);
}

static struct timeline *begin_call(struct engine *engine)
{
    settle(engine);
    ((struct pin_driver *)engine)->call_cycle = engine->timeline->cycle;
    timeline_end_quiet(engine->timeline);
    return engine->timeline;
}

static uint32_t read_register(void *context, uint32_t offset)
{
    struct pin_driver *driver = context;
    uint32_t value = timeline_read(&driver->timeline, 0, offset);
    driver->call_cycle = driver->timeline.cycle;
    return value;
}

static void write_register(void *context, uint32_t offset, uint32_t value)
{
    struct pin_driver *driver = context;
    timeline_write(&driver->timeline, 0, offset, value);
    driver->call_cycle = driver->timeline.cycle;

    /* What this sets going would otherwise race with the next access. */
    uint32_t code = FIELD_GET(OP_CODE, value);
    if (offset == REG_RESUME ||
        (offset == REG_OP && (code == OP_FILL_RUN || code == OP_DESTAGE_RUN)))
        settle(&driver->engine);
}

static bool submit(struct engine *engine, const struct command *command)
{
    struct timeline *timeline = begin_call(engine);
    if (!timeline->out.command_ready)
        return false;
    timeline_offer(timeline, command, timeline->cycle);
    settle(engine);
    return !engine->broken;
}

static void retire(struct engine *engine, bool bus_error)
{
    struct timeline *timeline = begin_call(engine);
    ((struct pin_driver *)engine)->bus_error = bus_error;
    timeline->done_cycle = timeline->cycle;
    settle(engine);
}

static void moved(struct engine *engine, bool failed)
{
    begin_call(engine)->medium.answer = failed ? MEDIUM_FAILED : MEDIUM_MOVED;
    settle(engine);
}

static bool next_transfer(struct engine *engine, struct transfer *transfer, uint32_t *delay_cycles)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    if (driver->transfers_out == driver->transfers_in)
        return false;
    uint32_t place = driver->transfers_out++ % TIMELINE_PLACES;
    *transfer = driver->transfers[place].transfer;
    *delay_cycles = driver->transfers[place].delay_cycles;
    return true;
}

static bool next_completion(struct engine *engine, struct completion *completion)
{
    return completions_take(&((struct pin_driver *)engine)->completions, completion);
}

static bool next_medium_transfer(struct engine *engine, struct medium_transfer *transfer)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    if (!driver->has_medium)
        return false;
    *transfer = driver->medium;
    driver->has_medium = false;
    return true;
}

static void probe(struct engine *engine, const uint64_t *lbas, size_t count,
                  struct probe_result *results)
{
    struct timeline *timeline = begin_call(engine);
    size_t index_of_id[PROBE_IDS] = {0}, sent = 0;
    unsigned busy_ids = 0;

    timeline_tick(timeline);
    while ((sent < count || busy_ids) && !engine->broken) {
        if (timeline->out.found_valid) {
            uint64_t found = timeline->out.found;
            unsigned id = (found >> PROBE_ID_SHIFT) % PROBE_IDS;
            if (results)
                results[index_of_id[id]] =
                    (struct probe_result){found >> FOUND_HIT_SHIFT,
                                          (uint16_t)(found >> FOUND_PAGE_SHIFT), (uint32_t)found};
            busy_ids &= ~(1u << id);
            timeline->busy_cycles = 0;
        }
        timeline->in.probe_valid = sent < count && timeline->out.probe_ready;
        if (timeline->in.probe_valid) {
            uint64_t id = __builtin_ctz(~busy_ids) % PROBE_IDS;
            timeline->in.probe = (lbas[sent] & LBA_MASK) | id << PROBE_ID_SHIFT;
            index_of_id[id] = sent++;
            busy_ids |= 1u << id;
        }
        timeline_tick(timeline);
    }
    timeline->in.probe_valid = false;
}

static void record(struct engine *engine, bool on)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    if (driver->wave_path)
        driver->timeline.core.ops->record(driver->timeline.core.core, driver->wave_path, on);
}

static void close_driver(struct engine *engine)
{
    struct clocked core = engine->timeline->core;
    if (core.ops)
        core.ops->close(core.core);
    free(engine);
}

struct engine *pin_driver_new(const struct engine_options *options)
{
    static const struct engine_ops ops = {
        .submit = submit,
        .next_transfer = next_transfer,
        .retire = retire,
        .next_completion = next_completion,
        .next_medium_transfer = next_medium_transfer,
        .moved = moved,
        .settle = settle,
        .probe = probe,
        .record = record,
        .close = close_driver,
    };
    struct pin_driver *driver = must_allocate(1, sizeof *driver);
    driver->engine.ops = &ops;
    driver->engine.port = (struct core_port){read_register, write_register, .context = driver};
    driver->engine.geometry = options->geometry;
    driver->engine.timeline = &driver->timeline;
    driver->wave_path = options->wave_path;
    struct timeline_partner partner = {keep_descriptor, was_moved, keep_completion, keep_medium,
                                       .context = driver};
    timeline_init(&driver->timeline, &driver->engine, &partner);
    return &driver->engine;
}

void pin_driver_start(struct engine *engine, struct clocked core)
{
    timeline_start(engine->timeline, core);
    record(engine, false);
}
