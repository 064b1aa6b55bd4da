#include "device/tiers/workers.h"

#include <sys/param.h>

static bool is_nearby(const struct workers *workers, const struct worker *worker,
                      const struct request *read)
{
    return worker->file == read->file &&
           MAX(worker->lba, read->lba) - MIN(worker->lba, read->lba) <=
               workers->config->window_sectors;
}

static uint64_t latency_ns(const struct worker *worker, uint64_t now_ns)
{
    return worker->line.first ? now_ns - worker->line.first->arrival_ns : 0;
}

static struct worker *with_affinity(struct workers *workers, uint64_t now_ns,
                                    const struct request *read)
{
    for (struct worker *worker = workers->all; worker < workers->all + workers->config->count;
         worker++) {
        if (!is_nearby(workers, worker, read))
            continue;
        if (latency_ns(worker, now_ns) <= workers->config->latency_limit_ns) {
            workers->affinity_kept++;
            return worker;
        }
        workers->affinity_spilled++;
        worker->file = 0;
    }
    return NULL;
}

static struct worker *least_loaded(struct workers *workers)
{
    uint32_t count = workers->config->count, best = workers->next;
    for (uint32_t i = 1; i < count && workers->all[best].load; i++)
        if (workers->all[(workers->next + i) % count].load < workers->all[best].load)
            best = (workers->next + i) % count;
    workers->next = (best + 1) % count;
    return &workers->all[best];
}

unsigned workers_assign(struct workers *workers, uint64_t now_ns, struct request *request)
{
    bool has_handle = workers->config->affinity && request->file && request->op == COMMAND_READ;
    struct worker *worker = has_handle ? with_affinity(workers, now_ns, request) : NULL;
    if (!worker)
        worker = least_loaded(workers);
    if (has_handle) {
        worker->file = request->file;
        worker->lba = request->lba;
    }
    line_push(&worker->line, request);
    worker->load++;
    return (unsigned)(worker - workers->all);
}

struct request *workers_release(struct workers *workers, unsigned number)
{
    struct worker *worker = &workers->all[number];
    line_pop(&worker->line);
    worker->load--;
    return worker->line.first;
}
