/*
 * The core takes no simulated time to reach rest: what it did is dated afterwards, from the cycle
 * counts that the engine gives. The firmware likewise runs ahead on its own clock, and is not run
 * again until the simulation has caught up with it.
 */
#include "device/controller.h"

#include <stdlib.h>

#include "base/memory.h"
#include "device/firmware_settings.h"
#include "device/hardware.h"
#include "device/link.h"
#include "drive/drive.h"
#include "interface/registers.h"
#include "interface/request_line.h"

/* A whole number of pages of any size, so that a long request is cut between pages. */
#define PIECE_SECTORS (COMMAND_MAX_SECTORS & ~UINT32_C(0xffff))

/* A request that has a queue tag. */
struct tag {
    struct request *request;
    struct command command;
    uint64_t next_lba;  /* of the next descriptor */
    uint64_t tagged_ns; /* when it got the tag */
    uint64_t due_ns;    /* when it reaches the core; later, when the host sees it complete */
};

struct controller {
    struct engine *engine;
    struct firmware *firmware;
    struct controller_hooks hooks;
    struct drive *overheads;
    struct medium medium;
    uint64_t cycle_ps, command_ns;

    uint64_t next_ns;
    uint64_t wake_ns;          /* the firmware's next run */
    uint64_t firmware_free_ns; /* the end of its last */

    struct request_line waiting; /* for a tag */
    uint32_t free_tags;
    uint32_t ending_tags;        /* complete, but for the drive's overheads */
    uint8_t offers[COMMAND_IDS]; /* tags on their way to the core, oldest first */
    unsigned first_offer, offer_count;
    bool core_full; /* it refused the oldest of them */
    bool in_pieces; /* a long request is being cut up, and nothing may come between its pieces */
    struct tag tags[COMMAND_IDS];

    struct link link;
    void *arena_memory;
};

static uint64_t cycles_ns(const struct controller *controller, uint32_t cycles)
{
    return cycles * controller->cycle_ps / PS_PER_NS;
}

void controller_wake(struct controller *controller)
{
    controller->wake_ns = MIN(controller->wake_ns, controller->firmware_free_ns);
    controller->next_ns = MIN(controller->next_ns, controller->wake_ns);
}

/* Puts the core's new descriptors on the link. `start_ns` is when the engine's call began. */
static void take_descriptors(struct controller *controller, uint64_t start_ns)
{
    struct engine *engine = controller->engine;
    struct transfer transfer;
    uint32_t delay_cycles;
    while (engine->ops->next_transfer(engine, &transfer, &delay_cycles)) {
        struct tag *tag = &controller->tags[transfer.id];
        uint64_t lba = tag->next_lba;
        tag->next_lba += transfer.count;
        if (controller->hooks.trim && transfer.count)
            controller->hooks.trim(controller->hooks.context, tag->request, &transfer, &lba);
        tag->request->time_ns[TIME_LINK] += link_push(
            &controller->link, start_ns + cycles_ns(controller, delay_cycles), &transfer, lba);
    }
}

/* The medium channel. Its bytes take no time of their own: they cross as the head passes. */
static void serve_medium(struct controller *controller)
{
    struct engine *engine = controller->engine;
    struct medium_transfer transfer;
    while (engine->ops->next_medium_transfer &&
           engine->ops->next_medium_transfer(engine, &transfer))
        engine->ops->moved(
            engine, !medium_move(&controller->medium, &transfer, engine->geometry.index_bits));
}

