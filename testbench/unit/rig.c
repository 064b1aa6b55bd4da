#include "rig.h"

#include <stdlib.h>

#include "base/memory.h"
#include "device/firmware_settings.h"
#include "device/hardware.h"
#include "drive/drive.h"
#include "lib/numbers.h"
#include "unit.h"

#define MAX_STEPS 1000000
#define LATE_NS   (UINT64_C(50) * NS_PER_MS) /* longer than a job on the medium */

/* The medium's context is the drive's, so the calls that move bytes find the rig here. */
static struct rig *the_rig;

static void copy(struct rig *rig, const struct link_entry *entry)
{
    if (entry->transfer.count)
        rig->hooks.move(rig->oracle, 0, rig->tags[entry->transfer.id], &entry->transfer,
                        entry->lba);
}

static void copy_for_medium(struct rig *rig)
{
    rig->medium_failed =
        !medium_move(&rig->medium, &rig->medium_transfer, rig->engine->geometry.index_bits);
}

/* Returns the interrupt line. */
static bool follow_core(struct rig *rig)
{
    struct engine *engine = rig->engine;
    bool interrupt = engine->ops->settle(engine);
    struct transfer transfer;
    for (uint32_t delay; engine->ops->next_transfer(engine, &transfer, &delay);) {
        link_push(&rig->link, 0, &transfer, rig->next_lba[transfer.id]);
        if (rig->copy_early)
            copy(rig, &(struct link_entry){transfer, rig->next_lba[transfer.id], 0});
        rig->next_lba[transfer.id] += transfer.count;
    }
    if (engine->ops->next_medium_transfer(engine, &rig->medium_transfer)) {
        rig->moving = true;
        if (rig->copy_early)
            copy_for_medium(rig);
    }
    for (struct completion completion; engine->ops->next_completion(engine, &completion);) {
        struct request *request = rig->tags[completion.id];
        rig->tags[completion.id] = NULL;
        request->status = completion.status;
        request->automated = completion.automated;
        request->done = true;
        rig->hooks.done(rig->oracle, request);
    }
    if (engine->broken)
        fail_msg("%s: %s", rig->name, engine->fault.text);
    return interrupt;
}

static bool offer(struct rig *rig)
{
    struct request *request = rig->waiting.first;
    uint8_t id = 0;
    while (id < COMMAND_IDS && rig->tags[id])
        id++;
    if (!request || id == COMMAND_IDS)
        return false;
    struct command command = {request->lba, request->sectors, id,
                              request->op,  request->hint,    request->fua};
    if (!rig->engine->ops->submit(rig->engine, &command))
        return false;
    rig->tags[id] = line_pop(&rig->waiting);
    rig->next_lba[id] = request->lba;
    follow_core(rig);
    return true;
}

struct request *rig_submit(struct rig *rig, struct request request)
{
    struct request *issued = oracle_issue(rig->oracle, &request);
    line_push(&rig->waiting, issued);
    offer(rig);
    return issued;
}

bool rig_retire(struct rig *rig)
{
    follow_core(rig);
    if (link_next_ns(&rig->link) == NEVER_NS)
        return false;
    const struct link_entry *entry = link_pop(&rig->link);
    if (!rig->copy_early)
        copy(rig, entry);
    rig->engine->ops->retire(rig->engine, false);
    follow_core(rig);
    return true;
}

bool rig_move(struct rig *rig)
{
    follow_core(rig);
    if (!rig->moving)
        return false;
    rig->moving = false;
    if (!rig->copy_early)
        copy_for_medium(rig);
    rig->engine->ops->moved(rig->engine, rig->medium_failed);
    follow_core(rig);
    return true;
}

static void pass_moment(struct rig *rig)
{
    do {
        rig->moments++;
        if (rig->copy_early || rig->move_at_once)
            follow_core(rig);
        if (rig->between)
            rig->between(rig);
    } while (rig->move_at_once && rig_move(rig));
}

static uint32_t port_read(void *context, uint32_t offset)
{
    struct rig *rig = context;
    pass_moment(rig);
    uint32_t value = rig->engine->port.read(rig->engine->port.context, offset);
    pass_moment(rig);
    return value;
}

