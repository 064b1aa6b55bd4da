/*
 * Puts the host's commands, the link and the firmware on the core's timeline.
 *
 * The core may run ahead of the simulation, but only up to the horizon: the earliest time at which
 * anything else could concern it. A pass of the firmware is one call, so it runs in a fiber, which
 * is suspended whenever a register access would lie beyond the horizon.
 */
#include "device/controller.h"

#include <stdlib.h>

#include "base/fiber.h"
#include "base/memory.h"
#include "device/clock.h"
#include "device/firmware_settings.h"
#include "device/hardware.h"
#include "device/link.h"
#include "drive/drive.h"
#include "engine/timeline.h"
#include "interface/request_line.h"

/* A whole number of pages of any size, so that a long request is cut between pages. */
#define PIECE_SECTORS (COMMAND_MAX_SECTORS & ~UINT32_C(0xffff))

/* A request that has a queue tag. */
struct tag {
    struct request *request;
    struct command command;
    uint64_t next_lba;  /* of the next descriptor */
    uint64_t tagged_ns; /* when it got the tag */
    uint64_t due_ns;    /* when the host sees it complete */
};

struct controller {
    struct timeline *timeline;
    struct engine *engine;
    struct firmware *firmware;
    struct controller_hooks hooks;
    struct drive *overheads;
    struct medium medium;
    struct clock clock;
    uint64_t command_ns;

    const struct device *device;
    uint64_t now_ns, horizon_ns, next_ns;
    uint64_t core_ns; /* when the core, or a pass that waits for it, can next get on */

    struct fiber *fiber;
    bool in_pass;
    uint64_t wake_ns;    /* the firmware's next pass */
    uint64_t free_cycle; /* the first after its last */
    uint64_t bus_ns;
    struct cache_level level;

    struct request_line waiting; /* for a tag */
    uint32_t free_tags;
    uint32_t ending_tags; /* the core has completed them, and the host has yet to see it */
    uint64_t ending_ns;   /* the soonest of those */
    bool in_pieces; /* a long request is being cut up, and nothing may come between its pieces */
    struct tag tags[COMMAND_IDS];

    struct link link;
    void *arena_memory;
};

static void lower_horizon(struct controller *controller, uint64_t time_ns)
{
    if (time_ns >= controller->horizon_ns)
        return;
    controller->horizon_ns = MAX(time_ns, controller->now_ns);
    timeline_set_limit(controller->timeline,
                       clock_cycle_from(&controller->clock, controller->horizon_ns));
}

static void find_horizon(struct controller *controller)
{
    uint64_t time_ns = MIN(controller->device->horizon_ns, controller->ending_ns);
    if (controller->device->next_ns)
        time_ns = MIN(time_ns, controller->device->next_ns(controller->device));
    controller->horizon_ns = MAX(time_ns, controller->now_ns);
    timeline_set_limit(controller->timeline,
                       clock_cycle_from(&controller->clock, controller->horizon_ns));
}

/* From the host to the core */

static void send_command(struct controller *controller, struct tag *tag, uint64_t lba,
                         uint64_t now_ns)
{
    const struct request *request = tag->request;
    uint64_t left = request->lba + request->sectors - lba;
    uint8_t id = (uint8_t)(tag - controller->tags);
    controller->in_pieces = left > COMMAND_MAX_SECTORS;
    uint32_t sectors = controller->in_pieces ? PIECE_SECTORS - lba % PIECE_SECTORS : left;
    tag->command = (struct command){lba, sectors, id, request->op, request->hint, request->fua};
    tag->next_lba = lba;
    controller->core_ns = 0;
    timeline_offer(controller->timeline, &tag->command,
                   clock_cycle_from(&controller->clock, now_ns + controller->command_ns));
    if (controller->overheads)
        drive_command_begins(controller->overheads, now_ns, &tag->command);
}

static bool can_tag(const struct controller *controller)
{
    return controller->waiting.first && controller->free_tags && !controller->in_pieces;
}

static void give_tag(struct controller *controller, uint64_t now_ns)
{
    struct tag *tag = &controller->tags[__builtin_ctz(controller->free_tags)];
    controller->free_tags &= controller->free_tags - 1;
    tag->request = line_pop(&controller->waiting);
    tag->tagged_ns = now_ns;
    send_command(controller, tag, tag->request->lba, now_ns);
}

void controller_submit(struct controller *controller, struct request *request)
{
    request_reset(request);
    line_push(&controller->waiting, request);
    controller->next_ns = 0;
}

/* From the core to the host */

