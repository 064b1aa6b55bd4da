#include "firmware/jobs.h"

#include "firmware/state.h"

bool arm_is_free(const struct firmware *firmware, uint64_t lba, bool write)
{
    const struct medium *medium = &firmware->world.medium;
    return medium->ops->is_free(medium->context, lba, write);
}

void arm_start(struct firmware *firmware, struct medium_job *job)
{
    const struct medium *medium = &firmware->world.medium;
    read_clock(firmware);
    firmware->arm.lba = job->lba;
    firmware->arm.job = job;
    firmware->arm.jobs++;
    arm_forget_choices(&firmware->arm);
    uint64_t now_ns = firmware->clock_ns;
    charge(firmware, COST_START);
    medium->ops->start(medium->context, now_ns, job);
}

/* Commands are listed as they came, so the first that needs the arm speaks for all. */
bool arm_is_overdue(const struct firmware *firmware)
{
    uint32_t tasks = tasks_needing_arm(firmware);
    for (struct task *const *task = firmware->queue.by_age; tasks; task++)
        if ((*task)->bit & tasks)
            return task_is_overdue(firmware, *task);
    return false;
}

void arm_note_job(struct firmware *firmware, uint64_t took_ns, bool foreground)
{
    struct periodic *periodic = &firmware->periodic;
    periodic->jobs++;
    periodic->jobs_ns += took_ns;
    periodic->foreground_jobs += foreground;
}
