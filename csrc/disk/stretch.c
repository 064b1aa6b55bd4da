/* Takes the head from one stretch of a job to the next, or over many tracks at once. */
#include "disk/stretch.h"

#define ROUNDING_NS 8         /* more than rounding can add to or take from one track's time */
#define MAX_LEAP_NS INT32_MAX /* so that a leap is reckoned in 32 bits */

/* How many whole sectors pass in a time, given in 2^-16 ns, of up to a revolution. */
static uint32_t sectors_in(const struct track_format *format, uint64_t time_q16)
{
    uint32_t sectors = (uint64_t)(uint32_t)(time_q16 >> 16) * format->sectors_per_ns_q32 >> 32;
    while ((sectors + 1) * format->sector_q16 <= time_q16)
        sectors++;
    return sectors;
}

uint64_t stretch_sector_at(const struct stretch *stretch, uint64_t now_ns)
{
    uint32_t sector =
        sectors_in(stretch->place.format, (now_ns - stretch->origin_ns) << 16 | UINT16_MAX);
    return stretch->from + (sector - stretch->place.sector);
}

static uint64_t ready_at(const struct mechanism *mechanism, uint64_t on_track_ns, bool write)
{
    return write ? most(on_track_ns, mechanism->writable_ns) : on_track_ns;
}

uint32_t stretch_sectors_waited(const struct mechanism *mechanism, const struct stretch *stretch,
                                bool write)
{
    uint64_t ready_ns = ready_at(mechanism, stretch->on_track_ns, write);
    return sectors_in(stretch->place.format, (stretch_time_at(stretch, stretch->from) - ready_ns)
                                                 << 16);
}

static void end_at_bad_sector(const struct faults *faults, struct stretch *stretch)
{
    uint64_t bad = faults_next(faults, stretch->from, stretch->retried);
    if (bad >= stretch->to)
        return;
    stretch->fails = true;
    stretch->to = bad + 1;
    stretch->resume = bad;
    if (bad != stretch->from)
        stretch->retried = 0;
}

/* Makes the stretch start at `lba`, which the head sets out for at `now_ns`. */
static void move_on(const struct mechanism *mechanism, struct stretch *stretch, uint64_t now_ns,
                    uint64_t lba, bool write, uint32_t switch_ns)
{
    const struct disk_model *model = mechanism->model;
    struct disk_place *place = &stretch->place;
    uint32_t cylinder = place->cylinder, head = place->head;
    disk_locate(model, lba, place);
    uint32_t seek_ns = positioning_ns(model, cylinders_between(cylinder, place->cylinder),
                                      head != place->head, switch_ns, write);
    stretch->on_track_ns = now_ns + seek_ns;
    uint64_t ready_ns = ready_at(mechanism, stretch->on_track_ns, write);
    uint64_t begin_ns = ready_ns + rotation_ns(mechanism, ready_ns, place_phase_ns(model, place));

    stretch->origin_ns = begin_ns - sector_offset_ns(place->format, place->sector);
    stretch->seek_ns += seek_ns;
    stretch->rotation_ns += begin_ns - stretch->on_track_ns;
    stretch->from = lba;
    stretch->to = stretch->resume = lba + place->after;
    stretch->fails = false;
    if (mechanism->faults.count && !write)
        end_at_bad_sector(&mechanism->faults, stretch);
}

void stretch_begin(const struct mechanism *mechanism, struct stretch *stretch, uint64_t now_ns,
                   uint64_t lba, bool write)
{
    stretch->seek_ns = stretch->rotation_ns = stretch->retried = 0;
    move_on(mechanism, stretch, now_ns, lba, write, first_switch_ns(mechanism->model));
}

void stretch_follow(const struct mechanism *mechanism, struct stretch *stretch, bool write)
{
    stretch->retried = stretch->fails ? stretch->retried + 1 : 0;
    move_on(mechanism, stretch, stretch_time_at(stretch, stretch->to), stretch->resume, write,
            mechanism->model->head_switch_ns);
}

/* Going on to the next track of a uniform zone. */
struct track_step {
    uint32_t seek_ns;
    uint64_t period_ns; /* from one track's start to the next's; 0 if rounding could cost a turn */
};

