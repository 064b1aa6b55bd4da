/*
 * The system runs ahead of the simulation, up to the device's horizon or its next completion, and
 * the simulation then catches up with it.
 */
#include "device/soc_drive.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/controller.h"
#include "device/soc_settings.h"
#include "interface/request_line.h"

/* Whole pages of any size. Only a discard can need more than one such command. */
#define PART_SECTORS (COMMAND_MAX_SECTORS & ~UINT32_C(0xffff))

/* Firmware that works this long for its commands, and moves nothing, will never stop. */
#define MAX_FRUITLESS_CYCLES (2 * (uint64_t)SOC_CLOCK_HZ)

struct slot {
    struct request *request;
    struct command command;
    uint64_t due_ns; /* when it reaches the core */
};

struct soc_drive {
    struct device device;
    struct soc_system *system;
    struct hardware hardware;
    struct cache_level level; /* as of the simulation's time */
    bool broken;
    struct error fault;

    struct request_line waiting; /* for an id */
    uint32_t busy_ids;
    bool in_parts;             /* nothing may come between the parts of a long request */
    uint8_t sent[COMMAND_IDS]; /* ids on their way to the core */
    uint32_t sent_in, sent_out;
    struct slot slots[COMMAND_IDS];
};

static uint64_t system_ns(const struct soc_drive *drive)
{
    return drive->system->cycle * SOC_CYCLE_NS;
}

static void send(struct soc_drive *drive, uint8_t id, uint64_t lba, uint64_t now_ns)
{
    struct slot *slot = &drive->slots[id];
    const struct request *request = slot->request;
    uint64_t sectors = request->lba + request->sectors - lba;
    drive->in_parts = sectors > COMMAND_MAX_SECTORS;
    if (drive->in_parts)
        sectors = PART_SECTORS - lba % PART_SECTORS;
    slot->command =
        (struct command){lba, (uint32_t)sectors, id, request->op, request->hint, request->fua};
    slot->due_ns = now_ns + drive->hardware.link_command_ns;
    /* The system's host port has a register, so the core sees the command a cycle later. */
    drive->system->passages[id] =
        (struct passage){.offered = howmany(slot->due_ns, SOC_CYCLE_NS) + 1};
    drive->sent[drive->sent_in++ % COMMAND_IDS] = id;
}

static void send_waiting(struct soc_drive *drive, uint64_t now_ns)
{
    while (drive->waiting.first && !drive->in_parts &&
           __builtin_popcount(drive->busy_ids) < drive->hardware.link_tags) {
        if (!drive->busy_ids)
            drive->system->last_transfer_awake_cycles = drive->system->awake_cycles;
        uint8_t id = (uint8_t)__builtin_ctz(~drive->busy_ids);
        struct request *request = drive->slots[id].request = line_pop(&drive->waiting);
        drive->busy_ids |= 1u << id;
        request->time_ns[TIME_HOST_QUEUE] = now_ns - request->arrival_ns;
        send(drive, id, request->lba, now_ns);
    }
}

/* Returns when the next command can be offered, if not now. */
static uint64_t offer(struct soc_drive *drive)
{
    if (drive->system->offering || drive->sent_out == drive->sent_in)
        return NEVER_NS;
    const struct slot *slot = &drive->slots[drive->sent[drive->sent_out % COMMAND_IDS]];
    if (slot->due_ns > system_ns(drive))
        return slot->due_ns;
    drive->system->ops->offer(drive->system, &slot->command);
    drive->sent_out++;
    return NEVER_NS;
}

/* The pins show neither dispatch's turn nor its queue. The completion was in the last cycle run. */
static void time_hit(const struct soc_system *system, struct request *request)
{
    struct passage passage = system->passages[system->completion.id];
    passage.planned = passage.accepted + 1;
    passage.described = passage.accepted + request->cycles;
    request_time_hit(request, &passage, system->cycle - 1);
}

static void account(const struct soc_drive *drive, const struct completion *completion)
{
    const struct slot *slot = &drive->slots[completion->id];
    struct request *request = slot->request;
    request->status = completion->status;
    request->automated = completion->automated;
    request->cycles = completion->automated ? completion->cycles : 0;
    request->time_ns[TIME_CONTROLLER] +=
        drive->hardware.link_command_ns + (uint64_t)request->cycles * SOC_CYCLE_NS;
    if (completion->automated && request->op == COMMAND_READ)
        time_hit(drive->system, request);
    if (!completion->automated)
        request_add_report(request, soc_command_report(drive->system, completion->id));
    if (request->op <= COMMAND_WRITE)
        request->time_ns[TIME_LINK] +=
            slot->command.sectors * drive->system->beat_ps * (SECTOR_BYTES / SOC_BEAT_BYTES) / 1000;
}

