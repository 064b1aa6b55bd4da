/* One controller on one drive. */
#include <stdlib.h>

#include "base/memory.h"
#include "device/controller.h"
#include "device/device.h"
#include "device/medium_shell.h"
#include "drive/drive.h"

struct single_drive {
    struct device device;
    struct drive *drive;
    struct controller *controller;
    uint64_t capacity_sectors;

    /* With real bytes, the drive still keeps the time, and the caller's hooks move them. */
    struct medium timing;
    struct medium_ops ops;
};

/* The medium's context is `timing`. */
static const struct device_hooks *hooks_of(void *context)
{
    char *single = (char *)context - offsetof(struct single_drive, timing);
    return &((struct single_drive *)single)->device.hooks;
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct device_hooks *hooks = hooks_of(context);
    return hooks->load(hooks->context, 0, 0, lba, sectors, cache_sector);
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct device_hooks *hooks = hooks_of(context);
    return hooks->store(hooks->context, 0, 0, lba, sectors, cache_sector);
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    const struct device_hooks *hooks = hooks_of(context);
    return !hooks->discard || hooks->discard(hooks->context, 0, lba, sectors);
}

static bool sync_medium(void *context)
{
    const struct device_hooks *hooks = hooks_of(context);
    return !hooks->sync || hooks->sync(hooks->context, 0);
}

static struct medium with_bytes(struct single_drive *single, struct medium medium)
{
    single->timing = medium;
    medium = medium_shell(&single->timing, &single->ops);
    single->ops.load = load;
    single->ops.store = store;
    single->ops.discard = discard;
    single->ops.sync = sync_medium;
    return medium;
}

static bool move(void *context, struct request *request, const struct transfer *transfer,
                 uint64_t lba)
{
    const struct device_hooks *hooks = &((struct device *)context)->hooks;
    return hooks->move(hooks->context, 0, request, transfer, lba);
}

static void done(void *context, struct request *request)
{
    device_finish(context, request);
}

static void submit(struct device *device, struct request *request)
{
    controller_submit(((struct single_drive *)device)->controller, request);
}

static uint64_t run(struct device *device, uint64_t now_ns)
{
    return controller_run(((struct single_drive *)device)->controller, now_ns);
}

static void report(struct device *device, cJSON *result)
{
    controllers_report(device->caches, 1, result);
}

static void close_device(struct device *device)
{
    struct single_drive *single = (struct single_drive *)device;
    controller_close(single->controller);
    drive_close(single->drive);
    free(single);
}

static bool open_controller(struct single_drive *single, const struct settings *settings,
                            const struct device_options *options, struct error *error)
{
    struct controller_world world = {
        .medium = device_medium(&options->hooks, single->drive),
        .overheads = single->drive,
        .hooks = {.done = done, .move = options->hooks.move ? move : NULL, .context = single},
    };
    if (options->capacity_sectors && options->capacity_sectors < world.medium.capacity_sectors)
        world.medium.capacity_sectors = options->capacity_sectors;
    single->capacity_sectors = world.medium.capacity_sectors;
    if (options->hooks.load)
        world.medium = with_bytes(single, world.medium);
    struct device_options own = *options;
    own.device = &single->device;
    single->controller = controller_open(settings, &own, &world, error);
    return single->controller != NULL;
}

struct device *single_drive_open(const struct settings *settings,
                                 const struct device_options *options, struct error *error)
{
    static const struct device_ops ops = {submit, run, report, close_device};
    struct single_drive *single = must_allocate(1, sizeof *single);
    single->device = (struct device){
        .ops = &ops,
        .hooks = options->hooks,
        .caches = &single->controller,
        .cache_count = 1,
        .write_caches = 1,
        .capacity_sectors = &single->capacity_sectors,
    };
    single->drive = drive_open(settings, error);
    if (single->drive && open_controller(single, settings, options, error))
        return &single->device;
    close_device(&single->device);
    return NULL;
}