static void follow_core(struct controller *controller, uint64_t start_ns)
{
    if (controller->engine->ops->settle(controller->engine))
        controller_wake(controller);
    take_descriptors(controller, start_ns);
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
    tag->due_ns = now_ns + controller->command_ns;
    controller->offers[(controller->first_offer + controller->offer_count++) % COMMAND_IDS] = id;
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

static uint64_t next_offer_ns(const struct controller *controller)
{
    if (!controller->offer_count || controller->core_full)
        return NEVER_NS;
    return controller->tags[controller->offers[controller->first_offer]].due_ns;
}

static void offer_command(struct controller *controller, uint64_t now_ns)
{
    struct tag *tag = &controller->tags[controller->offers[controller->first_offer]];
    controller->core_full = !controller->engine->ops->submit(controller->engine, &tag->command);
    if (controller->core_full)
        return;
    controller->first_offer = (controller->first_offer + 1) % COMMAND_IDS;
    controller->offer_count--;
    follow_core(controller, now_ns);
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

static void complete(struct controller *controller, const struct completion *completion,
                     uint64_t now_ns)
{
    struct tag *tag = &controller->tags[completion->id];
    struct request *request = tag->request;
    request->status = completion->status;
    request->automated = completion->automated;
    if (completion->automated) {
        request->cycles = completion->cycles;
        request->time_ns[TIME_CONTROLLER] += cycles_ns(controller, completion->cycles);
    } else {
        request_add_report(request, firmware_report(controller->firmware, completion->id));
    }
    tag->due_ns = now_ns;
    if (controller->overheads)
        tag->due_ns = drive_command_ends(controller->overheads, now_ns, &tag->command);
    request->time_ns[TIME_CONTROLLER] += controller->command_ns + tag->due_ns - now_ns;
    if (tag->due_ns > now_ns)
        controller->ending_tags |= 1u << completion->id;
    else
        finish(controller, tag, now_ns);
}

static void retire_descriptor(struct controller *controller, uint64_t now_ns)
{
    struct engine *engine = controller->engine;
    const struct link_entry *entry = link_pop(&controller->link);
    bool last = entry->transfer.last, moved = true;
    if (controller->hooks.move && entry->transfer.count)
        moved = controller->hooks.move(controller->hooks.context,
                                       controller->tags[entry->transfer.id].request,
                                       &entry->transfer, entry->lba);
    engine->ops->retire(engine, !moved);
    controller->core_full = false;
    follow_core(controller, now_ns);
    struct completion completion;
    while (last && engine->ops->next_completion(engine, &completion))
        complete(controller, &completion, now_ns);
}

/* Returns when the next of those that are left is due. */
static uint64_t finish_ending_tags(struct controller *controller, uint64_t now_ns)
{
    uint64_t next_ns = NEVER_NS;
    for (uint32_t rest = controller->ending_tags; rest; rest &= rest - 1) {
        struct tag *tag = &controller->tags[__builtin_ctz(rest)];
        if (tag->due_ns > now_ns) {
            next_ns = MIN(next_ns, tag->due_ns);
            continue;
        }
        controller->ending_tags &= ~(1u << tag->command.id);
        finish(controller, tag, now_ns);
    }
    return next_ns;
}

/* The firmware */

static uint32_t port_read(void *context, uint32_t offset)
{
    const struct core_port *port = &((struct controller *)context)->engine->port;
    return port->read(port->context, offset);
}

/* A descriptor leaves when the firmware has paid for it, not when the firmware's run began. */
__attribute__((noinline)) static void follow_write(struct controller *controller)
{
    controller->engine->ops->settle(controller->engine);
    serve_medium(controller);
    take_descriptors(controller, firmware_clock_ns(controller->firmware));
}

static void port_write(void *context, uint32_t offset, uint32_t value)
{
    static const uint32_t issuing = 1 << OP_TRANSFER | 1 << OP_FILL_RUN | 1 << OP_DESTAGE_RUN;
    struct controller *controller = context;
    const struct core_port *port = &controller->engine->port;
    port->write(port->context, offset, value);
    if (offset == REG_OP ? issuing >> FIELD_GET(OP_CODE, value) & 1 : offset == REG_RESUME)
        follow_write(controller);
}

static void run_firmware(struct controller *controller, uint64_t now_ns)
{
    controller->wake_ns = NEVER_NS; /* the medium may ask for another run during this one */
    uint64_t wanted_ns = firmware_poll(controller->firmware, now_ns);
    controller->firmware_free_ns = firmware_clock_ns(controller->firmware);
    controller->wake_ns = MAX(MIN(controller->wake_ns, wanted_ns), controller->firmware_free_ns);
    controller->core_full = false;
    controller->engine->ops->settle(controller->engine);
    serve_medium(controller); /* a run may have waited for room among the events */
    follow_core(controller, controller->firmware_free_ns);
}

uint64_t controller_run(struct controller *controller, uint64_t now_ns)
{
    while (link_next_ns(&controller->link) <= now_ns)
        retire_descriptor(controller, now_ns);
    uint64_t next_ns = finish_ending_tags(controller, now_ns);
    while (can_tag(controller))
        give_tag(controller, now_ns);
    while (next_offer_ns(controller) <= now_ns)
        offer_command(controller, now_ns);
    if (controller->wake_ns <= now_ns)
        run_firmware(controller, now_ns);

    next_ns = MIN(next_ns, controller->wake_ns);
    next_ns = MIN(next_ns, link_next_ns(&controller->link));
    return controller->next_ns = MIN(next_ns, next_offer_ns(controller));
}

uint64_t controller_next_ns(const struct controller *controller)
{
    return controller->next_ns;
}

/* Set-up */

static bool start_firmware(struct controller *controller, const struct settings *settings,
                           const struct controller_world *world, struct error *error)
{
    struct firmware_config config;
    struct firmware_world around = {
        .port = {port_read, port_write, .context = controller},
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
        return settings_refuse(settings, "cache.policy", NULL, error,
                               "it needs more memory than the firmware has");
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

struct controller *controller_open(const struct settings *settings,
                                   const struct device_options *options,
                                   const struct controller_world *world, struct error *error)
{
    struct hardware hardware;
    if (!hardware_from_settings(settings, &hardware, error))
        return NULL;
    struct controller *controller = must_allocate(1, sizeof *controller);
    controller->hooks = world->hooks;
    controller->overheads = world->overheads;
    controller->medium = world->medium;
    controller->cycle_ps = PS_PER_S / hardware.clock_hz;
    controller->command_ns = hardware.link_command_ns;
    controller->link.sector_ps = sector_ps_at(hardware.link_bytes_per_s);
    controller->free_tags = UINT32_MAX >> (COMMAND_IDS - hardware.link_tags);
    controller->engine = open_engine(options, &hardware.geometry, error);
    if (controller->engine && start_firmware(controller, settings, world, error)) {
        controller_run(controller, 0);
        return controller;
    }
    controller_close(controller);
    return NULL;
}

void controller_close(struct controller *controller)
{
    if (!controller)
        return;
    if (controller->engine)
        controller->engine->ops->close(controller->engine);
    free(controller->arena_memory);
    free(controller);
}

struct engine *controller_engine(const struct controller *controller)
{
    return controller->engine;
}

struct firmware *controller_firmware(const struct controller *controller)
{
    return controller->firmware;
}
