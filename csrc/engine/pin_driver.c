/* An engine over a clocked core: plays the host, the mover and the firmware's bus at its pins. */
#include <stdlib.h>

#include "base/memory.h"
#include "engine/cores.h"
#include "interface/registers.h"
#include "model/shortcuts.h"

#define PROBE_IDS 8 /* more than can be under way */

/* Far more than the longest wait: a few walks down a chain of every page. */
#define PATIENCE_CYCLES (64u * GEOMETRY_MAX_PAGES)

struct pin_driver {
    struct engine engine;
    struct clocked core;
    struct model *model; /* the core, if it has shortcuts */
    const char *wave_path;
    struct core_inputs in;
    struct core_outputs out;
    uint32_t call_cycles;
    struct model_news news;
};

static void give_up(struct pin_driver *driver)
{
    if (!driver->engine.fault.check_failed)
        error_check_failed(&driver->engine.fault, "the core did not answer in %u cycles",
                           PATIENCE_CYCLES);
    driver->engine.broken = true;
}

static inline void tick(struct pin_driver *driver)
{
    if (driver->out.transfer_valid)
        news_add_transfer(&driver->news, transfer_from_beat(driver->out.transfer),
                          driver->call_cycles);
    if (driver->out.completion_valid)
        news_add_completion(&driver->news, driver->out.completion);
    if (driver->out.medium_valid) {
        driver->news.medium = driver->out.medium;
        driver->news.has_medium = true;
    }

    driver->core.ops->tick(driver->core.core, &driver->in, &driver->out);
    if (++driver->call_cycles == PATIENCE_CYCLES || driver->engine.fault.check_failed)
        give_up(driver);
}

static inline bool run_until(struct pin_driver *driver, const bool *output)
{
    while (!*output && !driver->engine.broken)
        tick(driver);
    return !driver->engine.broken;
}

/* Holds `valid` high until the cycle in which `ready` is too. */
static inline bool shake_hands(struct pin_driver *driver, bool *valid, const bool *ready)
{
    driver->call_cycles = 0;
    *valid = true;
    if (run_until(driver, ready))
        tick(driver);
    *valid = false;
    return !driver->engine.broken;
}

static bool has_shortcuts(const struct pin_driver *driver)
{
    return driver->model && model_is_at_rest(driver->model);
}

/* What runs the clock is kept out of line, so that the calls which need none save no registers. */
__attribute__((noinline)) static uint32_t read_clocked(struct pin_driver *driver, uint32_t offset)
{
    driver->in.read_address = offset;
    return shake_hands(driver, &driver->in.ar_valid, &driver->out.ar_ready) ? driver->out.read_data
                                                                            : 0;
}

__attribute__((noinline)) static bool settle_clocked(struct pin_driver *driver)
{
    driver->call_cycles = 0;
    return run_until(driver, &driver->out.idle) && driver->out.irq;
}

__attribute__((noinline)) static void write_clocked(struct pin_driver *driver, uint32_t offset,
                                                    uint32_t value)
{
    driver->in.write_address = offset;
    driver->in.write_data = value;
    driver->in.w_valid = true;
    shake_hands(driver, &driver->in.aw_valid, &driver->out.aw_ready);
    driver->in.w_valid = false;

    /* What this sets going would otherwise race with the next access. */
    uint32_t code = FIELD_GET(OP_CODE, value);
    if (offset == REG_RESUME ||
        (offset == REG_OP && (code == OP_FILL_RUN || code == OP_DESTAGE_RUN)))
        settle_clocked(driver);
}

static uint32_t read_register(void *context, uint32_t offset)
{
    struct pin_driver *driver = context;
    return has_shortcuts(driver) ? model_read(driver->model, offset, &driver->out)
                                 : read_clocked(driver, offset);
}

static void write_register(void *context, uint32_t offset, uint32_t value)
{
    struct pin_driver *driver = context;
    if (!has_shortcuts(driver))
        write_clocked(driver, offset, value);
    else
        model_write(driver->model, offset, value, &driver->news, &driver->out);
}

static bool settle(struct engine *engine)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    return driver->out.idle ? driver->out.irq && !engine->broken : settle_clocked(driver);
}

