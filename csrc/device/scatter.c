#include "device/scatter.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "disk/job.h"

/* A piece cannot be cancelled once issued, so lookahead is issued in short pieces. */
#define LOOKAHEAD_PIECE_SECTORS 128u

struct running_job {
    struct medium_job *job; /* NULL if this entry is free */
    uint64_t end;           /* every piece before this address is done */
    uint64_t issued_end;
    bool bad;
    bool again; /* lookahead met the bad sector; retry it if a command demands it */
    unsigned first, count;
    struct piece pieces[SCATTER_WINDOW];
};

struct scatter {
    const struct scatter_ops *ops;
    void *context;
    uint64_t capacity_sectors;
    unsigned arms, busy_arms;
    struct running_job jobs[];
};

struct task *piece_task(struct piece *piece, unsigned index, uint64_t lba)
{
    struct task *task = &piece->tasks[index];
    task->piece = piece;
    task->job = (struct medium_job){.lba = lba,
                                    .sectors = piece->sectors,
                                    .retries = piece->demanded ? piece->job->retries : 0,
                                    .hint = piece->job->hint,
                                    .write = piece->job->write};
    return task;
}

void piece_take_result(struct piece *piece, const struct task *task)
{
    piece->good_sectors = (uint32_t)(task->job.end - task->job.lba);
    piece->retried = task->job.retried;
    piece->seek_ns = task->job.seek_ns;
    piece->rotation_ns = task->job.rotation_ns;
    piece->transfer_ns = task->job.transfer_ns;
}

/* The pieces' disks seek at the same time, so the job is charged only for the slowest. */
static void account(struct medium_job *job, const struct piece *piece)
{
    job->retried = MIN(job->retried + piece->retried, UINT8_MAX);
    job->transfer_ns += piece->transfer_ns;
    if (piece->seek_ns + piece->rotation_ns > job->seek_ns + job->rotation_ns) {
        job->seek_ns = piece->seek_ns;
        job->rotation_ns = piece->rotation_ns;
    }
}

static void gather_pieces(struct running_job *running)
{
    for (; running->count && running->pieces[running->first].done; running->count--) {
        const struct piece *piece = &running->pieces[running->first];
        running->first = (running->first + 1) % SCATTER_WINDOW;
        if (running->bad)
            continue;
        if (piece->lba < job_demand_end(running->job))
            account(running->job, piece);
        running->end += piece->good_sectors;
        running->bad = piece->good_sectors < piece->sectors;
        running->again = running->bad && !piece->demanded;
    }
    if (running->again && !running->count && running->end < job_demand_end(running->job)) {
        running->bad = running->again = false;
        running->issued_end = running->end;
    }
}

static bool issue_piece(struct scatter *scatter, struct running_job *running, uint64_t now_ns)
{
    const struct medium_job *job = running->job;
    uint64_t lba = running->issued_end, limit = job_limit(job, scatter->capacity_sectors);
    if (running->bad || running->count == SCATTER_WINDOW || lba >= limit)
        return false;
    bool demanded = lba < job_demand_end(job);
    uint64_t end = MIN(limit, demanded ? job_demand_end(job) : lba + LOOKAHEAD_PIECE_SECTORS);

    struct piece *piece = &running->pieces[(running->first + running->count) % SCATTER_WINDOW];
    *piece = (struct piece){job, lba, (uint32_t)(end - lba), .demanded = demanded};
    if (!scatter->ops->issue(scatter->context, now_ns, piece, running->count == 0))
        return false;
    running->count++;
    running->issued_end += piece->sectors;
    return true;
}

/* Collects finished pieces and issues new ones. If none is then in flight, the job has ended. */
static void advance_job(struct scatter *scatter, struct running_job *running, uint64_t now_ns)
{
    do
        gather_pieces(running);
    while (issue_piece(scatter, running, now_ns));
}

void scatter_advance(struct scatter *scatter, uint64_t now_ns)
{
    for (unsigned i = 0; i < scatter->arms; i++)
        if (scatter->jobs[i].job)
            advance_job(scatter, &scatter->jobs[i], now_ns);
}

static struct running_job *find_job(struct scatter *scatter, const struct medium_job *job)
{
    struct running_job *running = scatter->jobs;
    while (running->job != job)
        running++;
    return running;
}

static void poll_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct scatter *scatter = context;
    if (job->done)
        return;
    struct running_job *running = find_job(scatter, job);
    advance_job(scatter, running, now_ns);
    job->end = running->end;
    if (running->count)
        return;
    job->bad = running->bad;
    if (!job->bad)
        job_cut(job, job->end);
    job_finish(job);
    running->job = NULL;
    scatter->busy_arms--;
}

static void start_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct scatter *scatter = context;
    struct running_job *running = find_job(scatter, NULL);
    scatter->busy_arms++;
    running->job = job;
    running->end = running->issued_end = job->lba;
    running->bad = running->again = false;
    job_reset(job);
    job->wake_ns = NEVER_NS;
    poll_job(scatter, now_ns, job);
}

static void stop_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    if (job->done)
        return;
    job_cut(job, find_job(context, job)->issued_end);
    poll_job(context, now_ns, job);
}

static bool is_free(void *context, uint64_t lba, bool write)
{
    const struct scatter *scatter = context;
    return scatter->busy_arms < scatter->arms &&
           scatter->ops->is_free(scatter->context, lba, write);
}

static uint64_t access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct scatter *scatter = context;
    return scatter->ops->access_ns(scatter->context, now_ns, lba, write);
}

static uint64_t seek_ns(void *context, uint64_t lba)
{
    const struct scatter *scatter = context;
    return scatter->ops->seek_ns(scatter->context, lba);
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct scatter *scatter = context;
    return scatter->ops->load(scatter->context, lba, sectors, cache_sector);
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    const struct scatter *scatter = context;
    return !scatter->ops->store ||
           scatter->ops->store(scatter->context, lba, sectors, cache_sector);
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    const struct scatter *scatter = context;
    return !scatter->ops->discard || scatter->ops->discard(scatter->context, lba, sectors);
}

static bool sync_medium(void *context)
{
    const struct scatter *scatter = context;
    return !scatter->ops->sync || scatter->ops->sync(scatter->context);
}

struct scatter *scatter_new(const struct scatter_ops *ops, void *context, bool with_bytes,
                            struct medium *medium)
{
    static const struct medium_ops timing = {is_free,   access_ns, seek_ns,
                                             start_job, poll_job,  .stop = stop_job};
    static const struct medium_ops bytes = {is_free,  access_ns,          seek_ns, start_job,
                                            poll_job, stop_job,           load,    store,
                                            discard,  .sync = sync_medium};
    struct scatter *scatter =
        must_allocate(1, sizeof *scatter + medium->arms * sizeof *scatter->jobs);
    scatter->ops = ops;
    scatter->context = context;
    scatter->capacity_sectors = medium->capacity_sectors;
    scatter->arms = medium->arms;
    medium->ops = with_bytes ? &bytes : &timing;
    medium->context = scatter;
    return scatter;
}

void scatter_free(struct scatter *scatter)
{
    free(scatter);
}
