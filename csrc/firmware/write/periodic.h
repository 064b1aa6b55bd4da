/* What happens each interval: flushing dirty units, and freeing clean ones. */
#ifndef PLATTER_FIRMWARE_WRITE_PERIODIC_H
#define PLATTER_FIRMWARE_WRITE_PERIODIC_H

#include <stdbool.h>
#include <stdint.h>

struct firmware;

struct periodic {
    uint64_t flush_ns, cleaning_ns; /* when the present intervals end */
    bool flushing;
    uint32_t budget; /* units still to flush in this interval */

    /* In the present flush interval; the mean is from the last one that had a job. */
    uint64_t jobs_ns, mean_job_ns;
    uint32_t jobs, foreground_jobs;

    /* In the present cleaning interval. */
    uint32_t reads, read_misses;
};

/* Ends the intervals that are over. */
void periodic_tick(struct firmware *firmware);

/* Asks to be woken at an interval's end, but only if there would be something to do. */
void periodic_tidy(struct firmware *firmware);

bool periodic_start_destage(struct firmware *firmware);

#endif
