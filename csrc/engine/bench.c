/* An engine over a clocked core: plays the host, the mover and the firmware's bus at its pins. */
#include <stdlib.h>

#include "engine/completions.h"
#include "engine/cores.h"
#include "model/shortcuts.h"
#include "sim/memory.h"

#define QUEUE_PLACES 64
#define PROBE_IDS    8 /* more than can be under way */

/* Far more than the longest wait: a few walks down a chain of every page. */
#define PATIENCE_CYCLES (64u * GEOMETRY_MAX_PAGES)

struct bench {
    struct engine engine;
    struct clocked core;
    struct model *model; /* the core, if it has shortcuts */
    const char *wave_path;
    struct core_inputs in;
    struct core_outputs out;
    uint32_t call_cycles;

    struct {
        uint64_t beat;
        uint32_t delay_cycles;
    } transfers[QUEUE_PLACES];
    uint32_t transfers_in, transfers_out;

    struct completions completions;
};

static void give_up(struct bench *bench)
{
    if (!bench->engine.fault.check_failed)
        error_check_failed(&bench->engine.fault, "the core did not answer in %u cycles",
                           PATIENCE_CYCLES);
    bench->engine.broken = true;
}

static void keep_transfer(struct bench *bench, uint32_t delay_cycles)
{
    uint32_t place = bench->transfers_in++ % QUEUE_PLACES;
    bench->transfers[place].beat = bench->out.transfer;
    bench->transfers[place].delay_cycles = delay_cycles;
}

static inline void tick(struct bench *bench)
{
    if (bench->out.transfer_valid)
        keep_transfer(bench, bench->call_cycles);
    if (bench->out.completion_valid)
        completions_put(&bench->completions, bench->out.completion);

    bench->core.ops->tick(bench->core.core, &bench->in, &bench->out);
    if (++bench->call_cycles == PATIENCE_CYCLES || bench->engine.fault.check_failed)
        give_up(bench);
}

static inline bool run_until(struct bench *bench, const bool *output)
{
    while (!*output && !bench->engine.broken)
        tick(bench);
    return !bench->engine.broken;
}

/* Holds `valid` high until the cycle in which `ready` is too. */
static inline bool shake_hands(struct bench *bench, bool *valid, const bool *ready)
{
    bench->call_cycles = 0;
    *valid = true;
    if (run_until(bench, ready))
        tick(bench);
    *valid = false;
    return !bench->engine.broken;
}

static bool has_shortcuts(const struct bench *bench)
{
    return bench->model && model_is_at_rest(bench->model);
}

/* What runs the clock is kept out of line, so that the calls which need none save no registers. */
__attribute__((noinline)) static uint32_t read_clocked(struct bench *bench, uint32_t offset)
{
    bench->in.read_address = offset;
    return shake_hands(bench, &bench->in.ar_valid, &bench->out.ar_ready) ? bench->out.read_data : 0;
}

__attribute__((noinline)) static void write_clocked(struct bench *bench, uint32_t offset,
                                                    uint32_t value)
{
    bench->in.write_address = offset;
    bench->in.write_data = value;
    bench->in.w_valid = true;
    shake_hands(bench, &bench->in.aw_valid, &bench->out.aw_ready);
    bench->in.w_valid = false;
}

__attribute__((noinline)) static bool settle_clocked(struct bench *bench)
{
    bench->call_cycles = 0;
    return run_until(bench, &bench->out.idle) && bench->out.irq;
}

static uint32_t read_register(void *context, uint32_t offset)
{
    struct bench *bench = context;
    return has_shortcuts(bench) ? model_read(bench->model, offset, &bench->out)
                                : read_clocked(bench, offset);
}

static void write_register(void *context, uint32_t offset, uint32_t value)
{
    struct bench *bench = context;
    if (!has_shortcuts(bench))
        write_clocked(bench, offset, value);
    else if (model_write(bench->model, offset, value, &bench->out))
        keep_transfer(bench, MODEL_TRANSFER_CYCLES);
}

static bool settle(struct engine *engine)
{
    struct bench *bench = (struct bench *)engine;
    return bench->out.idle ? bench->out.irq && !engine->broken : settle_clocked(bench);
}

