#include "array/spindle.h"

#include "sim/drive/drive.h"
#include "sim/link.h"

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

bool spindle_open(struct spindle *spindle, const struct settings *settings,
                  uint64_t channel_bytes_per_s, struct error *error)
{
    *spindle = (struct spindle){drive_open(settings, error),
                                .channel_sector_ps = sector_ps_at(channel_bytes_per_s)};
    if (spindle->drive)
        spindle->medium = drive_medium(spindle->drive);
    return spindle->drive != NULL;
}

void spindle_close(struct spindle *spindle)
{
    drive_close(spindle->drive);
}

static void start_first(struct spindle *spindle, uint64_t now_ns)
{
    spindle->started_ns = spindle->clock_ns = MAX(spindle->clock_ns, now_ns);
    spindle->medium.ops->start(spindle->medium.context, spindle->clock_ns,
                               &spindle->queue.first->job);
}

void spindle_add(struct spindle *spindle, uint64_t now_ns, struct task *task)
{
    task->due_ns = now_ns;
    task_push(&spindle->queue, task);
    if (spindle->queued++ == 0)
        start_first(spindle, now_ns);
}

static uint64_t medium_next_ns(const struct spindle *spindle)
{
    const struct task *task = spindle->queue.first;
    if (!task)
        return NEVER_NS;
    return task->job.done ? spindle->clock_ns : task->job.wake_ns;
}

uint64_t spindle_next_ns(const struct spindle *spindle)
{
    const struct task *leaving = spindle->channel.first;
    return MIN(medium_next_ns(spindle), leaving ? leaving->due_ns : NEVER_NS);
}

static void leave_medium(struct spindle *spindle)
{
    struct task *task = task_pop(&spindle->queue);
    uint64_t sectors = task->job.end - task->job.lba;
    *(task->job.write ? &spindle->writes : &spindle->reads) += 1;
    *(task->job.write ? &spindle->sectors_written : &spindle->sectors_read) += sectors;
    spindle->busy_ns += spindle->clock_ns - spindle->started_ns;

    task->due_ns = spindle->channel_free_ns = MAX(spindle->channel_free_ns, spindle->clock_ns) +
                                              sectors * spindle->channel_sector_ps / PS_PER_NS;
    task_push(&spindle->channel, task);
    if (--spindle->queued)
        start_first(spindle, spindle->queue.first->due_ns);
}

struct task *spindle_collect(struct spindle *spindle, uint64_t now_ns)
{
    while (medium_next_ns(spindle) <= now_ns) {
        struct medium_job *job = &spindle->queue.first->job;
        spindle->clock_ns = MAX(spindle->clock_ns, now_ns);
        spindle->medium.ops->poll(spindle->medium.context, spindle->clock_ns, job);
        if (job->done)
            leave_medium(spindle);
    }
    const struct task *leaving = spindle->channel.first;
    return leaving && leaving->due_ns <= now_ns ? task_pop(&spindle->channel) : NULL;
}

struct task *spindle_abandon(struct spindle *spindle)
{
    spindle->queued = 0;
    return task_pop(spindle->channel.first ? &spindle->channel : &spindle->queue);
}

uint64_t spindle_access_ns(const struct spindle *spindle, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct medium *medium = &spindle->medium;
    now_ns = MAX(now_ns, spindle->clock_ns);
    if (!spindle->queued)
        return medium->ops->access_ns(medium->context, now_ns, lba, write);

    /* Where the head will be is not known, so each further move counts as an average one. */
    const struct medium_job *last = &spindle->queue.last->job;
    uint32_t moves = spindle->queued - (last->lba + last->sectors == lba);
    return MAX(medium_next_ns(spindle), now_ns) - now_ns + moves * medium->worst_access_ns / 2;
}

uint64_t spindle_seek_ns(const struct spindle *spindle, uint64_t lba)
{
    return spindle->medium.ops->seek_ns(spindle->medium.context, lba);
}

void spindle_report(const struct spindle *spindle, cJSON *row)
{
    result_count(row, "reads", spindle->reads);
    result_count(row, "writes", spindle->writes);
    result_count(row, "sectors_read", spindle->sectors_read);
    result_count(row, "sectors_written", spindle->sectors_written);
    result_ms(row, "busy_ms", (double)spindle->busy_ns);
}
