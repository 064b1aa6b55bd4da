/* Each test pins one or two figures, which are found by bisection on the simulator itself. */
#include "measure/calibration.h"

#include <math.h>

#include "interface/command.h"
#include "lib/numbers.h"
#include "measure/fio_replay.h"
#include "measure/fio_roles.h"

#define RUN_REQUESTS      4000
#define RUN_BYTES         (1u << 30)
#define TIME_STEP_NS      10000
#define MOST_SEEK_NS      (100 * (uint64_t)NS_PER_MS)
#define MOST_WRITES       8192
#define LEAST_PAGES       512
#define PAGE_BYTES        16384
#define MOST_PLAN_AHEAD   8
#define MOST_GUESSED      4    /* of queue.plan_ahead, from latency alone */
#define CLOSE             1.03 /* a fit that is this near is left alone */
#define BEYOND_ANY_DISK   1.5
#define CACHED_WRITE_GAIN 1.07 /* over reads, from which the write cache must be on */

struct fit {
    const struct fio_tests *tests;
    struct fio_roles roles;
    struct calibration *result;
    struct drive_estimate *drive;
    uint64_t *values;
    unsigned track_share; /* the average seek is so many track seeks */
    struct error *error;
    bool failed; /* then nothing more is simulated */
};

static uint64_t in_steps(double ns)
{
    return (uint64_t)fmax(round(ns / TIME_STEP_NS), 0) * TIME_STEP_NS;
}

static uint64_t revolution_ns(const struct fit *fit)
{
    return in_steps(60.0 * NS_PER_S / (double)fit->values[FIGURE_RPM]);
}

/* Sets a figure, and those that are assumed from it. */
static void set(struct fit *fit, enum figure figure, uint64_t value)
{
    uint64_t *values = fit->values;
    values[figure] = value;
    values[FIGURE_FULL_SEEK] = 2 * values[FIGURE_AVERAGE_SEEK];
    values[FIGURE_TRACK_SEEK] = in_steps((double)values[FIGURE_AVERAGE_SEEK] / fit->track_share);
    uint64_t write_pages = (fit->roles.write->request_bytes + PAGE_BYTES - 1) / PAGE_BYTES;
    values[FIGURE_PAGES] = LEAST_PAGES;
    while (values[FIGURE_PAGES] < 2 * least(values[FIGURE_MAX_WRITES] * write_pages, MOST_WRITES))
        values[FIGURE_PAGES] *= 2;
}

static double simulate(struct fit *fit, const struct fio_test *test)
{
    uint64_t requests =
        test->write ? most(RUN_REQUESTS, 3 * fit->values[FIGURE_MAX_WRITES]) : RUN_REQUESTS;
    requests = least(requests, RUN_BYTES / test->request_bytes);
    if (test->write && !test->warm) /* a short test may not have filled the cache */
        requests = least(requests, most(test->requests, 2));
    double iops = 0;
    struct settings *settings = fit->failed ? NULL : estimate_settings(fit->drive, fit->error);
    fit->failed = !settings || !fio_replay(test, settings, requests, &iops, fit->error);
    if (settings)
        settings_free(settings);
    return fit->failed ? test->iops : iops;
}

/* Above 1 if the simulated drive is the quicker. */
static double ratio(struct fit *fit, const struct fio_test *test)
{
    return simulate(fit, test) / test->iops;
}

static void fitted_to(struct fit *fit, const struct fio_test *test, enum figure figure,
                      const char *reason)
{
    fit->result->fitted[test - fit->tests->list] = true;
    estimate_explain(fit->drive, figure, BASIS_FITTED, reason);
}

/*
 * Gives the figure the slowest value from `quick` to `slow` with which the drive is still as quick
 * as in the test, or `quick` if there is none.
 */
