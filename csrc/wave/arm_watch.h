/* Stands between a drive and its user, and tells the story of the drive's arm. It changes no time.
 */
#ifndef PLATTER_WAVE_ARM_WATCH_H
#define PLATTER_WAVE_ARM_WATCH_H

#include "drive/drive.h"
#include "wave/story.h"

/* A job's first seek, and the sectors that the job went on to read or write. */
struct arm_seek {
    uint64_t end_ns;
    uint64_t lba, end;
    bool write;
};

struct arm_listener {
    void (*sought)(void *context, const struct arm_seek *seek); /* once the job is over */
    void *context;
};

struct arm_watch;

/* Adds the signals `arm` and `cylinder` to that scope of the story. Release it with free(). */
struct arm_watch *arm_watch_new(struct drive *drive, struct story *story, const char *scope,
                                struct arm_listener listener);

/* To be used in place of the drive's own. */
struct medium arm_watch_medium(struct arm_watch *watch);

/* Tells what the running job, if any, will have done by `end_ns` if it is left alone. */
void arm_watch_finish(struct arm_watch *watch, uint64_t end_ns);

#endif
