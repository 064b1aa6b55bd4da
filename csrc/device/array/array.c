/*
 * A command passes the array's processor twice: to be cut into blocks and looked up, and to be
 * completed. In between it is one request to the cache, at its address in the volume.
 */
#include "device/array/array.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>

#include "base/memory.h"
#include "base/pool.h"
#include "device/array/raid.h"
#include "interface/request_line.h"

enum command_state { CUTTING, IN_CACHE, RETIRING };

struct array_command {
    struct request inner; /* first, for command_of(); a read is widened to whole blocks */
    struct request *request;
    enum command_state state;
    uint64_t blocks;
    uint64_t pending_blocks; /* blocks that an earlier read was already waiting for */
    uint64_t processor_ns, due_ns;
    LIST_ENTRY(array_command) among_reads;
};

struct lun_counters {
    uint64_t reads, writes, read_hits;
    uint64_t blocks_read, blocks_written, pending_blocks;
    double response_ns;
};

struct array {
    struct device device;
    struct array_config config;
    struct raid *raid;
    struct controller *controller;
    uint64_t now_ns;

    struct pool commands;
    struct request_line arrived;
    struct request_line on_processor; /* inner requests, in the order that they fall due */
    uint64_t processor_free_ns, processor_busy_ns;
    LIST_HEAD(, array_command) reads; /* the reads that the cache is serving */

    uint64_t lun_sectors[ARRAY_MAX_LUNS];
    struct lun_counters counters[ARRAY_MAX_LUNS];
};

static struct array_command *command_of(const struct request *inner)
{
    return (struct array_command *)inner;
}

static void use_processor(struct array *array, struct array_command *command,
                          enum command_state state, uint64_t cost_ns)
{
    command->state = state;
    command->processor_ns += cost_ns;
    array->processor_busy_ns += cost_ns;
    command->due_ns = array->processor_free_ns =
        MAX(array->processor_free_ns, array->now_ns) + cost_ns;
    line_push(&array->on_processor, &command->inner);
}

static void cut(struct array *array, struct request *request)
{
    const struct array_costs *costs = &array->config.costs;
    const struct lun *lun = &array->config.luns[request->lun];
    struct array_command *command = pool_take(&array->commands, sizeof *command);
    *command = (struct array_command){*request, .request = request};
    command->inner.lba += lun->first_lba;

    uint64_t cost_ns = 0;
    if (request->op <= COMMAND_WRITE) {
        command->blocks = lun_blocks_touched(lun, request->lba, request->sectors);
        cost_ns = request->op == COMMAND_READ ? costs->cut_read_ns : costs->cut_write_ns;
    }
    if (request->op == COMMAND_READ) {
        command->inner.lba -= request->lba % lun->block_sectors;
        command->inner.sectors = command->blocks * lun->block_sectors;
    }
    use_processor(array, command, CUTTING, cost_ns + command->blocks * costs->index_step_ns);
}

static void enter_cache(struct array *array, struct array_command *command)
{
    struct request *inner = &command->inner;
    if (inner->op == COMMAND_READ) {
        uint64_t shared = 0;
        for (struct array_command *other = LIST_FIRST(&array->reads); other;
             other = LIST_NEXT(other, among_reads))
            shared = MAX(shared, request_overlap(&other->inner, inner->lba, inner->sectors));
        command->pending_blocks = shared / array->config.luns[inner->lun].block_sectors;
        LIST_INSERT_HEAD(&array->reads, command, among_reads);
    }
    command->state = IN_CACHE;
    inner->arrival_ns = array->now_ns;
    controller_submit(array->controller, inner);
}

static void leave_cache(void *context, struct request *inner)
{
    struct array *array = context;
    struct array_command *command = command_of(inner);
    const struct array_costs *costs = &array->config.costs;
    if (inner->op == COMMAND_READ)
        LIST_REMOVE(command, among_reads);
    if (inner->outcome == REQUEST_HIT)
        command->pending_blocks = 0;
    uint64_t block_ns = inner->op == COMMAND_READ ? costs->block_read_ns : costs->block_write_ns;
    use_processor(array, command, RETIRING,
                  command->blocks * block_ns + command->pending_blocks * costs->pending_block_ns +
                      costs->retire_ns);
}

static void count(struct lun_counters *counters, const struct array_command *command)
{
    const struct request *request = command->request;
    if (request->op == COMMAND_READ) {
        counters->reads++;
        counters->read_hits += request->outcome == REQUEST_HIT;
        counters->blocks_read += command->blocks;
        counters->pending_blocks += command->pending_blocks;
    } else {
        counters->writes++;
        counters->blocks_written += command->blocks;
    }
    counters->response_ns += (double)(request->done_ns - request->arrival_ns);
}

static void retire(struct array *array, struct array_command *command)
{
    struct request *request = command->request;
    request_take_result(request, &command->inner);
    request->time_ns[TIME_CONTROLLER] += command->processor_ns;
    request_finish(request, array->now_ns);
    if (request->op <= COMMAND_WRITE)
        count(&array->counters[request->lun], command);
    pool_give(&array->commands, command);
    device_finish(&array->device, request);
}

