/* Ends a job's lookahead at a track or a cylinder, for drives that do not read on across them. */
#ifndef PLATTER_DISK_AHEAD_END_H
#define PLATTER_DISK_AHEAD_END_H

#include "disk/model.h"
#include "interface/medium.h"

/*
 * Where the job stops under the model's rule, and at the latest at `limit`. The latest read that
 * the job serves ends at `read_end`.
 */
uint64_t ahead_end_of(const struct disk_model *model, const struct medium_job *job,
                      uint64_t read_end, uint64_t limit);

/* Whether a pure prefetch may move the head from one place to the other. */
bool ahead_may_move(const struct disk_model *model, const struct disk_place *from,
                    const struct disk_place *to);

#endif
