#include "firmware/task.h"

#include "firmware/state.h"

static bool queue_descriptor(struct firmware *firmware, const struct transfer *transfer,
                             uint8_t status)
{
    if (firmware->core.full)
        return false;
    bool queued = core_transfer(&firmware->core, transfer, status);
    charge(firmware, COST_DESCRIPTOR); /* most of it comes after the descriptor has left */
    return queued;
}

bool task_transfer(struct firmware *firmware, struct task *task, uint32_t cache_sector,
                   uint32_t sectors)
{
    struct transfer transfer = {
        .page = cache_sector >> firmware->config.cache.index_bits,
        .first = cache_sector & (firmware->page_sectors - 1),
        .count = sectors,
        .id = task->id,
        .write = task->op == COMMAND_WRITE,
        .last = task->lba + sectors == task->end && !(task->steps & STEP(COMPLETE)),
    };
    if (!queue_descriptor(firmware, &transfer, STATUS_OK))
        return false;
    task->lba += sectors;
    return true;
}

void task_bill(struct task *task, const struct medium_job *job)
{
    task->report.seek_ns += job->seek_ns;
    task->report.rotation_ns += job->rotation_ns;
    task->report.transfer_ns += job->transfer_ns;
}

bool task_complete(struct firmware *firmware, struct task *task)
{
    struct transfer transfer = {.id = task->id, .last = true};
    return queue_descriptor(firmware, &transfer, task->status);
}

void task_give_back(struct firmware *firmware, struct task *task)
{
    set_waiting(firmware, task, WAITING_HARDWARE);
    tally(firmware, COUNT_RESUMES, 1);
}

void tasks_resume(struct firmware *firmware, uint32_t tasks)
{
    core_write(&firmware->core, REG_RESUME, tasks);
    charge(firmware, COST_RESUME);
    for (; tasks; tasks &= tasks - 1)
        task_give_back(firmware, first_task(firmware, tasks));
}

bool task_is_overdue(const struct firmware *firmware, const struct task *task)
{
    return firmware->clock_ns - task->waiting_ns > firmware->config.queue.max_wait_ns;
}
