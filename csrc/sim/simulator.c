#include "sim/simulator.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/array/array.h"
#include "device/array/array_config.h"
#include "device/controller.h"
#include "device/soc_drive.h"
#include "device/tiers/tiers.h"
#include "device/tiers/tiers_config.h"
#include "sim/statistics.h"

/* A controller that runs this often with the clock standing still will never stop. */
#define MAX_RUNS_AT_ONCE 100000000u

struct simulator {
    struct device *device;
    struct statistics *statistics;
    uint64_t now_ns, next_ns;
    uint64_t horizon_ns; /* how far simulator_advance is going, or NEVER_NS */
    uint32_t runs_at_once;
    uint64_t outstanding, busy_since_ns;

    uint64_t dirty_sectors, cache_sectors;
    struct cache_view caches[];
};

static struct device *open_device(const struct settings *settings,
                                  const struct device_options *options, struct error *error)
{
    bool is_soc = options->engine.kind == ENGINE_SOC;
    if ((options->capacity_sectors || is_soc) &&
        (tiers_are_wanted(settings) || array_is_wanted(settings))) {
        settings_refuse(settings, tiers_are_wanted(settings) ? "tiers.nodes" : "array.disks", NULL,
                        error, "%s is a single drive; set this to 0",
                        is_soc ? "--engine soc" : "an image");
        return NULL;
    }
    if (is_soc)
        return soc_drive_open(settings, options, error);
    if (tiers_are_wanted(settings))
        return tiers_open(settings, options, error);
    if (array_is_wanted(settings))
        return array_open(settings, options, error);
    return single_drive_open(settings, options, error);
}

static void finished(void *owner, struct request *request)
{
    struct simulator *simulator = owner;
    if (--simulator->outstanding == 0)
        simulator->statistics->busy_ns += simulator->now_ns - simulator->busy_since_ns;
    statistics_add(simulator->statistics, request);
    simulator->device->horizon_ns = simulator->now_ns; /* the host may answer at once */
    const struct device_hooks *hooks = &simulator->device->hooks;
    if (hooks->done)
        hooks->done(hooks->context, request);
}

static struct cache_view view_of(const struct device *device, unsigned cache)
{
    if (!device->caches)
        return soc_drive_view(device);
    return controller_view(device->caches[cache]);
}

struct simulator *simulator_open(const struct settings *settings,
                                 const struct device_options *options, struct error *error)
{
    struct device *device = open_device(settings, options, error);
    if (!device)
        return NULL;
    struct simulator *simulator =
        must_allocate(1, sizeof *simulator + device->cache_count * sizeof *simulator->caches);
    simulator->horizon_ns = NEVER_NS;
    device->finished = finished;
    device->owner = simulator;
    simulator->device = device;
    simulator->statistics = statistics_new();
    for (unsigned i = 0; i < device->cache_count; i++) {
        struct cache_view *cache = &simulator->caches[i];
        *cache = view_of(device, i);
        simulator->cache_sectors +=
            i < device->write_caches ? cache->level->usage.capacity_sectors : 0;
    }
    return simulator;
}

void simulator_close(struct simulator *simulator)
{
    if (!simulator)
        return;
    simulator->device->ops->close(simulator->device);
    free(simulator->statistics);
    free(simulator);
}

uint32_t simulator_luns(const struct simulator *simulator)
{
    return simulator->device->luns;
}

uint64_t simulator_capacity_sectors(const struct simulator *simulator, uint32_t lun)
{
    return device_capacity_sectors(simulator->device, lun);
}

uint64_t simulator_now_ns(const struct simulator *simulator)
{
    return simulator->now_ns;
}

uint64_t simulator_next_ns(const struct simulator *simulator)
{
    return MAX(simulator->next_ns, simulator->now_ns);
}

void simulator_submit(struct simulator *simulator, struct request *request)
{
    if (simulator->outstanding++ == 0)
        simulator->busy_since_ns = simulator->now_ns;
    request->arrival_ns = MIN(request->arrival_ns, simulator->now_ns);
    simulator->device->ops->submit(simulator->device, request);
    simulator->next_ns = 0;
}

static void note_dirty_sectors(struct simulator *simulator, uint64_t dirty_sectors)
{
    uint64_t since_ns = 0;
    for (unsigned i = 0; i < simulator->device->cache_count; i++)
        since_ns = MAX(since_ns, simulator->caches[i].level->since_ns);
    simulator->dirty_sectors = dirty_sectors;
    series_set_dirty_ratio(&simulator->statistics->series, since_ns,
                           (double)dirty_sectors / (double)simulator->cache_sectors);
}

static bool watch_caches(struct simulator *simulator, struct error *error)
{
    uint64_t dirty_sectors = 0;
    for (unsigned i = 0; i < simulator->device->cache_count; i++) {
        if (*simulator->caches[i].broken) {
            *error = *simulator->caches[i].fault;
            return false;
        }
        dirty_sectors += simulator->caches[i].level->usage.dirty_sectors;
    }
    if (dirty_sectors != simulator->dirty_sectors)
        note_dirty_sectors(simulator, dirty_sectors);
    return true;
}

bool simulator_step(struct simulator *simulator, struct error *error)
{
    if (simulator->next_ns == NEVER_NS || ++simulator->runs_at_once > MAX_RUNS_AT_ONCE)
        return error_check_failed(error,
                                  "the controller is stuck at %" PRIu64 " ns with %" PRIu64
                                  " requests outstanding; this is a bug in Platter",
                                  simulator->now_ns, simulator->outstanding);
    if (simulator->next_ns > simulator->now_ns) {
        simulator->now_ns = simulator->next_ns;
        simulator->runs_at_once = 0;
    }
    simulator->device->horizon_ns = simulator->horizon_ns;
    simulator->next_ns = NEVER_NS; /* unless a hook submits */
    uint64_t next_ns = simulator->device->ops->run(simulator->device, simulator->now_ns);
    simulator->next_ns = MIN(simulator->next_ns, next_ns);
    return watch_caches(simulator, error);
}

bool simulator_advance(struct simulator *simulator, uint64_t to_ns, struct error *error)
{
    to_ns = MAX(to_ns, simulator->now_ns);
    simulator->horizon_ns = to_ns;
    while (simulator->next_ns <= to_ns && simulator->next_ns != NEVER_NS)
        if (!simulator_step(simulator, error))
            return false;
    simulator->horizon_ns = NEVER_NS;
    if (to_ns != NEVER_NS)
        simulator->now_ns = to_ns;
    return true;
}

bool simulator_serve(struct simulator *simulator, struct request *request, struct error *error)
{
    if (!simulator_advance(simulator, request->arrival_ns, error))
        return false;
    simulator_submit(simulator, request);
    while (!request->done)
        if (!simulator_step(simulator, error))
            return false;
    return true;
}

const struct device *simulator_device(const struct simulator *simulator)
{
    return simulator->device;
}

void simulator_report(struct simulator *simulator, cJSON *result)
{
    statistics_report(simulator->statistics, result);
    simulator->device->ops->report(simulator->device, result);
    statistics_report_hits(simulator->statistics, result);
}