static void finish(struct controller *controller, struct tag *tag, uint64_t now_ns)
{
    struct request *request = tag->request;
    uint64_t end = tag->command.lba + tag->command.sectors;
    if (end < request->lba + request->sectors) {
        if (request->status == STATUS_OK) {
            send_command(controller, tag, end, now_ns);
            return;
        }
        controller->in_pieces = false;
    }
    controller->free_tags |= 1u << tag->command.id;
    request->time_ns[TIME_HOST_QUEUE] = tag->tagged_ns - request->arrival_ns;
    request_finish(request, now_ns);
    controller->hooks.done(controller->hooks.context, request);
}

static void finish_ending_tags(struct controller *controller, uint64_t now_ns)
{
    controller->ending_ns = NEVER_NS;
    for (uint32_t rest = controller->ending_tags; rest; rest &= rest - 1) {
        struct tag *tag = &controller->tags[__builtin_ctz(rest)];
        if (tag->due_ns > now_ns) {
            controller->ending_ns = MIN(controller->ending_ns, tag->due_ns);
            continue;
        }
        controller->ending_tags &= ~(1u << tag->command.id);
        finish(controller, tag, tag->due_ns);
    }
}

static void complete(void *context, const struct completion *completion, uint64_t cycle)
{
    struct controller *controller = context;
    struct tag *tag = &controller->tags[completion->id];
    struct request *request = tag->request;
    request->status = completion->status;
    request->automated = completion->automated;
    if (completion->automated) {
        request->cycles = completion->cycles;
        request->time_ns[TIME_CONTROLLER] += clock_ns_of(&controller->clock, completion->cycles);
        if (request->op == COMMAND_READ)
            request_time_hit(request, &controller->timeline->passages[completion->id], cycle);
    } else {
        request_add_report(request, firmware_report(controller->firmware, completion->id));
    }
    uint64_t now_ns = clock_ns_of(&controller->clock, cycle);
    tag->due_ns = now_ns;
    if (controller->overheads)
        tag->due_ns = drive_command_ends(controller->overheads, now_ns, &tag->command);
    request->time_ns[TIME_CONTROLLER] += controller->command_ns + tag->due_ns - now_ns;
    controller->ending_tags |= 1u << completion->id;
    controller->ending_ns = MIN(controller->ending_ns, tag->due_ns);
    lower_horizon(controller, tag->due_ns);
}

/* The bytes */

static uint64_t take_descriptor(void *context, struct transfer transfer, uint64_t cycle)
{
    struct controller *controller = context;
    struct tag *tag = &controller->tags[transfer.id];
    uint64_t lba = tag->next_lba;
    tag->next_lba += transfer.count;
    if (controller->hooks.trim && transfer.count)
        controller->hooks.trim(controller->hooks.context, tag->request, &transfer, &lba);
    tag->request->time_ns[TIME_LINK] +=
        link_push(&controller->link, clock_ns_of(&controller->clock, cycle), &transfer, lba);
    return clock_cycle_from(&controller->clock, controller->link.free_ns);
}

static bool retire_descriptor(void *context)
{
    struct controller *controller = context;
    const struct link_entry *entry = link_pop(&controller->link);
    return !controller->hooks.move || !entry->transfer.count ||
           controller->hooks.move(controller->hooks.context,
                                  controller->tags[entry->transfer.id].request, &entry->transfer,
                                  entry->lba);
}

/* The medium channel's bytes take no time of their own: they cross as the head passes. */
static enum medium_answer serve_medium(void *context, const struct medium_transfer *transfer)
{
    const struct controller *controller = context;
    return medium_move(&controller->medium, transfer, controller->engine->geometry.index_bits)
               ? MEDIUM_MOVED
               : MEDIUM_FAILED;
}

/* The firmware */

void controller_wake(struct controller *controller)
{
    controller->wake_ns = MIN(controller->wake_ns, controller->level.since_ns);
    controller->next_ns = MIN(controller->next_ns, controller->wake_ns);
}

/* An access is offered when the firmware has paid for the operation that makes it. */
static uint64_t firmware_cycle(const struct controller *controller)
{
    return clock_cycle_from(&controller->clock, firmware_clock_ns(controller->firmware));
}

/* The firmware may have set its medium going since the horizon was found. */
static uint64_t begin_shared_access(struct controller *controller)
{
    if (!controller->firmware)
        return 0;
    lower_horizon(controller, controller->device->next_ns(controller->device));
    return firmware_cycle(controller);
}

static void end_shared_access(struct controller *controller)
{
    if (controller->firmware)
        controller->bus_ns = clock_ns_of(&controller->clock, controller->timeline->cycle);
}

static uint32_t read_shared(void *context, uint32_t offset)
{
    struct controller *controller = context;
    uint32_t value = timeline_read(controller->timeline, begin_shared_access(controller), offset);
    end_shared_access(controller);
    return value;
}

