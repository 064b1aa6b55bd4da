/*
 * Nothing here ticks. The platters' angle follows from the time, and a poll works out how far the
 * job has come since the last one, a stretch at a time.
 */
#include "disk/disk.h"

#include "disk/job.h"
#include "lib/numbers.h"

static uint32_t positioning_ns(const struct disk_model *model, const struct disk_place *from,
                               const struct disk_place *to, bool write, bool first)
{
    uint32_t distance = most(from->cylinder, to->cylinder) - least(from->cylinder, to->cylinder);
    if (distance == 0 && from->head == to->head)
        return 0;
    int64_t ns = seek_time_ns(&model->seek, distance);
    if (from->head != to->head)
        ns = most(ns, most(model->head_switch_ns, first ? model->first_switch_ns : 0));
    if (write)
        ns += model->write_settle_ns;
    return ns > 0 ? ns : 0;
}

/* From the start of the track's sector 0 to the start of the sector `count` after this one. */
static uint32_t offset_ns(const struct disk_place *place, uint32_t count)
{
    return (place->sector + count) * place->sector_q16 >> 16;
}

static uint32_t rotation_ns(const struct disk_model *model, const struct disk_place *place,
                            uint64_t now_ns)
{
    uint32_t turn_ns = model->revolution_ns;
    uint32_t phase_ns = now_ns % turn_ns;
    return (place->track_phase_ns + offset_ns(place, 0) + turn_ns - phase_ns) % turn_ns;
}

/* When the head reaches the start of `lba`, which is within the stretch or just after it. */
static uint64_t time_at(const struct stretch *stretch, uint64_t lba)
{
    return stretch->origin_ns + offset_ns(&stretch->place, lba - stretch->from);
}

/* The sector under the head at a time within the stretch: the inverse of time_at. */
static uint64_t sector_at(const struct stretch *stretch, uint64_t now_ns)
{
    uint64_t sector = (((now_ns - stretch->origin_ns + 1) << 16) - 1) / stretch->place.sector_q16;
    return stretch->from + (sector - stretch->place.sector);
}

static uint64_t ready_at(const struct disk *disk, const struct stretch *stretch, bool write)
{
    return write ? most(stretch->on_track_ns, disk->writable_ns) : stretch->on_track_ns;
}

/* Turns the stretch into the next, which sets out for `lba` at `now_ns`. */
static void move_on(const struct disk *disk, struct stretch *stretch, uint64_t now_ns, uint64_t lba,
                    bool write, bool first)
{
    struct disk_place place;
    disk_locate(disk->model, lba, &place);
    uint32_t seek_ns = positioning_ns(disk->model, &stretch->place, &place, write, first);
    stretch->on_track_ns = now_ns + seek_ns;
    uint64_t ready_ns = ready_at(disk, stretch, write);
    uint64_t begin_ns = ready_ns + rotation_ns(disk->model, &place, ready_ns);

    stretch->place = place;
    stretch->origin_ns = begin_ns - offset_ns(&place, 0);
    stretch->seek_ns += seek_ns;
    stretch->rotation_ns += begin_ns - stretch->on_track_ns;
    stretch->from = lba;
    stretch->to = stretch->resume = lba + place.after;
    stretch->fails = false;
    if (disk->faults.count && !write) {
        uint64_t bad = faults_next(&disk->faults, lba, stretch->retried);
        stretch->fails = bad < stretch->to;
        if (stretch->fails) {
            stretch->to = bad + 1;
            stretch->resume = bad;
            stretch->retried = bad == lba ? stretch->retried : 0;
        }
    }
}

static void follow_on(const struct disk *disk, struct stretch *stretch, bool write)
{
    stretch->retried = stretch->fails ? stretch->retried + 1 : 0;
    move_on(disk, stretch, time_at(stretch, stretch->to), stretch->resume, write, false);
}

/* How many whole sectors pass between the head's being ready and the first stretch. */
static uint64_t sectors_waited(const struct disk *disk, bool write)
{
    const struct stretch *stretch = &disk->now;
    uint64_t wait_ns = time_at(stretch, stretch->from) - ready_at(disk, stretch, write);
    return (wait_ns << 16) / stretch->place.sector_q16;
}

/*
 * A head that lands inside the job takes the job's tail on this track while it waits. It is then
 * finished with the track on coming round to where it landed.
 */
static void use_zero_latency(struct disk *disk, const struct medium_job *job)
{
    struct stretch *stretch = &disk->now;
    uint64_t track_sectors =
        ((uint64_t)disk->model->revolution_ns << 16) / stretch->place.sector_q16;
    uint64_t landing = stretch->from + track_sectors - sectors_waited(disk, job->write);
    uint64_t tail_end = least(stretch->resume, job_limit(job, disk->model->capacity_sectors));
    if (landing < tail_end) {
        stretch->to = landing;
        stretch->resume = tail_end;
        stretch->fails = false;
    }
}

