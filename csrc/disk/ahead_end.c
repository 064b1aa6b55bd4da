/* Finds the end of the track or cylinder at which a drive stops reading ahead. */
#include "disk/ahead_end.h"

#include "lib/numbers.h"

/* Whether two places share the track, or the cylinder, to which the rule keeps lookahead. */
static bool same_unit(const struct disk_model *model, const struct disk_place *a,
                      const struct disk_place *b)
{
    return a->cylinder == b->cylinder &&
           (model->ahead_end == AHEAD_END_CYLINDER || a->head == b->head);
}

bool ahead_may_move(const struct disk_model *model, const struct disk_place *from,
                    const struct disk_place *to)
{
    return model->ahead_end == AHEAD_END_NEXT_TRACK || same_unit(model, from, to);
}

/* The first sector after `lba`, which is at `first`, on another track or cylinder; or else `limit`.
 */
static uint64_t unit_end_from(const struct disk_model *model, uint64_t lba,
                              const struct disk_place *first, uint64_t limit)
{
    if (model->ahead_end != AHEAD_END_CYLINDER &&
        first->sector + first->after == first->format->sectors)
        return least(lba + first->after, limit);
    struct disk_place place;
    for (lba += first->after; lba < limit; lba += place.after) {
        disk_locate(model, lba, &place);
        if (!same_unit(model, first, &place))
            return lba;
    }
    return limit;
}

static uint64_t unit_end(const struct disk_model *model, uint64_t lba, uint64_t limit)
{
    if (lba >= limit)
        return limit;
    struct disk_place first;
    disk_locate(model, lba, &first);
    return unit_end_from(model, lba, &first, limit);
}

uint64_t ahead_end_of(const struct disk_model *model, const struct medium_job *job,
                      uint64_t read_end, uint64_t limit)
{
    if (model->ahead_end != AHEAD_END_NEXT_TRACK)
        return unit_end(model, most(job_demand_end(job), job->lba + 1) - 1, limit);
    if (read_end >= limit)
        return limit;
    struct disk_place place;
    disk_locate(model, read_end, &place);
    uint64_t end = unit_end_from(model, read_end, &place, limit);
    if (end == limit)
        return limit;
    /* A job that begins with a track goes on from sectors that were cached from the one before. */
    uint64_t previous = excess(job->lba, 1);
    bool crossed =
        previous + place.before < read_end && unit_end(model, previous, read_end + 1) <= read_end;
    return crossed ? unit_end(model, end, limit) : end;
}