static void write_shared(void *context, uint32_t offset, uint32_t value)
{
    struct controller *controller = context;
    timeline_write(controller->timeline, begin_shared_access(controller), offset, value);
    end_shared_access(controller);
}

static uint32_t read_alone(void *context, uint32_t offset)
{
    struct controller *controller = context;
    return timeline_read(controller->timeline,
                         controller->firmware ? firmware_cycle(controller) : 0, offset);
}

static void write_alone(void *context, uint32_t offset, uint32_t value)
{
    struct controller *controller = context;
    timeline_write(controller->timeline, controller->firmware ? firmware_cycle(controller) : 0,
                   offset, value);
}

static void suspend_pass(void *context)
{
    fiber_yield(((struct controller *)context)->fiber);
}

static void run_passes(void *context)
{
    struct controller *controller = context;
    for (;; fiber_yield(controller->fiber)) {
        uint64_t start_ns = controller->wake_ns;
        controller->wake_ns = NEVER_NS; /* the medium may ask for another pass during this one */
        controller->in_pass = true;
        uint64_t wanted_ns = firmware_poll(controller->firmware, start_ns);
        controller->in_pass = false;

        uint64_t end_ns = MAX(firmware_clock_ns(controller->firmware),
                              clock_ns_of(&controller->clock, controller->timeline->cycle));
        controller->level =
            (struct cache_level){firmware_statistics(controller->firmware)->usage, end_ns};
        controller->free_cycle = clock_cycle_from(&controller->clock, end_ns);
        controller->wake_ns = MAX(MIN(controller->wake_ns, wanted_ns), end_ns);
    }
}

/* Runs the core until the firmware wakes, or to the horizon. True if an interrupt woke it. */
static bool await_interrupt(struct controller *controller)
{
    uint64_t alarm = clock_cycle_from(&controller->clock, controller->wake_ns);
    uint64_t cycle = timeline_sleep(controller->timeline, controller->free_cycle, alarm);
    if (cycle == alarm)
        return false;
    controller->wake_ns = clock_ns_of(&controller->clock, cycle);
    return true;
}

/* The firmware's own alarm does not sound ahead of the simulation, which may be in no hurry. */
static bool firmware_is_due(struct controller *controller)
{
    if (controller->in_pass)
        return true;
    controller->wake_ns = MAX(controller->wake_ns, controller->now_ns);
    bool interrupted = controller->core_ns != NEVER_NS && await_interrupt(controller);
    return controller->wake_ns <= (interrupted ? controller->horizon_ns : controller->now_ns);
}

/* A cycle can run once the simulation is past its start, and shows its results at its end. */
static uint64_t core_next_ns(const struct controller *controller)
{
    uint64_t cycle = timeline_next_cycle(controller->timeline);
    if (cycle == NEVER_CYCLE)
        return NEVER_NS;
    return MAX(clock_ns_of(&controller->clock, cycle) + 1,
               clock_ns_of(&controller->clock, cycle + 1));
}

/*
 * The simulation is sure to reach a horizon that it has set, so the alarms before that need not
 * wait for it. It only has to see each change in the dirty sectors.
 */
static bool may_run_on(const struct controller *controller, uint32_t dirty_sectors)
{
    const struct device *device = controller->device;
    return controller->wake_ns < controller->horizon_ns && device->horizon_ns != NEVER_NS &&
           !device->next_ns && controller->level.usage.dirty_sectors == dirty_sectors &&
           !controller->engine->broken;
}

static void run_core_and_firmware(struct controller *controller)
{
    controller->next_ns = NEVER_NS; /* so that the horizon is that of the device's other parts */
    find_horizon(controller);
    uint32_t dirty_sectors = controller->level.usage.dirty_sectors;
    for (bool due = firmware_is_due(controller); due; due = may_run_on(controller, dirty_sectors)) {
        fiber_resume(controller->fiber);
        if (controller->in_pass)
            break;
        if (controller->device->next_ns)
            find_horizon(controller);
        await_interrupt(controller);
    }
    controller->core_ns = core_next_ns(controller);
}

static uint64_t next_work_ns(const struct controller *controller)
{
    return controller->in_pass ? controller->core_ns
                               : MIN(controller->core_ns, controller->wake_ns);
}

uint64_t controller_run(struct controller *controller, uint64_t now_ns)
{
    controller->now_ns = now_ns;
    if (controller->ending_ns <= now_ns)
        finish_ending_tags(controller, now_ns);
    while (can_tag(controller))
        give_tag(controller, now_ns);
    if (next_work_ns(controller) <= now_ns)
        run_core_and_firmware(controller);
    return controller->next_ns = MIN(next_work_ns(controller), controller->ending_ns);
}