static void bisect(struct fit *fit, const struct fio_test *test, enum figure figure, uint64_t quick,
                   uint64_t slow, uint64_t step)
{
    int64_t good = (int64_t)(quick / step), bad = (int64_t)(slow / step) + (quick < slow ? 1 : -1);
    /* Within 1% is near enough. */
    while (fabs((double)(good - bad)) > fmax(1, (double)good / 100)) {
        int64_t middle = (good + bad) / 2;
        set(fit, figure, middle * step);
        *(ratio(fit, test) >= 1 ? &good : &bad) = middle;
    }
    set(fit, figure, good * step);
}

static void assume(struct fit *fit, enum figure figure, uint64_t value, const char *reason)
{
    set(fit, figure, value);
    estimate_explain(fit->drive, figure, BASIS_ASSUMED, reason);
}

static void fit_rates(struct fit *fit)
{
    /* Through the data sheets of 3.5-inch drives from 74 GB to 8 TB. */
    double rate = 120e6 * pow(fmin((double)fit->values[FIGURE_CAPACITY], 12e12) / 1e12, 0.36) *
                  (double)fit->values[FIGURE_RPM] / 7200;
    const struct fio_test *stream = fit->roles.stream;
    if (stream)
        rate = stream->iops * stream->request_bytes;
    uint64_t megabytes = (uint64_t)fmax(round(rate / 1e6), 1);
    assume(fit, FIGURE_OUTER_RATE, megabytes * 1000000, " from the capacity and the rpm");
    assume(fit, FIGURE_INNER_RATE, megabytes * 500000, ": half the outer");
    if (stream) {
        fit->result->fitted[stream - fit->tests->list] = true;
        estimate_explain(fit->drive, FIGURE_OUTER_RATE, BASIS_MEASURED, " by the sequential test");
    }
}

/* A second read in the queue hides the time that a command takes to arrive, and no more. */
static void fit_command_time(struct fit *fit)
{
    const struct fio_test *paired = fit->roles.paired_read;
    assume(fit, FIGURE_COMMAND_TIME, 100 * (uint64_t)NS_PER_US, NULL);
    if (!paired)
        return;
    double read_ns = NS_PER_S / fit->roles.read->iops, write_ns = NS_PER_S / fit->roles.write->iops;
    double most_ns = fmin(read_ns / 6, write_ns / 2);
    set(fit, FIGURE_COMMAND_TIME, in_steps(fmin(read_ns - NS_PER_S / paired->iops, most_ns)));
    fitted_to(fit, paired, FIGURE_COMMAND_TIME, " to random reads at depths 1 and 2");
}

static void fit_seeks(struct fit *fit)
{
    bisect(fit, fit->roles.read, FIGURE_AVERAGE_SEEK, NS_PER_MS / 2, MOST_SEEK_NS, TIME_STEP_NS);
    fitted_to(fit, fit->roles.read, FIGURE_AVERAGE_SEEK, " to random reads at depth 1");
}

/* The margin alone, up to half a revolution; a drive that is slower yet has a narrower window. */
static void fit_reordering(struct fit *fit)
{
    const struct fio_test *deep = fit->roles.deep_read;
    uint64_t most_margin_ns = revolution_ns(fit) / 2;
    assume(fit, FIGURE_WINDOW, COMMAND_IDS, ": the whole queue");
    set(fit, FIGURE_SEEK_MARGIN, most_margin_ns);
    if (ratio(fit, deep) > 1) {
        bisect(fit, deep, FIGURE_WINDOW, COMMAND_IDS, 1, 1);
        fitted_to(fit, deep, FIGURE_WINDOW, " to queued random reads");
    }
    if (fit->values[FIGURE_WINDOW] == 2 && ratio(fit, deep) > CLOSE)
        set(fit, FIGURE_WINDOW, 1);
    bisect(fit, deep, FIGURE_SEEK_MARGIN, 0, most_margin_ns, 5 * (uint64_t)TIME_STEP_NS);
    fitted_to(fit, deep, FIGURE_SEEK_MARGIN, " to queued random reads");
}