static bool submit(struct engine *engine, const struct command *command)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    settle(engine);
    if (!driver->out.command_ready)
        return false;
    if (has_shortcuts(driver)) {
        model_submit(driver->model, command, &driver->news, &driver->out);
        return true;
    }
    driver->in.command = command_to_beat(command);
    return shake_hands(driver, &driver->in.command_valid, &driver->out.command_ready) &&
           run_until(driver, &driver->out.idle);
}

static void retire(struct engine *engine, bool bus_error)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    settle(engine);
    if (has_shortcuts(driver) && driver->out.done_ready) {
        model_retire(driver->model, bus_error, &driver->news, &driver->out);
        return;
    }
    driver->in.done_error = bus_error;
    shake_hands(driver, &driver->in.done_valid, &driver->out.done_ready);
    run_until(driver, &driver->out.idle);
}

static void moved(struct engine *engine, bool failed)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    settle(engine);
    if (has_shortcuts(driver) && driver->out.moved_ready) {
        model_moved(driver->model, failed, &driver->news, &driver->out);
        return;
    }
    driver->in.moved_error = failed;
    shake_hands(driver, &driver->in.moved_valid, &driver->out.moved_ready);
    run_until(driver, &driver->out.idle);
}

static bool next_transfer(struct engine *engine, struct transfer *transfer, uint32_t *delay_cycles)
{
    struct model_news *news = &((struct pin_driver *)engine)->news;
    if (news->transfers_out == news->transfers_in)
        return false;
    uint32_t place = news->transfers_out++ % NEWS_PLACES;
    *transfer = news->transfers[place].transfer;
    *delay_cycles = news->transfers[place].delay_cycles;
    return true;
}

static bool next_completion(struct engine *engine, struct completion *completion)
{
    struct model_news *news = &((struct pin_driver *)engine)->news;
    if (news->completions_out == news->completions_in)
        return false;
    *completion = completion_from_beat(news->completions[news->completions_out++ % NEWS_PLACES]);
    return true;
}

static bool next_medium_transfer(struct engine *engine, struct medium_transfer *transfer)
{
    struct model_news *news = &((struct pin_driver *)engine)->news;
    if (!news->has_medium)
        return false;
    *transfer = news->medium;
    news->has_medium = false;
    return true;
}

static void probe(struct engine *engine, const uint64_t *lbas, size_t count,
                  struct probe_result *results)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    size_t index_of_id[PROBE_IDS] = {0}, sent = 0;
    unsigned busy_ids = 0;

    settle(engine);
    driver->call_cycles = 0;
    while ((sent < count || busy_ids) && !engine->broken) {
        if (driver->out.found_valid) {
            uint64_t found = driver->out.found;
            unsigned id = (found >> PROBE_ID_SHIFT) % PROBE_IDS;
            if (results)
                results[index_of_id[id]] =
                    (struct probe_result){found >> FOUND_HIT_SHIFT,
                                          (uint16_t)(found >> FOUND_PAGE_SHIFT), (uint32_t)found};
            busy_ids &= ~(1u << id);
            driver->call_cycles = 0;
        }
        driver->in.probe_valid = sent < count && driver->out.probe_ready;
        if (driver->in.probe_valid) {
            uint64_t id = __builtin_ctz(~busy_ids) % PROBE_IDS;
            driver->in.probe = (lbas[sent] & LBA_MASK) | id << PROBE_ID_SHIFT;
            index_of_id[id] = sent++;
            busy_ids |= 1u << id;
        }
        tick(driver);
    }
    driver->in.probe_valid = false;
}

static void record(struct engine *engine, bool on)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    if (driver->wave_path)
        driver->core.ops->record(driver->core.core, driver->wave_path, on);
}

static void close_driver(struct engine *engine)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    if (driver->core.ops)
        driver->core.ops->close(driver->core.core);
    free(driver);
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
    driver->wave_path = options->wave_path;
    return &driver->engine;
}

void pin_driver_start(struct engine *engine, struct clocked core)
{
    struct pin_driver *driver = (struct pin_driver *)engine;
    driver->core = core;
    driver->model = clocked_as_model(core);
    driver->in = (struct core_inputs){
        .reset = true,
        .write_strobe = 0xf,
        .b_ready = true,
        .r_ready = true,
        .transfer_ready = true,
        .completion_ready = true,
        .medium_ready = true,
    };
    tick(driver);
    driver->in.reset = false;
    settle(engine);
    record(engine, false);
}
