/*
 * Runs jobs on a spinning drive. There is no clock: the platters' angle follows from the time, and
 * each poll works out how far the job has come since the poll before.
 */
#include "disk/disk.h"

#include <stddef.h>

#include "disk/ahead_end.h"
#include "disk/job.h"
#include "lib/numbers.h"

__attribute__((noinline)) static uint64_t
find_ruled_end(struct disk *disk, const struct medium_job *job, uint64_t read_end, uint64_t limit)
{
    disk->ruled = (struct ruled_end){job->lba, job->sectors, read_end, limit,
                                     ahead_end_of(disk->mechanism.model, job, read_end, limit)};
    return least(disk->ruled.end, limit);
}

/*
 * The firmware asks for the same lookahead beyond each read, so the latest read ends that far
 * before the limit. Finding the rule's end locates many tracks, so the last answer is kept.
 */
__attribute__((noinline)) static uint64_t ruled_limit(struct disk *disk,
                                                      const struct medium_job *job, uint64_t limit)
{
    if (job->write)
        return limit;
    const struct ruled_end *known = &disk->ruled;
    uint64_t read_end =
        most(job->sectors ? job_demand_end(job) : 0, excess(limit, disk->read_ahead));
    if (known->lba != job->lba || known->sectors != job->sectors || known->read_end != read_end ||
        known->limit < limit)
        return find_ruled_end(disk, job, read_end, limit);
    return least(known->end, limit);
}

static uint64_t limit_of(struct disk *disk, const struct medium_job *job)
{
    const struct disk_model *model = disk->mechanism.model;
    uint64_t limit = job_limit(job, model->capacity_sectors);
    return model->ahead_end ? ruled_limit(disk, job, limit) : limit;
}

static bool has_work(struct disk *disk, const struct medium_job *job)
{
    const struct disk_model *model = disk->mechanism.model;
    if (limit_of(disk, job) <= job->lba)
        return false;
    if (job->sectors || !model->ahead_end)
        return true;
    struct disk_place place;
    disk_locate(model, job->lba, &place);
    return ahead_may_move(model, &disk->now.place, &place);
}

/*
 * A head that lands inside the job takes the job's tail on this track while it waits. It is then
 * finished with the track on coming round to where it landed.
 */
static void use_zero_latency(struct disk *disk, const struct medium_job *job)
{
    struct stretch *stretch = &disk->now;
    uint64_t landing = stretch->from + stretch->place.format->sectors -
                       stretch_sectors_waited(&disk->mechanism, stretch, job->write);
    uint64_t tail_end = least(stretch->resume, limit_of(disk, job));
    if (landing < tail_end) {
        stretch->to = landing;
        stretch->resume = tail_end;
        stretch->fails = false;
    }
}

static uint64_t look_behind_from(const struct disk *disk, const struct medium_job *job)
{
    uint64_t sectors = least(least(job->behind, disk->now.place.before),
                             stretch_sectors_waited(&disk->mechanism, &disk->now, job->write));
    return most(job->lba - sectors, faults_good_from(&disk->mechanism.faults, job->lba));
}

/* Finds when the job reaches `goal`, or a bad sector short of it. */
static void plan(struct disk *disk, uint64_t goal, bool write)
{
    struct stretch *stretch = &disk->now;
    if (stretch_ends_short_of(stretch, goal)) {
        disk->planned = disk->now;
        for (stretch = &disk->planned; stretch_ends_short_of(stretch, goal);)
            stretch_leap(&disk->mechanism, stretch, goal, NEVER_NS, write);
    }
    disk->goal = goal;
    disk->goal_ns = stretch_time_at(stretch, least(goal, stretch->to));
}

static void account(const struct disk *disk, struct medium_job *job)
{
    job->seek_ns = disk->now.seek_ns;
    job->rotation_ns = disk->now.rotation_ns;
    job->transfer_ns = disk->goal_ns - disk->started_ns - job->seek_ns - job->rotation_ns;
}