static struct track_step track_step(const struct disk_model *model, uint32_t skew,
                                    uint32_t cylinders, bool other_head, bool write)
{
    uint32_t turn_ns = model->revolution_ns;
    uint32_t seek_ns = positioning_ns(model, cylinders, other_head, model->head_switch_ns, write);
    uint32_t skew_ns = (uint64_t)skew * turn_ns >> 32;
    uint32_t wait_ns = (skew_ns + turn_ns - seek_ns % turn_ns) % turn_ns;
    bool certain = wait_ns >= ROUNDING_NS && wait_ns < turn_ns - ROUNDING_NS;
    return (struct track_step){seek_ns, certain ? (uint64_t)turn_ns + seek_ns + wait_ns : 0};
}

/* How many whole tracks follow the stretch in its zone, and end before `goal` or the next fault. */
static uint32_t whole_tracks_before(const struct mechanism *mechanism,
                                    const struct stretch *stretch, uint64_t goal, bool write)
{
    const struct disk_zone *zone = stretch->place.zone;
    if (!zone || !zone->uniform || stretch->to != stretch->resume)
        return 0;
    uint64_t end = least(goal - 1, zone->first_lba + zone->sectors);
    if (mechanism->faults.count && !write)
        end = least(end, faults_next(&mechanism->faults, stretch->to, 0));
    uint32_t sectors = least(excess(end, stretch->to), UINT32_MAX);
    return sectors < 2 * zone->track_sectors ? 0 : sectors / zone->track_sectors;
}

/* Makes the stretch the last of up to `tracks` whole tracks. Its `on_track_ns` is left stale. */
static void skip_tracks(const struct mechanism *mechanism, struct stretch *stretch, uint32_t tracks,
                        uint64_t until_ns, bool write)
{
    const struct disk_model *model = mechanism->model;
    const struct disk_zone *zone = stretch->place.zone;
    bool back_to_head_0 = model->mapping == MAPPING_ASCENDING && model->heads > 1;
    struct track_step head = track_step(model, zone->track_skew, 0, true, write);
    struct track_step cylinder = track_step(model, zone->cylinder_skew, 1, back_to_head_0, write);
    uint64_t end_ns = stretch_time_at(stretch, stretch->to);
    if (!head.period_ns || !cylinder.period_ns)
        return;
    uint32_t longest_ns = least(most(head.period_ns, cylinder.period_ns) + ROUNDING_NS, UINT32_MAX);
    tracks = least(tracks, (uint32_t)least(excess(until_ns, end_ns), MAX_LEAP_NS) / longest_ns);
    if (tracks == 0)
        return;

    uint32_t seeks = (stretch->place.track_in_cylinder + tracks) / model->heads;
    uint32_t seek_ns = seeks * cylinder.seek_ns + (tracks - seeks) * head.seek_ns;
    uint32_t about_ns = seeks * cylinder.period_ns + (tracks - seeks) * head.period_ns;
    stretch->from = stretch->to + (uint64_t)(tracks - 1) * zone->track_sectors;
    stretch->to = stretch->resume = stretch->from + zone->track_sectors;
    disk_locate(model, stretch->from, &stretch->place);

    /* The sum of the periods tells in which revolution the track begins, and its phase just when.
     */
    uint64_t early_ns = stretch->origin_ns + about_ns - model->revolution_ns / 2;
    stretch->origin_ns = early_ns + rotation_ns(mechanism, early_ns, stretch->place.track_phase_ns);
    uint32_t transfer_ns = (tracks - 1) * sector_offset_ns(&zone->format, zone->track_sectors);
    stretch->seek_ns += seek_ns;
    stretch->rotation_ns += stretch->origin_ns - end_ns - seek_ns - transfer_ns;
}

void stretch_leap(const struct mechanism *mechanism, struct stretch *stretch, uint64_t goal,
                  uint64_t until_ns, bool write)
{
    uint32_t tracks = whole_tracks_before(mechanism, stretch, goal, write);
    if (tracks)
        skip_tracks(mechanism, stretch, tracks, until_ns, write);
    stretch_follow(mechanism, stretch, write);
}