static bool shows_planning(const struct fit *fit, const struct fio_test *test)
{
    return test->random && !test->write && test->depth > 2 &&
           test->depth < fit->roles.deep_read->depth && test->depth <= 2 * MOST_PLAN_AHEAD;
}

/* The sum of the squared errors at the depths between; 0 if there are no such tests. */
static double planning_error(struct fit *fit)
{
    double sum = 0;
    for (unsigned i = 0; i < fit->tests->count; i++) {
        const struct fio_test *test = &fit->tests->list[i];
        if (shows_planning(fit, test)) {
            sum += pow(log(ratio(fit, test)), 2);
            fitted_to(fit, test, FIGURE_PLAN_AHEAD, " to random reads at depths 3 to 16");
        }
    }
    return sum;
}

/* The luckiest read waits for half the running job, for those already planned, and for itself. */
static void guess_planning(struct fit *fit)
{
    const struct fio_test *deep = fit->roles.deep_read;
    double jobs = deep->quickest_ns * deep->iops / NS_PER_S - 1.5;
    assume(fit, FIGURE_PLAN_AHEAD, 1, NULL);
    if (deep->quickest_ns == 0)
        return;
    set(fit, FIGURE_PLAN_AHEAD, (uint64_t)fmin(fmax(round(jobs), 0), MOST_GUESSED));
    fitted_to(fit, deep, FIGURE_PLAN_AHEAD, " to the quickest of the queued random reads");
}

static void fit_planning(struct fit *fit)
{
    double least_error = planning_error(fit);
    for (int step = -1; step <= 1 && least_error > 0; step += 2) {
        for (;;) {
            struct drive_estimate best = *fit->drive;
            uint64_t next = fit->values[FIGURE_PLAN_AHEAD] + step;
            if (next > MOST_PLAN_AHEAD)
                break;
            set(fit, FIGURE_PLAN_AHEAD, next);
            fit_reordering(fit);
            double next_error = planning_error(fit);
            if (next_error >= least_error) {
                *fit->drive = best;
                break;
            }
            least_error = next_error;
        }
    }
}

/* A cache that reorders nothing is no quicker than none, but then a queue does not help either. */
static bool writes_through(const struct fio_roles *roles)
{
    if (roles->write->iops >= CACHED_WRITE_GAIN * roles->read->iops)
        return false;
    return !roles->deep_write ||
           roles->deep_write->iops >= CACHED_WRITE_GAIN * roles->write->iops ||
           roles->deep_read->iops < CACHED_WRITE_GAIN * roles->read->iops;
}

static void fit_writes(struct fit *fit)
{
    static const char reason[] = " to random writes at depth 1";
    const struct fio_test *write = fit->roles.write;
    set(fit, FIGURE_WRITE_SETTLE, 0);
    if (!fit->values[FIGURE_WRITE_THROUGH]) {
        uint64_t writes = 1;
        for (; writes < MOST_WRITES; writes *= 2) {
            set(fit, FIGURE_MAX_WRITES, writes);
            if (ratio(fit, write) >= 1)
                break;
        }
        bisect(fit, write, FIGURE_MAX_WRITES, writes, writes / 2 + 1, 1);
        fitted_to(fit, write, FIGURE_MAX_WRITES, reason);
    }
    /* With the cache on, this only takes up the step between two whole numbers of writes. */
    if (ratio(fit, write) > 1.01)
        bisect(fit, write, FIGURE_WRITE_SETTLE, 0, 4 * revolution_ns(fit),
               2 * (uint64_t)TIME_STEP_NS);
    fitted_to(fit, write, FIGURE_WRITE_SETTLE, reason);
    fitted_to(fit, write, FIGURE_WRITE_THROUGH, reason);
}

