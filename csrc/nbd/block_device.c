#include "nbd/block_device.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/files.h"
#include "base/memory.h"
#include "device/hardware.h"
#include "nbd/mover.h"
#include "trace/writer.h"

/* The simulator's hooks. There is one cache and one drive, so their numbers say nothing. */

static bool move(void *context, unsigned cache, struct request *request,
                 const struct transfer *transfer, uint64_t lba)
{
    (void)cache;
    const struct block_device *device = context;
    const struct block_request *block = request->context;
    return mover_move(device->mover, transfer, block->data + (lba - request->lba) * SECTOR_BYTES);
}

/* Where the medium's bytes lie between the image and the channel. */
static uint8_t *staging_for(struct block_device *device, uint32_t sectors)
{
    if (sectors > device->staging_sectors) {
        device->staging = must_resize(device->staging, sectors, SECTOR_BYTES);
        device->staging_sectors = sectors;
    }
    return device->staging;
}

/* The firmware retries, so only the first of a run of like failures is worth a warning. */
static bool succeeded(struct block_device *device, const char *action, int failure)
{
    if (!failure)
        return true;
    if (failure != device->image_error)
        device->options.warn("%s: cannot %s it: %s", device->options.image_path, action,
                             strerror(failure));
    device->image_error = failure;
    device->image_errors++;
    return false;
}

static bool load(void *context, unsigned cache, unsigned drive, uint64_t lba, uint32_t sectors,
                 uint32_t cache_sector)
{
    (void)cache, (void)drive;
    struct block_device *device = context;
    uint8_t *data = staging_for(device, sectors);
    return succeeded(device, "read", image_read(&device->image, lba, sectors, data)) &&
           mover_move_medium(device->mover, false, lba, sectors, cache_sector, data);
}

static bool store(void *context, unsigned cache, unsigned drive, uint64_t lba, uint32_t sectors,
                  uint32_t cache_sector)
{
    (void)cache, (void)drive;
    struct block_device *device = context;
    uint8_t *data = staging_for(device, sectors);
    return mover_move_medium(device->mover, true, lba, sectors, cache_sector, data) &&
           succeeded(device, "write", image_write(&device->image, lba, sectors, data));
}

static bool discard(void *context, unsigned drive, uint64_t lba, uint32_t sectors)
{
    (void)drive;
    struct block_device *device = context;
    return succeeded(device, "trim", image_discard(&device->image, lba, sectors));
}

static bool sync_image(void *context, unsigned drive)
{
    (void)drive;
    struct block_device *device = context;
    return succeeded(device, "sync", image_sync(&device->image));
}

/* A completion says only "medium error". A client can do more with "no space". */
static int errno_of(const struct block_device *device, const struct request *request)
{
    if (request->status == STATUS_OK)
        return 0;
    bool ours = request->status == STATUS_MEDIUM_ERROR && request->op != COMMAND_READ;
    return ours && device->image_error ? device->image_error : EIO;
}

static void done(void *context, struct request *request)
{
    struct block_device *device = context;
    struct block_request *block = request->context;
    device->outstanding--;
    block->error = errno_of(device, request);
    if (request->op == COMMAND_FLUSH && !block->error)
        device->image_error = 0;
    sem_post(&block->done);
}

/* Requests */

void block_device_submit(struct block_device *device, struct block_request *block)
{
    struct request *request = &block->request;
    request->arrival_ns = simulator_now_ns(device->simulator);
    if (device->record && !ferror(device->record)) {
        struct trace_record record = {.time_ns = request->arrival_ns,
                                      .lba = request->lba,
                                      .sectors = request->sectors,
                                      .op = request->op,
                                      .fua = request->fua};
        trace_csv_add(device->record, &record, "0");
    }
    device->outstanding++;
    device->max_outstanding = MAX(device->max_outstanding, device->outstanding);
    simulator_submit(device->simulator, request);
}

bool block_device_flush(struct block_device *device, struct error *error)
{
    struct block_request flush = {.request = {.op = COMMAND_FLUSH, .context = &flush}};
    sem_init(&flush.done, 0, 0);
    block_device_submit(device, &flush);
    while (device->outstanding)
        if (!simulator_step(device->simulator, error))
            return false;
    return !flush.error ||
           error_check_failed(error, "%s: the last flush failed (%s), so recent writes are lost",
                              device->options.image_path, strerror(flush.error));
}

cJSON *block_device_report(struct block_device *device)
{
    cJSON *result = result_new("serve");
    result_text(result, "engine", engine_names[device->options.engine.kind]);
    result_count(result, "max_queue_depth", device->max_outstanding);
    simulator_report(device->simulator, result);
    result_count(result, "mover_bytes", mover_bytes(device->mover));
    result_count(result, "channel_bytes", mover_channel_bytes(device->mover));
    result_text(result, "image.path", device->options.image_path);
    result_count(result, "image.bytes_read", device->image.bytes_read);
    result_count(result, "image.bytes_written", device->image.bytes_written);
    result_count(result, "image.syncs", device->image.syncs);
    result_count(result, "image.errors", device->image_errors);
    settings_report(device->options.settings, result);
    return result;
}

/* Set-up */

static bool open_simulator(struct block_device *device, struct error *error)
{
    struct hardware hardware;
    if (!hardware_from_settings(device->options.settings, &hardware, error))
        return false;
    device->cache = must_allocate((size_t)hardware.geometry.pages << hardware.geometry.index_bits,
                                  SECTOR_BYTES);
    device->mover = mover_open(device->cache, &hardware.geometry);
    struct device_options options = {
        .engine = device->options.engine,
        .capacity_sectors = device->image.sectors,
        .hooks = {.done = done,
                  .move = move,
                  .load = load,
                  .store = store,
                  .discard = discard,
                  .sync = sync_image,
                  .context = device},
    };
    device->simulator = simulator_open(device->options.settings, &options, error);
    if (!device->simulator)
        return false;
    uint64_t capacity_sectors = simulator_capacity_sectors(device->simulator, 0);
    return capacity_sectors >= device->image.sectors ||
           error_set(error,
                     "%s: it has %" PRIu64 " sectors and the drive only %" PRIu64
                     "; choose a larger --drive",
                     device->options.image_path, device->image.sectors, capacity_sectors);
}

static bool open_record(struct block_device *device, struct error *error)
{
    const char *path = device->options.record_path;
    if (!path)
        return true;
    if (files_are_same(device->options.image_path, path))
        return error_set(error, "%s: the record would overwrite the image; name another", path);
    device->record = fopen(path, "we");
    if (!device->record)
        return error_set(error, "%s: %s", path, strerror(errno));
    setvbuf(device->record, NULL, _IOLBF, 0); /* whole lines, even after kill -9 */
    trace_csv_begin(device->record, false);
    return true;
}

struct block_device *block_device_open(const struct block_device_options *options,
                                       struct error *error)
{
    struct block_device *device = must_allocate(1, sizeof *device);
    device->options = *options;
    if (image_open(&device->image, options->image_path, error) && open_simulator(device, error) &&
        open_record(device, error))
        return device;
    block_device_close(device, error);
    return NULL;
}

bool block_device_close(struct block_device *device, struct error *error)
{
    bool ok = !device->record || !(ferror(device->record) | fclose(device->record)) ||
              error_set(error, "%s: some of the record could not be written",
                        device->options.record_path);
    simulator_close(device->simulator);
    mover_close(device->mover);
    image_close(&device->image);
    free(device->cache);
    free(device->staging);
    free(device);
    return ok;
}