static void reach_goal(struct disk *disk, struct medium_job *job)
{
    if (stretch_ends_short_of(&disk->now, disk->goal))
        disk->now = disk->planned;
    if (job->end < job_demand_end(job))
        account(disk, job);
    job->end = least(disk->goal, disk->now.resume);
    if (job->end < disk->goal && job_retry(job, disk->now.retried)) {
        stretch_follow(&disk->mechanism, &disk->now, job->write);
        disk->end.limit = 0;
    }
    disk->goal = 0;
}

/* Follows the job up to a time before its goal. */
static void approach_goal(struct disk *disk, uint64_t now_ns, struct medium_job *job)
{
    struct stretch *stretch = &disk->now;
    while (stretch_time_at(stretch, stretch->to) < now_ns)
        stretch_leap(&disk->mechanism, stretch, disk->goal, now_ns, job->write);
    bool begun = stretch_time_at(stretch, stretch->from) < now_ns;
    job->end = most(job->end, begun ? stretch_sector_at(stretch, now_ns) : stretch->from);
    job->wake_ns = disk->goal_ns;
}

static void follow_job(struct disk *disk, uint64_t now_ns, struct medium_job *job)
{
    uint64_t limit = limit_of(disk, job);
    while (job->end < limit && !job->done) {
        uint64_t goal = job_goal(job, limit);
        if (goal != disk->goal)
            plan(disk, goal, job->write);
        if (disk->goal_ns > now_ns) {
            approach_goal(disk, now_ns, job);
            return;
        }
        reach_goal(disk, job);
    }
    if (disk->now.on_track_ns > now_ns)
        job->wake_ns = disk->now.on_track_ns; /* a seek cannot be called off */
    else
        job_finish(job);
}

static void disk_poll(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct disk *disk = context;
    if (job->done)
        return;
    follow_job(disk, now_ns, job);
    if (job->end > job->lba)
        job->first = disk->first;
    disk->job = job->done ? NULL : job;
}

static void disk_start(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct disk *disk = context;
    job_reset(job);
    if (job->sectors && !job->write)
        disk->read_ahead = job->ahead;
    if (!has_work(disk, job)) {
        job_finish(job);
        return;
    }
    disk->started_ns = now_ns;
    disk->goal = disk->end.limit = 0;
    disk->mechanism.epoch_ns = now_ns - phase_at(&disk->mechanism, now_ns);
    stretch_begin(&disk->mechanism, &disk->now, now_ns, job->lba, job->write);
    disk->first = job->behind && !job->write ? look_behind_from(disk, job) : job->lba;
    if (job->zero_latency)
        use_zero_latency(disk, job);
    disk_poll(disk, now_ns, job);
}

static void disk_stop(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct disk *disk = context;
    disk_poll(disk, now_ns, job);
    if (job->done)
        return;
    bool in_sector = job->end < disk->now.to && stretch_time_at(&disk->now, job->end) < now_ns;
    job_cut(job, job->end + (in_sector && !disk->mechanism.model->stops_in_sector));
    disk_poll(disk, now_ns, job);
}

static bool disk_is_free(void *context, uint64_t lba, bool write)
{
    (void)lba, (void)write;
    return !((const struct disk *)context)->job;
}

static void disk_place_of(void *context, uint64_t lba, struct medium_place *place)
{
    const struct disk_model *model = ((const struct disk *)context)->mechanism.model;
    struct disk_place found;
    disk_locate(model, least(lba, model->capacity_sectors - 1), &found);
    *place = (struct medium_place){found.cylinder, found.head, place_phase_ns(model, &found)};
}

static uint32_t seek_from(const struct disk_model *model, uint32_t cylinder, uint32_t head,
                          const struct medium_place *place, bool write)
{
    return positioning_ns(model, cylinders_between(cylinder, place->cylinder), head != place->head,
                          first_switch_ns(model), write);
}

static uint64_t disk_access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct disk *disk = context;
    const struct disk_place *arm = &disk->now.place;
    struct medium_place place;
    disk_place_of(context, lba, &place);
    uint32_t seek_ns = seek_from(disk->mechanism.model, arm->cylinder, arm->head, &place, write);
    return seek_ns + rotation_ns(&disk->mechanism, now_ns + seek_ns, place.phase_ns);
}