static bool submit(struct engine *engine, const struct command *command)
{
    struct bench *bench = (struct bench *)engine;
    settle(engine);
    if (!bench->out.command_ready)
        return false;
    bench->in.command = command_to_beat(command);
    if (has_shortcuts(bench) && model_hand_over(bench->model, bench->in.command, &bench->out))
        return true;
    return shake_hands(bench, &bench->in.command_valid, &bench->out.command_ready) &&
           run_until(bench, &bench->out.idle);
}

static void retire(struct engine *engine, bool bus_error)
{
    struct bench *bench = (struct bench *)engine;
    settle(engine);
    if (has_shortcuts(bench) && bench->out.done_ready) {
        if (model_retire(bench->model, bus_error, &bench->out))
            completions_put(&bench->completions, bench->out.completion);
        return;
    }
    bench->in.done_error = bus_error;
    shake_hands(bench, &bench->in.done_valid, &bench->out.done_ready);
    run_until(bench, &bench->out.idle);
}

static bool next_transfer(struct engine *engine, struct transfer *transfer, uint32_t *delay_cycles)
{
    struct bench *bench = (struct bench *)engine;
    if (bench->transfers_out == bench->transfers_in)
        return false;
    uint32_t place = bench->transfers_out++ % QUEUE_PLACES;
    *transfer = transfer_from_beat(bench->transfers[place].beat);
    *delay_cycles = bench->transfers[place].delay_cycles;
    return true;
}

static bool next_completion(struct engine *engine, struct completion *completion)
{
    return completions_take(&((struct bench *)engine)->completions, completion);
}

static void probe(struct engine *engine, const uint64_t *lbas, size_t count,
                  struct probe_result *results)
{
    struct bench *bench = (struct bench *)engine;
    size_t index_of_id[PROBE_IDS] = {0}, sent = 0;
    unsigned busy_ids = 0;

    settle(engine);
    bench->call_cycles = 0;
    while ((sent < count || busy_ids) && !engine->broken) {
        if (bench->out.found_valid) {
            uint64_t found = bench->out.found;
            unsigned id = (found >> PROBE_ID_SHIFT) % PROBE_IDS;
            if (results)
                results[index_of_id[id]] =
                    (struct probe_result){found >> FOUND_HIT_SHIFT,
                                          (uint16_t)(found >> FOUND_PAGE_SHIFT), (uint32_t)found};
            busy_ids &= ~(1u << id);
            bench->call_cycles = 0;
        }
        bench->in.probe_valid = sent < count && bench->out.probe_ready;
        if (bench->in.probe_valid) {
            uint64_t id = __builtin_ctz(~busy_ids) % PROBE_IDS;
            bench->in.probe = (lbas[sent] & LBA_MASK) | id << PROBE_ID_SHIFT;
            index_of_id[id] = sent++;
            busy_ids |= 1u << id;
        }
        tick(bench);
    }
    bench->in.probe_valid = false;
}

static void record(struct engine *engine, bool on)
{
    struct bench *bench = (struct bench *)engine;
    if (bench->wave_path)
        bench->core.ops->record(bench->core.core, bench->wave_path, on);
}

static void close_bench(struct engine *engine)
{
    struct bench *bench = (struct bench *)engine;
    if (bench->core.ops)
        bench->core.ops->close(bench->core.core);
    free(bench);
}

struct engine *bench_new(const struct engine_options *options)
{
    static const struct engine_ops ops = {
        .submit = submit,
        .next_transfer = next_transfer,
        .retire = retire,
        .next_completion = next_completion,
        .settle = settle,
        .probe = probe,
        .record = record,
        .close = close_bench,
    };
    struct bench *bench = must_allocate(1, sizeof *bench);
    bench->engine.ops = &ops;
    bench->engine.port = (struct core_port){read_register, write_register, bench};
    bench->engine.geometry = options->geometry;
    bench->wave_path = options->wave_path;
    return &bench->engine;
}

void bench_start(struct engine *engine, struct clocked core)
{
    struct bench *bench = (struct bench *)engine;
    bench->core = core;
    bench->model = clocked_as_model(core);
    bench->in = (struct core_inputs){
        .reset = true,
        .write_strobe = 0xf,
        .b_ready = true,
        .r_ready = true,
        .transfer_ready = true,
        .completion_ready = true,
    };
    tick(bench);
    bench->in.reset = false;
    settle(engine);
    record(engine, false);
}