static void port_write(void *context, uint32_t offset, uint32_t value)
{
    struct rig *rig = context;
    pass_moment(rig);
    rig->engine->port.write(rig->engine->port.context, offset, value);
    pass_moment(rig);
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context;
    return !overlap(lba, lba + sectors, the_rig->bad_lba, the_rig->bad_end) &&
           the_rig->hooks.load(the_rig->oracle, 0, 0, lba, sectors, cache_sector);
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context;
    return !overlap(lba, lba + sectors, the_rig->bad_lba, the_rig->bad_end) &&
           the_rig->hooks.store(the_rig->oracle, 0, 0, lba, sectors, cache_sector);
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    (void)context;
    return the_rig->hooks.discard(the_rig->oracle, 0, lba, sectors);
}

static bool sync_medium(void *context)
{
    (void)context;
    return the_rig->hooks.sync(the_rig->oracle, 0);
}

/* The firmware runs only when a board's would: on the interrupt, or at the time it asked for. */
static void run(struct rig *rig, uint64_t until_ns)
{
    const struct oracle_tally *tally = oracle_tally(rig->oracle);
    for (unsigned steps = 0; steps < MAX_STEPS; steps++) {
        if (offer(rig) || (!rig->retire_late && rig_retire(rig)))
            continue;
        if (follow_core(rig) || rig->wake_ns <= rig->now_ns) {
            rig->wake_ns = firmware_poll(rig->firmware, rig->now_ns);
            rig->now_ns = firmware_clock_ns(rig->firmware);
            continue;
        }
        if (rig->moving) {
            pass_moment(rig);
            rig_move(rig);
            continue;
        }
        uint64_t limit_ns = tally->outstanding ? rig->now_ns + NS_PER_S : until_ns;
        if (rig->wake_ns <= limit_ns && rig->now_ns < rig->retire_due_ns) {
            rig->now_ns = rig->wake_ns;
        } else if (rig_retire(rig)) {
            rig->retire_due_ns = rig->now_ns + LATE_NS;
        } else if (rig->wake_ns <= limit_ns) {
            rig->now_ns = rig->wake_ns;
            rig->retire_due_ns = rig->now_ns + LATE_NS;
        } else {
            break;
        }
    }
    oracle_assert_clean(rig->oracle, rig->name);
    if (tally->outstanding)
        fail_msg("%s: %u requests are never completed", rig->name, (unsigned)tally->outstanding);
    rig->now_ns = MAX(rig->now_ns, until_ns);
}

void rig_wait(struct rig *rig)
{
    run(rig, 0);
}

void rig_idle(struct rig *rig, uint64_t ns)
{
    run(rig, rig->now_ns + ns);
}

uint64_t rig_count(const struct rig *rig, enum counter counter)
{
    return firmware_statistics(rig->firmware)->counters[counter];
}

static void start_firmware(struct rig *rig)
{
    struct error error;
    struct firmware_config config;
    struct firmware_world world = {.port = {port_read, port_write, .context = rig},
                                   .medium = drive_medium(rig->drive)};
    assert_true(firmware_from_settings(rig->settings, &config, &world.policies, &error));
    rig->medium_ops = *world.medium.ops;
    rig->medium_ops.load = load;
    rig->medium_ops.store = store;
    rig->medium_ops.discard = discard;
    rig->medium_ops.sync = sync_medium;
    world.medium.ops = &rig->medium_ops;
    rig->medium = world.medium;

    struct arena arena = {.size_bytes = firmware_arena_bytes(&config, &world.medium)};
    arena.memory = rig->arena_memory = must_allocate(1, arena.size_bytes);
    rig->firmware = firmware_create(&arena, &config, &world);
    assert_non_null(rig->firmware);
}

struct rig *rig_open(enum engine_kind engine, const struct settings *settings, const char *name)
{
    struct rig *rig = the_rig = must_allocate(1, sizeof *rig);
    rig->name = name;
    rig->settings = settings;
    struct error error;
    struct hardware hardware;
    assert_true(hardware_from_settings(settings, &hardware, &error));
    rig->oracle = oracle_new(hardware.geometry.index_bits);
    rig->hooks = oracle_hooks(rig->oracle);
    rig->engine =
        engine_open(&(struct engine_options){engine, .geometry = hardware.geometry}, &error);
    if (!rig->engine)
        fail_msg("%s", error.text);
    rig->drive = drive_open(settings, &error);
    assert_non_null(rig->drive);
    start_firmware(rig);
    rig_wait(rig);
    return rig;
}

void rig_close(struct rig *rig)
{
    rig->engine->ops->close(rig->engine);
    drive_close(rig->drive);
    oracle_free(rig->oracle);
    free(rig->arena_memory);
    free(rig);
}
