/* Keeps the test's queue full, and times the completions. */
#include "measure/fio_replay.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "sim/simulator.h"

struct run {
    const struct fio_test *test;
    struct simulator *simulator;
    struct random random;
    uint64_t wanted, issued, done;
    uint64_t half_ns, end_ns; /* when half of those wanted were done, and all */
};

static void issue(struct run *run, struct request *request)
{
    const struct fio_test *test = run->test;
    uint64_t slots = test->span_bytes / test->request_bytes;
    uint64_t slot = test->random ? random_below(&run->random, slots) : run->issued % slots;
    uint64_t sectors = test->request_bytes / SECTOR_BYTES;
    run->issued++;
    *request = (struct request){
        .lba = slot * sectors,
        .sectors = sectors,
        .arrival_ns = simulator_now_ns(run->simulator),
        .op = test->write ? COMMAND_WRITE : COMMAND_READ,
    };
    simulator_submit(run->simulator, request);
}

static void note_done(void *context, struct request *request)
{
    struct run *run = context;
    if (++run->done == run->wanted / 2)
        run->half_ns = request->done_ns;
    if (run->done == run->wanted)
        run->end_ns = request->done_ns;
    if (run->done < run->wanted)
        issue(run, request);
}

static double whole_iops(const struct run *run)
{
    const struct fio_test *test = run->test;
    uint64_t later = run->wanted - run->wanted / 2;
    double steady_ns = (double)(run->end_ns - run->half_ns) / (double)later;
    if (test->warm || test->requests < run->wanted)
        return NS_PER_S / steady_ns;
    double rest_ns = (double)(test->requests - run->wanted) * steady_ns;
    return (double)test->requests * NS_PER_S / ((double)run->end_ns + rest_ns);
}

bool fio_replay(const struct fio_test *test, const struct settings *settings, uint64_t requests,
                double *iops, struct error *error)
{
    struct run run = {.test = test, .wanted = requests};
    struct device_options options = {.engine.kind = ENGINE_MODEL,
                                     .hooks = {.done = note_done, .context = &run}};
    if (!(run.simulator = simulator_open(settings, &options, error)))
        return false;
    struct request *queue = must_allocate(test->depth, sizeof *queue);
    for (uint32_t i = 0; i < test->depth; i++)
        issue(&run, &queue[i]);
    bool ok = true;
    while (ok && run.done < run.wanted)
        ok = simulator_step(run.simulator, error);
    simulator_close(run.simulator);
    free(queue);
    *iops = whole_iops(&run);
    return ok;
}
