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
    charge(firmware, COST_JOB);
    firmware->arm.lba = job->lba;
    medium->ops->start(medium->context, firmware->clock_ns, job);
}

bool arm_is_overdue(const struct firmware *firmware)
{
    for (uint32_t i = 0; i < firmware->queue.count; i++)
        if (task_needs_arm(firmware->queue.by_age[i]) &&
            task_is_overdue(firmware, firmware->queue.by_age[i]))
            return true;
    return false;
}

void arm_note_job(struct firmware *firmware, uint64_t took_ns, bool foreground)
{
    struct periodic *periodic = &firmware->periodic;
    periodic->jobs++;
    periodic->jobs_ns += took_ns;
    periodic->foreground_jobs += foreground;
}
