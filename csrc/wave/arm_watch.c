/*
 * A job may be lengthened or cut while it runs, so its story is told when it is over: the head's
 * way is followed again, from the job's first stretch to its last.
 */
#include "wave/arm_watch.h"

#include <sys/param.h>

#include "base/memory.h"
#include "device/medium_shell.h"
#include "disk/disk.h"
#include "disk/flash.h"

/* The model knows only where a seek begins and ends. It is drawn as a ramp of this many steps. */
#define SEEK_STEPS    64
#define CYLINDER_BITS 32

enum arm_state { IDLE, SEEK, HEAD_SWITCH, ROTATE, READ, READ_AHEAD, WRITE, ACCESS };

static const char *const state_names[] = {"idle", "seek",       "head_switch", "rotate",
                                          "read", "read_ahead", "write",       "access"};

struct arm_watch {
    struct medium inner; /* first, so that the shell's context is the watch */
    struct medium_ops ops;
    const struct disk *disk; /* one of these two is NULL */
    const struct flash *flash;
    struct arm_listener listener;
    struct story *story;
    struct story_signal *state, *cylinder;
    uint32_t shown_cylinder;

    /* The running job, or NULL, and how it began. */
    const struct medium_job *job;
    struct stretch first;
    struct mechanism mechanism;
    uint64_t flash_ready_ns;
    uint64_t polled_ns, wake_ns;
};

/* A state that would begin after the job's end is left out. */
static void show(const struct arm_watch *watch, uint64_t time_ns, uint64_t end_ns,
                 enum arm_state state)
{
    story_set(watch->story, watch->state, story_time_of_ns(watch->story, MIN(time_ns, end_ns)),
              state);
}

static void show_seek(struct arm_watch *watch, uint64_t start_ns, const struct stretch *stretch)
{
    int64_t from = watch->shown_cylinder, distance = stretch->place.cylinder - from;
    show(watch, start_ns, NEVER_NS, distance ? SEEK : HEAD_SWITCH);
    for (int step = 1; step <= SEEK_STEPS; step++) {
        uint64_t time_ns = start_ns + (stretch->on_track_ns - start_ns) * step / SEEK_STEPS;
        story_set(watch->story, watch->cylinder, story_time_of_ns(watch->story, time_ns),
                  from + distance * step / SEEK_STEPS);
    }
    watch->shown_cylinder = stretch->place.cylinder;
}

static uint64_t begin_ns_of(const struct stretch *stretch)
{
    return stretch_time_at(stretch, stretch->from);
}

static void show_stretch(struct arm_watch *watch, const struct medium_job *job,
                         const struct stretch *stretch, uint64_t start_ns, uint64_t end_ns)
{
    uint64_t ahead = MAX(job_demand_end(job), stretch->from);
    show_seek(watch, start_ns, stretch);
    show(watch, stretch->on_track_ns, end_ns, ROTATE);
    show(watch, begin_ns_of(stretch), end_ns, job->write ? WRITE : READ);
    if (!job->write && ahead < stretch->to)
        show(watch, stretch_time_at(stretch, ahead), end_ns, READ_AHEAD);
}

/* A job that is given up before its last stretch has begun ends at the poll, or with its seek. */
static uint64_t disk_end_ns(const struct disk *disk, const struct medium_job *job, uint64_t now_ns)
{
    const struct stretch *last = &disk->now;
    if (job->end <= last->from && !job->bad)
        return MAX(last->on_track_ns, MIN(now_ns, begin_ns_of(last)));
    return stretch_time_at(last, MIN(job->end + job->bad, last->to));
}