static void complete(struct soc_drive *drive, uint64_t now_ns)
{
    const struct completion *completion = &drive->system->completion;
    const struct slot *slot = &drive->slots[completion->id];
    struct request *request = slot->request;
    drive->system->completed = false;
    account(drive, completion);

    uint64_t end = slot->command.lba + slot->command.sectors;
    if (end < request->lba + request->sectors) {
        drive->in_parts = false;
        if (request->status == STATUS_OK) {
            send(drive, completion->id, end, now_ns);
            return;
        }
    }
    drive->busy_ids &= ~(1u << completion->id);
    request_finish(request, now_ns);
    device_finish(&drive->device, request);
}

static bool is_sound(struct soc_drive *drive)
{
    const struct soc_system *system = drive->system;
    if (!soc_is_sound(system, &drive->fault))
        return false;
    return !drive->busy_ids ||
           system->awake_cycles - system->last_transfer_awake_cycles < MAX_FRUITLESS_CYCLES ||
           error_check_failed(
               &drive->fault,
               "the firmware is busy but serves no command; this is a bug in Platter");
}

static uint64_t run(struct device *device, uint64_t now_ns)
{
    struct soc_drive *drive = (struct soc_drive *)device;
    struct soc_system *system = drive->system;
    send_waiting(drive, now_ns);
    if (system_ns(drive) > now_ns)
        return system_ns(drive);
    drive->level = (struct cache_level){soc_statistics(system)->usage, now_ns};
    if (system->completed) {
        complete(drive, now_ns);
        return now_ns; /* the host may answer at once */
    }

    uint64_t until_ns = offer(drive);
    until_ns = MIN(until_ns, device->horizon_ns);
    if (until_ns <= system_ns(drive))
        return now_ns + 1;
    bool goes_on = system->ops->run(system, until_ns == NEVER_NS ? SOC_NEVER
                                                                 : howmany(until_ns, SOC_CYCLE_NS));
    drive->broken = !is_sound(drive);
    return goes_on ? system_ns(drive) : NEVER_NS;
}

static void submit(struct device *device, struct request *request)
{
    request_reset(request);
    line_push(&((struct soc_drive *)device)->waiting, request);
}

static void report(struct device *device, cJSON *result)
{
    struct soc_system *system = ((struct soc_drive *)device)->system;
    uint64_t busy_ns = system->awake_cycles * SOC_CYCLE_NS;
    soc_report(system, result_object(result, "detail.soc"));
    uint32_t duplicated_sectors = soc_duplicated_sectors(system);
    struct firmware_statistics statistics = *soc_statistics(system);
    statistics.busy_ns = busy_ns;
    firmware_statistics_report(&statistics, duplicated_sectors, result);
}

static void close_drive(struct device *device)
{
    soc_close(((struct soc_drive *)device)->system);
    free(device);
}

static bool start(struct soc_drive *drive, const struct settings *settings, struct error *error)
{
    struct soc_options options;
    if (!hardware_from_settings(settings, &drive->hardware, error) ||
        !soc_from_settings(settings, &drive->hardware, &options, error) ||
        !(drive->system = soc_open(&options, error)))
        return false;
    if (soc_mailbox(drive->system)->state == MAILBOX_NO_ROOM)
        return settings_refuse(settings, "cache.pages", "cache.policy", error,
                               "the firmware needs more than the 2 MiB that --engine soc has");
    drive->level.usage = soc_statistics(drive->system)->usage;
    drive->device.capacity_sectors = &soc_mailbox(drive->system)->capacity_sectors;
    return true;
}

struct device *soc_drive_open(const struct settings *settings, const struct device_options *options,
                              struct error *error)
{
    static const struct device_ops ops = {submit, run, report, close_drive};
    if (options->hooks.move || options->capacity_sectors || options->engine.wave_path) {
        error_set(
            error,
            "--engine soc only keeps time: it has no bytes and no waveform; use --engine rtl");
        return NULL;
    }
    struct soc_drive *drive = must_allocate(1, sizeof *drive);
    drive->device =
        (struct device){.ops = &ops, .hooks = options->hooks, .cache_count = 1, .write_caches = 1};
    if (start(drive, settings, error))
        return &drive->device;
    close_drive(&drive->device);
    return NULL;
}

struct cache_view soc_drive_view(const struct device *device)
{
    const struct soc_drive *drive = (const struct soc_drive *)device;
    return (struct cache_view){&drive->broken, &drive->fault, &drive->level};
}