uint64_t controller_next_ns(const struct controller *controller)
{
    return controller->next_ns;
}

/* Set-up */

static bool start_firmware(struct controller *controller, const struct settings *settings,
                           const struct controller_world *world, struct error *error)
{
    bool shared = controller->device->next_ns != NULL;
    struct firmware_config config;
    struct firmware_world around = {
        .port = {shared ? read_shared : read_alone, shared ? write_shared : write_alone,
                 .context = controller},
        .medium = world->medium,
        .hooks = {.evicted = world->hooks.evicted, .context = world->hooks.context},
    };
    if (!firmware_from_settings(settings, &config, &around.policies, error))
        return false;
    config.cache.sequencer &= controller->engine->ops->moved != NULL;
    struct arena arena = {.size_bytes = firmware_arena_bytes(&config, &world->medium)};
    arena.memory = controller->arena_memory = must_allocate(1, arena.size_bytes);
    controller->firmware = firmware_create(&arena, &config, &around);
    if (controller->engine->broken) {
        *error = controller->engine->fault;
        return false;
    }
    if (arena.exhausted)
        return settings_refuse(settings, "cache.policy", "prefetch.policy", error,
                               "they need more memory than the firmware has");
    return controller->firmware ||
           settings_refuse(settings, "cache.pages", NULL, error, "the core has only %u pages",
                           controller->engine->geometry.pages);
}

static struct engine *open_engine(const struct device_options *options,
                                  const struct geometry *geometry, struct error *error)
{
    struct engine_options engine = options->engine;
    engine.geometry = *geometry;
    if (options->hooks.open_engine)
        return options->hooks.open_engine(options->hooks.context, &engine, error);
    return engine_open(&engine, error);
}

static bool take_timeline(struct controller *controller, const struct hardware *hardware,
                          struct error *error)
{
    struct timeline_partner partner = {take_descriptor, retire_descriptor, complete,
                                       serve_medium,    suspend_pass,      controller};
    controller->timeline = hardware_take_timeline(hardware, controller->engine, &partner, error);
    return controller->timeline != NULL;
}

struct controller *controller_open(const struct settings *settings,
                                   const struct device_options *options,
                                   const struct controller_world *world, struct error *error)
{
    struct hardware hardware;
    if (!hardware_from_settings(settings, &hardware, error))
        return NULL;
    if (hardware.data_path && options->engine.kind == ENGINE_BOARD) {
        settings_refuse(settings, "core.data_path", NULL, error,
                        "--engine board gives its core one input at a time; use --engine rtl");
        return NULL;
    }
    struct controller *controller = must_allocate(1, sizeof *controller);
    controller->hooks = world->hooks;
    controller->overheads = world->overheads;
    controller->medium = world->medium;
    controller->device = options->device;
    controller->clock = clock_at(hardware.clock_hz);
    controller->command_ns = hardware.link_command_ns;
    controller->ending_ns = NEVER_NS;
    controller->link.sector_ps = sector_ps_at(hardware.link_bytes_per_s);
    controller->free_tags = UINT32_MAX >> (COMMAND_IDS - hardware.link_tags);
    controller->engine = open_engine(options, &hardware.geometry, error);
    if (controller->engine && take_timeline(controller, &hardware, error) &&
        start_firmware(controller, settings, world, error)) {
        timeline_restart(controller->timeline);
        controller->level.usage = firmware_statistics(controller->firmware)->usage;
        controller->fiber = fiber_new(run_passes, controller);
        return controller;
    }
    controller_close(controller);
    return NULL;
}

void controller_close(struct controller *controller)
{
    if (!controller)
        return;
    if (controller->timeline)
        timeline_release(controller->timeline);
    if (controller->engine)
        controller->engine->ops->close(controller->engine);
    fiber_free(controller->fiber);
    free(controller->arena_memory);
    free(controller);
}

uint64_t controller_bus_ns(const struct controller *controller)
{
    return controller->bus_ns;
}

struct cache_view controller_view(const struct controller *controller)
{
    const struct engine *engine = controller->engine;
    return (struct cache_view){&engine->broken, &engine->fault, &controller->level};
}

struct engine *controller_engine(const struct controller *controller)
{
    return controller->engine;
}

struct firmware *controller_firmware(const struct controller *controller)
{
    return controller->firmware;
}

const struct timeline *controller_timeline(const struct controller *controller)
{
    return controller->timeline;
}

const struct request *controller_request(const struct controller *controller, uint8_t id)
{
    return controller->tags[id].request;
}
