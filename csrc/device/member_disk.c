#include "device/member_disk.h"

#include "device/link.h"
#include "drive/drive.h"

void task_push(struct task_line *line, struct task *task)
{
    task->next = NULL;
    *(line->first ? &line->last->next : &line->first) = task;
    line->last = task;
}

struct task *task_pop(struct task_line *line)
{
    struct task *task = line->first;
    if (task)
        line->first = task->next;
    return task;
}

bool member_disk_open(struct member_disk *disk, const struct settings *settings,
                      const struct device_hooks *hooks, uint64_t channel_bytes_per_s,
                      struct error *error)
{
    *disk = (struct member_disk){drive_open(settings, error),
                                 .channel_sector_ps = sector_ps_at(channel_bytes_per_s)};
    if (disk->drive)
        disk->medium = device_medium(hooks, disk->drive);
    return disk->drive != NULL;
}

void member_disk_close(struct member_disk *disk)
{
    drive_close(disk->drive);
}

static void start_first(struct member_disk *disk, uint64_t now_ns)
{
    disk->started_ns = disk->clock_ns = MAX(disk->clock_ns, now_ns);
    disk->medium.ops->start(disk->medium.context, disk->clock_ns, &disk->queue.first->job);
}

void member_disk_add(struct member_disk *disk, uint64_t now_ns, struct task *task)
{
    task->due_ns = now_ns;
    task_push(&disk->queue, task);
    if (disk->queued++ == 0)
        start_first(disk, now_ns);
}

static uint64_t medium_next_ns(const struct member_disk *disk)
{
    const struct task *task = disk->queue.first;
    if (!task)
        return NEVER_NS;
    return task->job.done ? disk->clock_ns : task->job.wake_ns;
}

uint64_t member_disk_next_ns(const struct member_disk *disk)
{
    const struct task *leaving = disk->channel.first;
    return MIN(medium_next_ns(disk), leaving ? leaving->due_ns : NEVER_NS);
}

static void leave_medium(struct member_disk *disk)
{
    struct task *task = task_pop(&disk->queue);
    uint64_t sectors = task->job.end - task->job.lba;
    *(task->job.write ? &disk->writes : &disk->reads) += 1;
    *(task->job.write ? &disk->sectors_written : &disk->sectors_read) += sectors;
    disk->busy_ns += disk->clock_ns - disk->started_ns;

    task->due_ns = disk->channel_free_ns =
        MAX(disk->channel_free_ns, disk->clock_ns) + sectors * disk->channel_sector_ps / PS_PER_NS;
    task_push(&disk->channel, task);
    if (--disk->queued)
        start_first(disk, disk->queue.first->due_ns);
}

struct task *member_disk_collect(struct member_disk *disk, uint64_t now_ns)
{
    while (medium_next_ns(disk) <= now_ns) {
        struct medium_job *job = &disk->queue.first->job;
        disk->clock_ns = MAX(disk->clock_ns, now_ns);
        disk->medium.ops->poll(disk->medium.context, disk->clock_ns, job);
        if (job->done)
            leave_medium(disk);
    }
    const struct task *leaving = disk->channel.first;
    return leaving && leaving->due_ns <= now_ns ? task_pop(&disk->channel) : NULL;
}

struct task *member_disk_abandon(struct member_disk *disk)
{
    disk->queued = 0;
    return task_pop(disk->channel.first ? &disk->channel : &disk->queue);
}

uint64_t member_disk_access_ns(const struct member_disk *disk, uint64_t now_ns, uint64_t lba,
                               bool write)
{
    const struct medium *medium = &disk->medium;
    now_ns = MAX(now_ns, disk->clock_ns);
    if (!disk->queued)
        return medium->ops->access_ns(medium->context, now_ns, lba, write);

    /* The head's future position is unknown, so each queued move counts as an average one. */
    const struct medium_job *last = &disk->queue.last->job;
    uint32_t moves = disk->queued - (last->lba + last->sectors == lba);
    return MAX(medium_next_ns(disk), now_ns) - now_ns + moves * medium->worst_access_ns / 2;
}

uint64_t member_disk_seek_ns(const struct member_disk *disk, uint64_t lba)
{
    return disk->medium.ops->seek_ns(disk->medium.context, lba);
}

void member_disk_report(const struct member_disk *disk, cJSON *row)
{
    result_count(row, "reads", disk->reads);
    result_count(row, "writes", disk->writes);
    result_count(row, "sectors_read", disk->sectors_read);
    result_count(row, "sectors_written", disk->sectors_written);
    result_ms(row, "busy_ms", (double)disk->busy_ns);
}
