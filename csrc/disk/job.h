/* The points along a job that every medium has to notice. */
#ifndef PLATTER_DISK_JOB_H
#define PLATTER_DISK_JOB_H

#include "interface/medium.h"

static inline void job_reset(struct medium_job *job)
{
    job->first = job->end = job->lba;
    job->done = job->bad = false;
    job->retried = 0;
    job->seek_ns = job->rotation_ns = job->transfer_ns = 0;
}

/* Lookahead ends with the medium. */
static inline uint64_t job_limit(const struct medium_job *job, uint64_t capacity_sectors)
{
    uint64_t limit = job_demand_end(job) + job->ahead;
    return limit < capacity_sectors ? limit : capacity_sectors;
}

/* The next value of `end` at which the firmware is woken. */
static inline uint64_t job_goal(const struct medium_job *job, uint64_t limit)
{
    uint64_t demand_end = job_demand_end(job);
    uint64_t goal = demand_end > job->end && demand_end < limit ? demand_end : limit;
    return job->watch > job->end && job->watch < goal ? job->watch : goal;
}

/* Leaves only the lookahead up to `end`. */
static inline void job_cut(struct medium_job *job, uint64_t end)
{
    job->ahead = end > job_demand_end(job) ? end - job_demand_end(job) : 0;
}

static inline void job_finish(struct medium_job *job)
{
    job->done = true;
    job->wake_ns = NEVER_NS;
}

/* The sector `end` has failed after `retried` retries. True if it gets another. */
static inline bool job_retry(struct medium_job *job, uint32_t retried)
{
    if (job->end >= job_demand_end(job) || retried >= job->retries) {
        job->bad = true;
        job_finish(job);
        return false;
    }
    job->retried += job->retried < UINT8_MAX;
    return true;
}

#endif
