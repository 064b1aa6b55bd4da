/*
 * The head's way along a job, as a series of stretches: sectors that pass under it without a break.
 * The board's processor runs this too, so the common paths have no 64-bit division.
 */
#ifndef PLATTER_DISK_STRETCH_H
#define PLATTER_DISK_STRETCH_H

#include "disk/faults.h"
#include "disk/model.h"
#include "lib/numbers.h"

/* What decides the head's way, besides the job. */
struct mechanism {
    const struct disk_model *model;
    struct faults faults;
    uint64_t writable_ns; /* a write's data is not there before this */
    uint64_t epoch_ns;    /* a whole number of revolutions; times soon after it are cheap to use */
};

struct stretch {
    struct disk_place place; /* of `from` */
    uint64_t from, to;
    uint64_t resume;               /* beyond `to` if zero latency has read those in between */
    uint64_t on_track_ns;          /* when the arm has settled */
    uint64_t origin_ns;            /* when the track's sector 0 begins, in this turn */
    uint64_t seek_ns, rotation_ns; /* the job's totals up to here */
    uint8_t retried;               /* how often the sector `from` has been retried */
    bool fails;                    /* its last sector is bad */
};

/* How far the platters are into a revolution at this time. */
static inline uint32_t phase_at(const struct mechanism *mechanism, uint64_t time_ns)
{
    uint64_t since_ns = time_ns - mechanism->epoch_ns;
    uint32_t turn_ns = mechanism->model->revolution_ns;
    return since_ns >> 32 ? time_ns % turn_ns : (uint32_t)since_ns % turn_ns;
}

/* The wait from `now_ns` until the platters are `phase_ns` into a revolution. */
static inline uint32_t rotation_ns(const struct mechanism *mechanism, uint64_t now_ns,
                                   uint32_t phase_ns)
{
    uint32_t passed_ns = phase_at(mechanism, now_ns);
    return phase_ns - passed_ns + (phase_ns < passed_ns ? mechanism->model->revolution_ns : 0);
}

/* A seek, a change of head, or both. `switch_ns` is what changing head takes at least. */
static inline uint32_t positioning_ns(const struct disk_model *model, uint32_t cylinders,
                                      bool other_head, uint32_t switch_ns, bool write)
{
    if (cylinders == 0 && !other_head)
        return 0;
    uint32_t ns = seek_time_ns(&model->seek, cylinders);
    if (other_head && ns < switch_ns)
        ns = switch_ns;
    int32_t settled_ns = (int32_t)ns + (write ? model->write_settle_ns : 0);
    return settled_ns > 0 ? settled_ns : 0;
}

/* What changing head takes at the start of a job. */
static inline uint32_t first_switch_ns(const struct disk_model *model)
{
    return most(model->head_switch_ns, model->first_switch_ns);
}

/* From the start of a track's sector 0 to the start of this sector. */
static inline uint32_t sector_offset_ns(const struct track_format *format, uint32_t sector)
{
    return sector * format->sector_q16 >> 16;
}

/* When in each revolution the place's sector begins. */
static inline uint32_t place_phase_ns(const struct disk_model *model,
                                      const struct disk_place *place)
{
    uint32_t phase_ns = place->track_phase_ns + sector_offset_ns(place->format, place->sector);
    return phase_ns < model->revolution_ns ? phase_ns : phase_ns - model->revolution_ns;
}

/* When the head reaches the start of `lba`, which is within the stretch or just after it. */
static inline uint64_t stretch_time_at(const struct stretch *stretch, uint64_t lba)
{
    uint32_t sector = stretch->place.sector + (uint32_t)(lba - stretch->from);
    return stretch->origin_ns + sector_offset_ns(stretch->place.format, sector);
}

/* Whether the job needs a later stretch to reach `goal`, with no bad sector to stop it here. */
static inline bool stretch_ends_short_of(const struct stretch *stretch, uint64_t goal)
{
    return stretch->resume < goal && !stretch->fails;
}

/* The sector under the head at a time within the stretch: the inverse of stretch_time_at. */
uint64_t stretch_sector_at(const struct stretch *stretch, uint64_t now_ns);

/* How many whole sectors pass between the head's being ready and the stretch's first. */
uint32_t stretch_sectors_waited(const struct mechanism *mechanism, const struct stretch *stretch,
                                bool write);

/* Turns the last job's last stretch into the first of a job that sets out for `lba` at `now_ns`. */
void stretch_begin(const struct mechanism *mechanism, struct stretch *stretch, uint64_t now_ns,
                   uint64_t lba, bool write);

/* Turns a stretch into the job's next. After a bad sector, that is its retry. */
void stretch_follow(const struct mechanism *mechanism, struct stretch *stretch, bool write);

/*
 * The same, but first leaps over whole tracks that end before `goal` and before `until_ns`, where
 * the zone is uniform. The result is exactly that of following them one by one.
 */
void stretch_leap(const struct mechanism *mechanism, struct stretch *stretch, uint64_t goal,
                  uint64_t until_ns, bool write);

#endif
