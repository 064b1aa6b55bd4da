/* The drive's thread, and the queue through which nbdkit's threads reach it. */
#include "nbd/worker.h"

#include <errno.h>
#include <time.h>

static uint64_t wall_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

static void align_clocks(struct worker *worker)
{
    worker->offset_ns = wall_ns() - simulator_now_ns(worker->device->simulator);
}

void worker_init(struct worker *worker, struct block_device *device, bool realtime)
{
    *worker = (struct worker){.device = device, .realtime = realtime};
    sem_init(&worker->wake, 0, 0);
    pthread_mutex_init(&worker->lock, NULL);
    align_clocks(worker);
}

/* Sleeps until it is woken or the device has something to do, and brings the device up to then. */
static bool follow_wall(struct worker *worker, struct error *error)
{
    struct simulator *simulator = worker->device->simulator;
    uint64_t next_ns = simulator_next_ns(simulator), until_ns = next_ns + worker->offset_ns;
    struct timespec until = {(time_t)(until_ns / NS_PER_S), (long)(until_ns % NS_PER_S)};
    if (next_ns == NEVER_NS)
        sem_wait(&worker->wake);
    else
        sem_clockwait(&worker->wake, CLOCK_MONOTONIC, &until);
    return simulator_advance(simulator, wall_ns() - worker->offset_ns, error);
}

static bool jump(struct worker *worker, struct error *error)
{
    bool ok = simulator_step(worker->device->simulator, error);
    align_clocks(worker);
    return ok;
}

/* Returns false once no more can arrive. */
static bool submit_arrivals(struct worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    struct request_line arrivals = worker->arrivals;
    worker->arrivals = (struct request_line){0};
    bool open = !worker->stopping;
    pthread_mutex_unlock(&worker->lock);
    while (arrivals.first)
        block_device_submit(worker->device, line_pop(&arrivals)->context);
    return open;
}

bool worker_run(struct worker *worker, struct error *error)
{
    for (;;) {
        bool open = submit_arrivals(worker), busy = worker->device->outstanding;
        if (!open && !busy)
            return true;
        bool hurry = busy && !(worker->realtime && open);
        if (!(hurry ? jump(worker, error) : follow_wall(worker, error)))
            return false;
    }
}

void worker_stop(struct worker *worker)
{
    worker->stopping = true;
    sem_post(&worker->wake);
}

int worker_serve(struct worker *worker, const struct request *request, void *data)
{
    struct block_request block = {.request = *request, .data = data, .error = ESHUTDOWN};
    block.request.context = &block;
    sem_init(&block.done, 0, 0);

    pthread_mutex_lock(&worker->lock);
    bool open = !worker->stopping;
    if (open)
        line_push(&worker->arrivals, &block.request);
    pthread_mutex_unlock(&worker->lock);

    sem_post(&worker->wake);
    while (open && sem_wait(&block.done) != 0)
        continue; /* a signal */
    sem_destroy(&block.done);
    return block.error;
}