static uint64_t look_behind_from(const struct disk *disk, const struct medium_job *job)
{
    uint64_t sectors =
        least(least(job->behind, disk->now.place.before), sectors_waited(disk, job->write));
    return most(job->lba - sectors, faults_good_from(&disk->faults, job->lba));
}

static bool ends_short_of(const struct stretch *stretch, uint64_t goal)
{
    return stretch->resume < goal && !stretch->fails;
}

/* Finds when the job reaches `goal`, or a bad sector short of it. */
static void plan(struct disk *disk, uint64_t goal, bool write)
{
    struct stretch *stretch = &disk->now;
    if (ends_short_of(stretch, goal)) {
        disk->planned = disk->now;
        for (stretch = &disk->planned; ends_short_of(stretch, goal);)
            follow_on(disk, stretch, write);
    }
    disk->goal = goal;
    disk->goal_ns = time_at(stretch, least(goal, stretch->to));
}

static void account(const struct disk *disk, struct medium_job *job)
{
    job->seek_ns = disk->now.seek_ns;
    job->rotation_ns = disk->now.rotation_ns;
    job->transfer_ns = disk->goal_ns - disk->started_ns - job->seek_ns - job->rotation_ns;
}

static void reach_goal(struct disk *disk, struct medium_job *job)
{
    if (ends_short_of(&disk->now, disk->goal))
        disk->now = disk->planned;
    if (job->end < job_demand_end(job))
        account(disk, job);
    job->end = least(disk->goal, disk->now.resume);
    if (job->end < disk->goal && job_retry(job, disk->now.retried))
        follow_on(disk, &disk->now, job->write);
    disk->goal = 0;
}

/* Follows the job up to a time before its goal. */
static void approach_goal(struct disk *disk, uint64_t now_ns, struct medium_job *job)
{
    struct stretch *stretch = &disk->now;
    while (time_at(stretch, stretch->to) < now_ns)
        follow_on(disk, stretch, job->write);
    bool begun = time_at(stretch, stretch->from) < now_ns;
    job->end = most(job->end, begun ? sector_at(stretch, now_ns) : stretch->from);
    job->wake_ns = disk->goal_ns;
}

static void follow_job(struct disk *disk, uint64_t now_ns, struct medium_job *job)
{
    uint64_t limit = job_limit(job, disk->model->capacity_sectors);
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
    disk->busy = !job->done;
}

static void disk_start(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct disk *disk = context;
    job_reset(job);
    if (job_limit(job, disk->model->capacity_sectors) <= job->lba) {
        job_finish(job);
        return;
    }
    disk->started_ns = now_ns;
    disk->goal = disk->now.seek_ns = disk->now.rotation_ns = disk->now.retried = 0;
    move_on(disk, &disk->now, disk->started_ns, job->lba, job->write, true);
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
    bool in_sector = job->end < disk->now.to && time_at(&disk->now, job->end) < now_ns;
    job_cut(job, job->end + (in_sector && !disk->model->stops_in_sector));
    disk_poll(disk, now_ns, job);
}

static bool disk_is_free(void *context, uint64_t lba, bool write)
{
    (void)lba, (void)write;
    return !((const struct disk *)context)->busy;
}

static uint64_t disk_access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct disk *disk = context;
    struct disk_place place;
    disk_locate(disk->model, least(lba, disk->model->capacity_sectors - 1), &place);
    uint64_t ready_ns = now_ns + positioning_ns(disk->model, &disk->now.place, &place, write, true);
    return ready_ns + rotation_ns(disk->model, &place, ready_ns) - now_ns;
}

static uint64_t disk_seek_ns(void *context, uint64_t lba)
{
    const struct disk *disk = context;
    struct disk_place place;
    disk_locate(disk->model, least(lba, disk->model->capacity_sectors - 1), &place);
    return positioning_ns(disk->model, &disk->now.place, &place, false, true);
}

void disk_init(struct disk *disk, const struct disk_model *model, const struct faults *faults)
{
    *disk = (struct disk){.model = model};
    if (faults)
        disk->faults = *faults;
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
    };
    const struct disk_model *model = disk->model;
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
    disk->writable_ns = data_ns;
}

/* Within a stretch, the sector that holds the bus up is either the first or the last. */
uint64_t disk_sent_ns(const struct disk *disk, uint64_t from, uint64_t to, uint64_t sector_ns)
{
    uint64_t sent_ns = 0;
    for (struct stretch stretch = disk->now;; follow_on(disk, &stretch, false)) {
        uint64_t last = least(to, stretch.to);
        uint64_t first = least(most(from, stretch.from) + 1, last);
        if (from < stretch.resume) {
            sent_ns = most(sent_ns, time_at(&stretch, first) + (to - first + 1) * sector_ns);
            sent_ns = most(sent_ns, time_at(&stretch, last) + (to - last + 1) * sector_ns);
        }
        if (stretch.resume >= to || stretch.fails)
            return sent_ns;
    }
}