static void tell_disk_job(struct arm_watch *watch, const struct disk *disk,
                          const struct medium_job *job, uint64_t now_ns)
{
    uint64_t start_ns = disk->started_ns;
    uint64_t end_ns = job->done ? disk_end_ns(disk, job, now_ns) : NEVER_NS;
    for (struct stretch stretch = watch->first;;) {
        show_stretch(watch, job, &stretch, start_ns, end_ns);
        if (begin_ns_of(&stretch) >= begin_ns_of(&disk->now))
            break;
        start_ns = stretch_time_at(&stretch, stretch.to);
        stretch_follow(&watch->mechanism, &stretch, job->write);
    }
    if (job->done)
        show(watch, end_ns, end_ns, IDLE);
    struct arm_seek seek = {watch->first.on_track_ns, job->lba, job->end, job->write};
    watch->listener.sought(watch->listener.context, &seek);
}

static void tell_flash_job(const struct arm_watch *watch, const struct medium_job *job,
                           uint64_t end_ns)
{
    show(watch, watch->flash->started_ns, end_ns, ACCESS);
    show(watch, watch->flash_ready_ns, end_ns, job->write ? WRITE : READ);
    if (job->done)
        show(watch, end_ns, end_ns, IDLE);
}

void arm_watch_finish(struct arm_watch *watch, uint64_t end_ns)
{
    if (!watch->job)
        return;
    struct medium_job job = *watch->job;
    end_ns = MAX(end_ns, watch->polled_ns);
    if (watch->flash) {
        struct flash flash = *watch->flash;
        for (uint64_t wake_ns; !job.done && (wake_ns = job.wake_ns) <= end_ns;) {
            flash_medium(&flash).ops->poll(&flash, wake_ns, &job);
            end_ns = job.done ? wake_ns : end_ns;
        }
        tell_flash_job(watch, &job, job.done ? end_ns : NEVER_NS);
        return;
    }
    struct disk disk = *watch->disk;
    disk_medium(&disk).ops->poll(&disk, end_ns, &job);
    tell_disk_job(watch, &disk, &job, end_ns);
}

static void note_progress(struct arm_watch *watch, uint64_t now_ns, const struct medium_job *job)
{
    if (job != watch->job)
        return;
    if (job->done) {
        watch->job = NULL;
        if (watch->disk)
            tell_disk_job(watch, watch->disk, job, now_ns);
        else
            tell_flash_job(watch, job, MIN(now_ns, watch->wake_ns));
    }
    watch->polled_ns = now_ns;
    watch->wake_ns = job->wake_ns;
}

/* The medium's calls */

static void start_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct arm_watch *watch = context;
    watch->inner.ops->start(watch->inner.context, now_ns, job);
    if (job->done)
        return;
    watch->job = job;
    if (watch->disk) {
        watch->first = watch->disk->now;
        watch->mechanism = watch->disk->mechanism;
    } else {
        watch->flash_ready_ns = watch->flash->from_ns;
    }
    note_progress(watch, now_ns, job);
}

static void poll_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct arm_watch *watch = context;
    watch->inner.ops->poll(watch->inner.context, now_ns, job);
    note_progress(watch, now_ns, job);
}

static void stop_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    struct arm_watch *watch = context;
    watch->inner.ops->stop(watch->inner.context, now_ns, job);
    note_progress(watch, now_ns, job);
}

struct medium arm_watch_medium(struct arm_watch *watch)
{
    struct medium medium = medium_shell(&watch->inner, &watch->ops);
    watch->ops.start = start_job;
    watch->ops.poll = poll_job;
    watch->ops.stop = stop_job;
    return medium;
}

struct arm_watch *arm_watch_new(struct drive *drive, struct story *story, const char *scope,
                                struct arm_listener listener)
{
    struct arm_watch *watch = must_allocate(1, sizeof *watch);
    watch->inner = drive_medium(drive);
    watch->disk = drive_disk(drive);
    watch->flash = drive_flash(drive);
    watch->listener = listener;
    watch->story = story;
    watch->state = story_add_names(story, scope, "arm", state_names);
    watch->cylinder = story_add_number(story, scope, "cylinder", CYLINDER_BITS);
    story_set(story, watch->state, 0, IDLE);
    story_set(story, watch->cylinder, 0, 0);
    return watch;
}
