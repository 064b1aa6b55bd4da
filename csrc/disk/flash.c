/* Times the jobs of a flash device, with retries of bad sectors. */
#include "disk/flash.h"

#include "disk/job.h"

#define NS_PER_S 1000000000u

static uint64_t latency_ns(const struct flash *flash, bool write)
{
    return write ? flash->model.write_ns : flash->model.read_ns;
}

static uint64_t sectors_per_s(const struct flash *flash, const struct medium_job *job)
{
    return job->write ? flash->model.write_sectors_per_s : flash->model.read_sectors_per_s;
}

/* When the sectors before `lba` are done. */
static uint64_t time_at(const struct flash *flash, const struct medium_job *job, uint64_t lba)
{
    uint64_t rate = sectors_per_s(flash, job);
    return flash->from_ns + ((lba - flash->from) * NS_PER_S + rate - 1) / rate;
}

static void retry(struct flash *flash, struct medium_job *job, uint64_t failed_ns)
{
    uint8_t retried = job->end == flash->from ? flash->retried : 0;
    if (!job_retry(job, retried))
        return;
    flash->retried = retried + 1;
    flash->from = job->end;
    flash->from_ns = failed_ns + flash->model.read_ns;
}

/* Takes the job to its next goal or bad sector. False if `now_ns` comes first. */
static bool advance(struct flash *flash, uint64_t now_ns, struct medium_job *job, uint64_t goal)
{
    uint64_t bad = job->write ? NO_FAULT : faults_next(&flash->faults, flash->from, flash->retried);
    uint64_t goal_ns = time_at(flash, job, bad < goal ? bad + 1 : goal);
    if (goal_ns > now_ns) {
        if (now_ns > flash->from_ns)
            job->end =
                flash->from + (now_ns - flash->from_ns) * sectors_per_s(flash, job) / NS_PER_S;
        job->wake_ns = goal_ns;
        return false;
    }
    if (job->end < job_demand_end(job)) {
        job->seek_ns = latency_ns(flash, job->write);
        job->transfer_ns = goal_ns - flash->started_ns - job->seek_ns;
    }
    job->end = bad < goal ? bad : goal;
    if (bad < goal)
        retry(flash, job, goal_ns);
    return true;
}

static void flash_poll(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct flash *flash = context;
    uint64_t limit = job_limit(job, flash->model.capacity_sectors);
    while (!job->done) {
        if (job->end >= limit)
            job_finish(job);
        else if (!advance(flash, now_ns, job, job_goal(job, limit)))
            return;
        flash->busy = !job->done;
    }
}

static void flash_start(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct flash *flash = context;
    job_reset(job);
    flash->busy = true;
    flash->started_ns = now_ns;
    flash->from = job->lba;
    flash->from_ns = now_ns + latency_ns(flash, job->write);
    flash->retried = 0;
    flash_poll(flash, now_ns, job);
}

static void flash_stop(void *context, uint64_t now_ns, struct medium_job *job)
{
    flash_poll(context, now_ns, job);
    job_cut(job, job->end);
    flash_poll(context, now_ns, job);
}

static bool flash_is_free(void *context, uint64_t lba, bool write)
{
    (void)lba, (void)write;
    return !((const struct flash *)context)->busy;
}

static uint64_t flash_access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    (void)now_ns, (void)lba;
    return latency_ns(context, write);
}

static uint64_t flash_seek_ns(void *context, uint64_t lba)
{
    (void)lba;
    return latency_ns(context, false);
}

static void flash_locate(void *context, uint64_t lba, struct medium_place *place)
{
    (void)context, (void)lba;
    *place = (struct medium_place){0};
}

static uint32_t flash_access_from(void *context, uint64_t now_ns, const struct medium_place *place,
                                  bool write)
{
    (void)now_ns, (void)place;
    return latency_ns(context, write);
}

void flash_init(struct flash *flash, const struct flash_model *model, const struct faults *faults)
{
    *flash = (struct flash){.model = *model};
    if (faults)
        flash->faults = *faults;
}

struct medium flash_medium(struct flash *flash)
{
    static const struct medium_ops ops = {
        .is_free = flash_is_free,
        .access_ns = flash_access_ns,
        .seek_ns = flash_seek_ns,
        .start = flash_start,
        .poll = flash_poll,
        .stop = flash_stop,
        .locate = flash_locate,
        .access_from = flash_access_from,
    };
    const struct flash_model *model = &flash->model;
    return (struct medium){
        .ops = &ops,
        .context = flash,
        .capacity_sectors = model->capacity_sectors,
        .worst_access_ns = model->read_ns > model->write_ns ? model->read_ns : model->write_ns,
        .arms = 1,
    };
}