/* Whether the seeks are short enough for the quickest that reordering can do. */
static bool can_keep_up(struct fit *fit)
{
    set(fit, FIGURE_MAX_WRITES, fit->values[FIGURE_WRITE_THROUGH] ? 0 : LEAST_PAGES / 2);
    if (ratio(fit, fit->roles.deep_read) * CLOSE < 1)
        return false;
    if (fit->values[FIGURE_WRITE_THROUGH] || ratio(fit, fit->roles.write) >= 1)
        return true;
    set(fit, FIGURE_MAX_WRITES, MOST_WRITES);
    return ratio(fit, fit->roles.write) >= 1;
}

static void fit_short_seeks(struct fit *fit)
{
    static const unsigned shares[] = {6, 10, 20};
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
        fit->track_share = shares[i];
        estimate_explain(fit->drive, FIGURE_TRACK_SEEK, i ? BASIS_FITTED : BASIS_ASSUMED,
                         i ? ": a sixth of the average is too slow for the tests"
                           : ": a sixth of the average");
        fit_seeks(fit);
        if (can_keep_up(fit))
            break;
    }
    set(fit, FIGURE_MAX_WRITES, 0);
}

static bool check_reach(struct fit *fit, const struct fio_test *test)
{
    double simulated = ratio(fit, test);
    if (fit->failed)
        return false;
    if (simulated * BEYOND_ANY_DISK < 1)
        return fio_test_refuse(
            test,
            "far quicker than a disk of this speed can be; check --rpm, and that "
            "this is one disk and not flash, an array or a cache",
            fit->error);
    return simulated < BEYOND_ANY_DISK ||
           fio_test_refuse(test,
                           "far slower than a disk of this speed can be; check that it was idle",
                           fit->error);
}

bool calibrate(const struct fio_tests *tests, uint64_t capacity_bytes, uint32_t rpm,
               struct calibration *calibration, struct error *error)
{
    *calibration = (struct calibration){0};
    struct drive_estimate *drive = &calibration->drive;
    struct fit fit = {tests,
                      .result = calibration,
                      .drive = drive,
                      .values = drive->values,
                      .track_share = 1,
                      .error = error};
    if (!fio_roles_find(tests, rpm, &fit.roles, error))
        return false;
    set(&fit, FIGURE_CAPACITY, capacity_bytes);
    set(&fit, FIGURE_RPM, rpm);
    estimate_explain(drive, FIGURE_CAPACITY, BASIS_MEASURED, ": as given");
    estimate_explain(drive, FIGURE_RPM, BASIS_MEASURED, ": as given");
    estimate_explain(drive, FIGURE_FULL_SEEK, BASIS_ASSUMED, ": twice the average");
    estimate_explain(drive, FIGURE_PAGES, BASIS_ASSUMED,
                     ": 8MiB, or twice the writes that it holds");
    assume(&fit, FIGURE_HEADS, 4, NULL);
    assume(&fit, FIGURE_CLOCK, 1000000000, ": quick enough not to matter");
    assume(&fit, FIGURE_MAX_WAIT, 2 * (uint64_t)NS_PER_S, NULL);
    assume(&fit, FIGURE_CANDIDATES, 64, NULL);
    assume(&fit, FIGURE_EAGER, 50, NULL);
    set(&fit, FIGURE_WINDOW, COMMAND_IDS);
    set(&fit, FIGURE_WRITE_THROUGH, writes_through(&fit.roles));

    fit_rates(&fit);
    fit_command_time(&fit);
    guess_planning(&fit);
    fit_short_seeks(&fit);
    fit_reordering(&fit);
    if (!check_reach(&fit, fit.roles.read) || !check_reach(&fit, fit.roles.deep_read))
        return false;
    fit_planning(&fit);
    fit_writes(&fit);
    if (!check_reach(&fit, fit.roles.write))
        return false;
    for (unsigned i = 0; i < tests->count; i++)
        calibration->simulated_iops[i] = simulate(&fit, &tests->list[i]);
    return !fit.failed;
}