static uint64_t disk_seek_ns(void *context, uint64_t lba)
{
    const struct disk *disk = context;
    const struct disk_place *arm = &disk->now.place;
    struct medium_place place;
    disk_place_of(context, lba, &place);
    return seek_from(disk->mechanism.model, arm->cylinder, arm->head, &place, false);
}

/* Retries are not foreseen: the job is taken to end at its first bad sector. */
__attribute__((noinline)) static void foresee_end(struct disk *disk, uint64_t limit)
{
    const struct stretch *last = &disk->now;
    struct stretch later;
    if (stretch_ends_short_of(last, limit)) {
        later = disk->goal && disk->goal <= limit && stretch_ends_short_of(last, disk->goal)
                    ? disk->planned
                    : disk->now;
        for (last = &later; stretch_ends_short_of(last, limit);)
            stretch_leap(&disk->mechanism, &later, limit, NEVER_NS, disk->job->write);
    }
    uint64_t time_ns =
        limit > last->from ? stretch_time_at(last, least(limit, last->to)) : last->on_track_ns;
    disk->end = (struct job_end){limit, time_ns, last->place.cylinder, last->place.head};
}

static const struct job_end *end_of_job(struct disk *disk)
{
    uint64_t limit = limit_of(disk, disk->job);
    if (limit != disk->end.limit)
        foresee_end(disk, limit);
    return &disk->end;
}

static uint64_t disk_end_ns(void *context)
{
    return end_of_job(context)->time_ns;
}

/* The scheduler calls this for every candidate, so its callees are made part of it. */
__attribute__((flatten)) static uint32_t
disk_access_from(void *context, uint64_t now_ns, const struct medium_place *place, bool write)
{
    struct disk *disk = context;
    uint32_t cylinder, head;
    if (!disk->job) {
        cylinder = disk->now.place.cylinder;
        head = disk->now.place.head;
    } else {
        const struct job_end *end = end_of_job(disk);
        cylinder = end->cylinder;
        head = end->head;
        now_ns = most(now_ns, end->time_ns);
    }
    uint32_t seek_ns = seek_from(disk->mechanism.model, cylinder, head, place, write);
    return seek_ns + rotation_ns(&disk->mechanism, now_ns + seek_ns, place->phase_ns);
}

void disk_init(struct disk *disk, const struct disk_model *model, const struct faults *faults)
{
    *disk = (struct disk){.mechanism.model = model};
    if (faults)
        disk->mechanism.faults = *faults;
}

struct medium disk_medium(struct disk *disk)
{
    static const struct medium_ops ops = {
        .is_free = disk_is_free,
        .access_ns = disk_access_ns,
        .seek_ns = disk_seek_ns,
        .start = disk_start,
        .poll = disk_poll,
        .stop = disk_stop,
        .locate = disk_place_of,
        .access_from = disk_access_from,
        .end_ns = disk_end_ns,
    };
    const struct disk_model *model = disk->mechanism.model;
    return (struct medium){
        .ops = &ops,
        .context = disk,
        .capacity_sectors = model->capacity_sectors,
        .worst_access_ns =
            (uint64_t)seek_time_ns(&model->seek, model->cylinders - 1) + model->revolution_ns,
        .arms = 1,
    };
}

void disk_hold_write(struct disk *disk, uint64_t data_ns)
{
    disk->mechanism.writable_ns = data_ns;
}

/* Within a stretch, the sector that holds the bus up is either the first or the last. */
uint64_t disk_sent_ns(const struct disk *disk, uint64_t from, uint64_t to, uint64_t sector_ns)
{
    uint64_t sent_ns = 0;
    for (struct stretch stretch = disk->now;; stretch_follow(&disk->mechanism, &stretch, false)) {
        uint64_t last = least(to, stretch.to);
        uint64_t first = least(most(from, stretch.from) + 1, last);
        if (from < stretch.resume) {
            sent_ns =
                most(sent_ns, stretch_time_at(&stretch, first) + (to - first + 1) * sector_ns);
            sent_ns = most(sent_ns, stretch_time_at(&stretch, last) + (to - last + 1) * sector_ns);
        }
        if (stretch.resume >= to || stretch.fails)
            return sent_ns;
    }
}
