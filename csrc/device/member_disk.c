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

bool member_disk_open(struct member_disk *member_disk, const struct settings *settings,
                      uint64_t channel_bytes_per_s, struct error *error)
{
    *member_disk = (struct member_disk){drive_open(settings, error),
                                        .channel_sector_ps = sector_ps_at(channel_bytes_per_s)};
    if (member_disk->drive)
        member_disk->medium = drive_medium(member_disk->drive);
    return member_disk->drive != NULL;
}

void member_disk_close(struct member_disk *member_disk)
{
    drive_close(member_disk->drive);
}

static void start_first(struct member_disk *member_disk, uint64_t now_ns)
{
    member_disk->started_ns = member_disk->clock_ns = MAX(member_disk->clock_ns, now_ns);
    member_disk->medium.ops->start(member_disk->medium.context, member_disk->clock_ns,
                                   &member_disk->queue.first->job);
}

void member_disk_add(struct member_disk *member_disk, uint64_t now_ns, struct task *task)
{
    task->due_ns = now_ns;
    task_push(&member_disk->queue, task);
    if (member_disk->queued++ == 0)
        start_first(member_disk, now_ns);
}

static uint64_t medium_next_ns(const struct member_disk *member_disk)
{
    const struct task *task = member_disk->queue.first;
    if (!task)
        return NEVER_NS;
    return task->job.done ? member_disk->clock_ns : task->job.wake_ns;
}

uint64_t member_disk_next_ns(const struct member_disk *member_disk)
{
    const struct task *leaving = member_disk->channel.first;
    return MIN(medium_next_ns(member_disk), leaving ? leaving->due_ns : NEVER_NS);
}

static void leave_medium(struct member_disk *member_disk)
{
    struct task *task = task_pop(&member_disk->queue);
    uint64_t sectors = task->job.end - task->job.lba;
    *(task->job.write ? &member_disk->writes : &member_disk->reads) += 1;
    *(task->job.write ? &member_disk->sectors_written : &member_disk->sectors_read) += sectors;
    member_disk->busy_ns += member_disk->clock_ns - member_disk->started_ns;

    task->due_ns = member_disk->channel_free_ns =
        MAX(member_disk->channel_free_ns, member_disk->clock_ns) +
        sectors * member_disk->channel_sector_ps / PS_PER_NS;
    task_push(&member_disk->channel, task);
    if (--member_disk->queued)
        start_first(member_disk, member_disk->queue.first->due_ns);
}

struct task *member_disk_collect(struct member_disk *member_disk, uint64_t now_ns)
{
    while (medium_next_ns(member_disk) <= now_ns) {
        struct medium_job *job = &member_disk->queue.first->job;
        member_disk->clock_ns = MAX(member_disk->clock_ns, now_ns);
        member_disk->medium.ops->poll(member_disk->medium.context, member_disk->clock_ns, job);
        if (job->done)
            leave_medium(member_disk);
    }
    const struct task *leaving = member_disk->channel.first;
    return leaving && leaving->due_ns <= now_ns ? task_pop(&member_disk->channel) : NULL;
}

struct task *member_disk_abandon(struct member_disk *member_disk)
{
    member_disk->queued = 0;
    return task_pop(member_disk->channel.first ? &member_disk->channel : &member_disk->queue);
}

uint64_t member_disk_access_ns(const struct member_disk *member_disk, uint64_t now_ns, uint64_t lba,
                               bool write)
{
    const struct medium *medium = &member_disk->medium;
    now_ns = MAX(now_ns, member_disk->clock_ns);
    if (!member_disk->queued)
        return medium->ops->access_ns(medium->context, now_ns, lba, write);

    /* Where the head will be is not known, so each further move counts as an average one. */
    const struct medium_job *last = &member_disk->queue.last->job;
    uint32_t moves = member_disk->queued - (last->lba + last->sectors == lba);
    return MAX(medium_next_ns(member_disk), now_ns) - now_ns + moves * medium->worst_access_ns / 2;
}

uint64_t member_disk_seek_ns(const struct member_disk *member_disk, uint64_t lba)
{
    return member_disk->medium.ops->seek_ns(member_disk->medium.context, lba);
}

void member_disk_report(const struct member_disk *member_disk, cJSON *row)
{
    result_count(row, "reads", member_disk->reads);
    result_count(row, "writes", member_disk->writes);
    result_count(row, "sectors_read", member_disk->sectors_read);
    result_count(row, "sectors_written", member_disk->sectors_written);
    result_ms(row, "busy_ms", (double)member_disk->busy_ns);
}