static void admit(struct array *array, struct request *request)
{
    request->time_ns[TIME_HOST_QUEUE] = array->now_ns - request->arrival_ns;
    if (!device_refuses(&array->device, request, array->now_ns))
        cut(array, request);
}

static uint64_t processor_next_ns(const struct array *array)
{
    const struct request *first = array->on_processor.first;
    return first ? command_of(first)->due_ns : NEVER_NS;
}

static uint64_t next_ns(const struct device *device)
{
    const struct array *array = (const struct array *)device;
    uint64_t soonest_ns = MIN(processor_next_ns(array), controller_next_ns(array->controller));
    return MIN(soonest_ns, raid_next_ns(array->raid));
}

static uint64_t run(struct device *device, uint64_t now_ns)
{
    struct array *array = (struct array *)device;
    array->now_ns = now_ns;
    while (array->arrived.first)
        admit(array, line_pop(&array->arrived));
    while (processor_next_ns(array) <= now_ns) {
        struct array_command *command = command_of(line_pop(&array->on_processor));
        (command->state == CUTTING ? enter_cache : retire)(array, command);
    }
    raid_run(array->raid, now_ns, array->controller);
    if (controller_next_ns(array->controller) <= now_ns)
        controller_run(array->controller, now_ns);
    return next_ns(device);
}

static void submit(struct device *device, struct request *request)
{
    request_reset(request);
    line_push(&((struct array *)device)->arrived, request);
}

/* Cuts a transfer of a widened read down to the sectors that the host asked for. */
static void trim(void *context, const struct request *inner, struct transfer *transfer,
                 uint64_t *lba)
{
    const struct array *array = context;
    const struct request *request = command_of(inner)->request;
    uint64_t wanted = array->config.luns[request->lun].first_lba + request->lba;
    uint64_t first = MAX(*lba, wanted),
             end = MIN(*lba + transfer->count, wanted + request->sectors);
    transfer->first += first - *lba;
    transfer->count = end > first ? end - first : 0;
    *lba = first;
}

static bool move(void *context, struct request *inner, const struct transfer *transfer,
                 uint64_t lba)
{
    const struct array *array = context;
    const struct device_hooks *hooks = &array->device.hooks;
    struct request *request = command_of(inner)->request;
    return hooks->move(hooks->context, 0, request, transfer,
                       lba - array->config.luns[request->lun].first_lba);
}

static void report_lun(const struct array *array, uint32_t lun, cJSON *row)
{
    const struct lun_counters *counters = &array->counters[lun];
    result_count(row, "lun", lun);
    result_count(row, "reads", counters->reads);
    result_count(row, "writes", counters->writes);
    result_count(row, "read_hits", counters->read_hits);
    result_count(row, "blocks_read", counters->blocks_read);
    result_count(row, "blocks_written", counters->blocks_written);
    result_count(row, "pending_blocks", counters->pending_blocks);
    result_ms(row, "response_mean_ms",
              result_ratio(counters->response_ns, (double)(counters->reads + counters->writes)));
}

static void report(struct device *device, cJSON *result)
{
    struct array *array = (struct array *)device;
    controllers_report(&array->controller, 1, result);
    cJSON *object = result_object(result, "array");
    result_ms(object, "processor_busy_ms", (double)array->processor_busy_ns);
    raid_report(array->raid, object);
    for (uint32_t lun = 0; lun < array->config.lun_count; lun++)
        report_lun(array, lun, result_row(object, "luns"));
}

static void close_device(struct device *device)
{
    struct array *array = (struct array *)device;
    controller_close(array->controller);
    raid_close(array->raid);
    pool_free(&array->commands);
    free(array);
}

static bool open_parts(struct array *array, const struct settings *settings,
                       const struct device_options *options, struct error *error)
{
    if (!array_from_settings(settings, &array->config, error))
        return false;
    array->device.luns = array->config.lun_count;
    for (uint32_t lun = 0; lun < array->config.lun_count; lun++)
        array->lun_sectors[lun] = array->config.luns[lun].sectors;
    if (!(array->raid = raid_open(settings, &array->config, &array->device.hooks, error)))
        return false;
    struct controller_world world = {
        .medium = raid_medium(array->raid),
        .hooks = {leave_cache, trim, options->hooks.move ? move : NULL, .context = array},
    };
    struct device_options own = *options;
    own.device = &array->device;
    array->device.next_ns = next_ns;
    return (array->controller = controller_open(settings, &own, &world, error)) != NULL;
}

struct device *array_open(const struct settings *settings, const struct device_options *options,
                          struct error *error)
{
    static const struct device_ops ops = {submit, run, report, close_device};
    struct array *array = must_allocate(1, sizeof *array);
    array->device = (struct device){
        .ops = &ops,
        .hooks = options->hooks,
        .caches = &array->controller,
        .cache_count = 1,
        .write_caches = 1,
        .capacity_sectors = array->lun_sectors,
    };
    if (open_parts(array, settings, options, error))
        return &array->device;
    close_device(&array->device);
    return NULL;
}
