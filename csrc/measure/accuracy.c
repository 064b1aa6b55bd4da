/* Replays a measured trace, and scores the simulated times against the real drive's. */
#include "measure/accuracy.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/plot.h"

#define CLOSE_NS    500000
#define PLOT_POINTS 500

bool accuracy_replay(struct simulator *simulator, struct measured *measured, const char *name,
                     struct error *error)
{
    uint64_t capacity_sectors = simulator_capacity_sectors(simulator, 0), next_ns = 0;
    for (size_t i = 0; i < measured->count; i++) {
        struct measured_request *real = &measured->requests[i];
        if (real->lba + real->sectors > capacity_sectors)
            return error_set(error,
                             "%s:%" PRIu64 ": this ends past the drive's %" PRIu64
                             " sectors; give the drive that the trace was measured on",
                             name, real->line, capacity_sectors);
        struct request request = {
            .lba = real->lba,
            .sectors = real->sectors,
            .arrival_ns = next_ns,
            .op = real->write ? COMMAND_WRITE : COMMAND_READ,
        };
        if (!simulator_serve(simulator, &request, error))
            return false;
        real->simulated_ns = request.done_ns - next_ns;
        next_ns = request.done_ns + real->gap_ns;
    }
    return true;
}

static int ascending(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double *sorted_ns(const struct measured *measured, bool simulated)
{
    double *times = must_allocate(measured->count, sizeof *times);
    for (size_t i = 0; i < measured->count; i++) {
        const struct measured_request *request = &measured->requests[i];
        times[i] = (double)(simulated ? request->simulated_ns : request->service_ns);
    }
    qsort(times, measured->count, sizeof *times, ascending);
    return times;
}

static double demerit_ns(const struct measured *measured)
{
    double *real = sorted_ns(measured, false), *simulated = sorted_ns(measured, true);
    double squares = 0;
    for (size_t i = 0; i < measured->count; i++)
        squares += (real[i] - simulated[i]) * (real[i] - simulated[i]);
    free(real);
    free(simulated);
    return sqrt(squares / (double)measured->count);
}

void accuracy_report(const struct measured *measured, cJSON *result)
{
    double count = (double)measured->count, real_ns = 0, simulated_ns = 0, error_ns = 0, close = 0;
    for (size_t i = 0; i < measured->count; i++) {
        const struct measured_request *request = &measured->requests[i];
        double off_ns = fabs((double)request->simulated_ns - (double)request->service_ns);
        real_ns += (double)request->service_ns;
        simulated_ns += (double)request->simulated_ns;
        error_ns += off_ns;
        close += off_ns <= CLOSE_NS;
    }
    result_count(result, "requests", measured->count);
    result_ms(result, "demerit_ms", demerit_ns(measured));
    result_ms(result, "mae_ms", error_ns / count);
    result_number(result, "within_half_ms", close / count);
    result_ms(result, "measured_mean_ms", real_ns / count);
    result_ms(result, "simulated_mean_ms", simulated_ns / count);
}

static void add_distribution(struct plot *plot, const struct measured *measured, bool simulated)
{
    plot_add_series(plot, simulated ? "simulated" : "measured")->style =
        simulated ? PLOT_DASHES : PLOT_LINE;
    double *times = sorted_ns(measured, simulated);
    for (size_t point = 0; point <= PLOT_POINTS; point++) {
        size_t i = point * (measured->count - 1) / PLOT_POINTS;
        plot_add_point(plot, times[i] / NS_PER_MS, (double)(i + 1) / (double)measured->count);
    }
    free(times);
}

bool accuracy_plot(const struct measured *measured, const char *title, const char *path,
                   struct error *error)
{
    struct plot plot = {
        .title = title,
        .x = {.label = "Response time (ms)"},
        .y = {.label = "Share of requests", .max = 1},
    };
    add_distribution(&plot, measured, false);
    add_distribution(&plot, measured, true);
    bool ok = plot_write(&plot, path, error);
    plot_free(&plot);
    return ok;
}
