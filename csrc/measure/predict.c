#include "measure/predict.h"

#include <math.h>

#include "base/random.h"
#include "predictor/predictor.h"
#include "predictor/score.h"

/* The host's view of the time. */
struct stopwatch {
    uint64_t noise_ns;
    struct random random;
};

static double uniform(struct random *random)
{
    return (double)((random_next(random) >> 11) + 1) / (double)(UINT64_C(1) << 53);
}

static uint64_t measured_ns(struct stopwatch *stopwatch, const struct request *request)
{
    double radius = sqrt(-2 * log(uniform(&stopwatch->random)));
    double normal = radius * cos(2 * M_PI * uniform(&stopwatch->random));
    double response_ns = (double)(request->done_ns - request->arrival_ns);
    return llround(fmax(response_ns + normal * (double)stopwatch->noise_ns, 0));
}

struct simulated_device {
    struct simulator *simulator;
    struct stopwatch stopwatch;
};

static bool read_simulated(void *context, uint64_t pause_ns, uint64_t lba, uint32_t sectors,
                           uint64_t *response_ns, struct error *error)
{
    struct simulated_device *device = context;
    struct request request = {
        .lba = lba,
        .sectors = sectors,
        .arrival_ns = simulator_now_ns(device->simulator) + pause_ns,
        .op = COMMAND_READ,
    };
    if (!simulator_serve(device->simulator, &request, error))
        return false;
    *response_ns = measured_ns(&device->stopwatch, &request);
    return true;
}

bool predict_monitor(const struct settings *settings, const struct engine_options *engine,
                     struct profile *profile, struct error *error)
{
    struct host_config config = host_config_of(settings);
    struct device_options options = {.engine = *engine};
    struct simulated_device simulated = {
        .simulator = simulator_open(settings, &options, error),
        .stopwatch = {config.noise_ns, {config.seed}},
    };
    if (!simulated.simulator)
        return false;
    struct monitor_device device = {read_simulated, &simulated,
                                    simulator_capacity_sectors(simulated.simulator, 0)};
    bool ok = device.capacity_sectors < MONITOR_LEAST_SECTORS
                  ? settings_refuse(settings, "drive.name", NULL, error,
                                    "the monitor needs a device of at least 64 MiB")
                  : monitor_run(&device, &config.monitor, profile, error);
    simulator_close(simulated.simulator);
    return ok;
}

struct host {
    struct predictor predictor;
    struct stopwatch stopwatch;
    struct score score;
};

/* Only one request is outstanding, so the predictor still knows what it knew at the issue. */
static void observe(void *context, const struct request *request)
{
    struct host *host = context;
    uint64_t lba = (uint64_t)request->lun << LBA_BITS | request->lba;
    if (request->op == COMMAND_READ)
        score_add(&host->score, predictor_decide(&host->predictor, lba, request->sectors),
                  request->outcome, request->done_ns - request->arrival_ns);
    struct observation seen = {
        .lba = lba,
        .sectors = request->sectors,
        .response_ns = measured_ns(&host->stopwatch, request),
        .op = request->op,
    };
    predictor_learn(&host->predictor, &seen);
}

bool predict_trace(struct trace *trace, const struct settings *settings,
                   struct replay_options options, const struct profile *profile, cJSON *result,
                   struct error *error)
{
    struct host_config config = host_config_of(settings);
    struct host host = {.stopwatch = {config.noise_ns, {~config.seed}}};
    predictor_init(&host.predictor, profile);
    options.mode = REPLAY_PACED;
    options.queue_depth = 1;
    options.observe = observe;
    options.context = &host;
    bool ok = replay_trace(trace, settings, &options, result_object(result, "detail.run"), error);
    predictor_free(&host.predictor);
    if (ok && score_reads(&host.score) == 0)
        return error_set(error, "%s has no reads to predict", trace_name(trace));
    if (ok)
        score_report(&host.score, &config, result);
    return ok;
}
