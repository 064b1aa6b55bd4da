#include "device/array/raid.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/scatter.h"

#define SIDES      2
#define BOTH_SIDES 3u
#define NO_SIDE    SIDES

struct member {
    struct settings *settings;
    struct member_disk disk;
    bool failed;
};

struct raid {
    const struct array_config *config;
    const struct device_hooks *hooks;
    struct scatter *scatter;
    struct medium medium;
    uint64_t mirror_reads; /* read again from the other side, after a bad sector or a failure */
    uint64_t degraded_writes;
    struct member members[];
};

static unsigned disk_of(const struct raid *raid, const struct stripe_place *place, unsigned side)
{
    return place->member + side * raid->config->stripe.members;
}

static struct member_disk *member_disk_of(struct raid *raid, const struct stripe_place *place,
                                          unsigned side)
{
    return &raid->members[disk_of(raid, place, side)].disk;
}

/* The two disks of a mirrored pair are its sides. A set of sides has one bit for each. */
static unsigned sides_where(bool primary, bool mirror)
{
    return (unsigned)primary | (unsigned)mirror << 1;
}

static unsigned live_sides(const struct raid *raid, const struct stripe_place *place)
{
    return sides_where(!raid->members[disk_of(raid, place, 0)].failed,
                       !raid->members[disk_of(raid, place, 1)].failed);
}

static unsigned idle_sides(struct raid *raid, const struct stripe_place *place)
{
    return sides_where(!member_disk_of(raid, place, 0)->queued,
                       !member_disk_of(raid, place, 1)->queued);
}

static unsigned quicker_side(struct raid *raid, uint64_t now_ns, const struct stripe_place *place,
                             unsigned sides)
{
    if (sides != BOTH_SIDES)
        return sides ? sides >> 1 : NO_SIDE;
    return member_disk_access_ns(member_disk_of(raid, place, 1), now_ns, place->lba, false) <
           member_disk_access_ns(member_disk_of(raid, place, 0), now_ns, place->lba, false);
}

/* A read needs either side of the pair, and a write both. */
static bool is_free(void *context, uint64_t lba, bool write)
{
    struct raid *raid = context;
    struct stripe_place place = stripe_locate(raid->config->stripe, lba);
    unsigned live = live_sides(raid, &place), idle = idle_sides(raid, &place) & live;
    return idle == live || (idle && !write);
}

static uint64_t access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    struct raid *raid = context;
    struct stripe_place place = stripe_locate(raid->config->stripe, lba);
    uint64_t least = raid->medium.worst_access_ns, most = 0;
    for (unsigned side = 0; side < SIDES; side++) {
        if (!(live_sides(raid, &place) >> side & 1))
            continue;
        uint64_t ns =
            member_disk_access_ns(member_disk_of(raid, &place, side), now_ns, place.lba, write);
        least = MIN(least, ns);
        most = MAX(most, ns);
    }
    return write ? most : least;
}

static uint64_t seek_ns(void *context, uint64_t lba)
{
    struct raid *raid = context;
    struct stripe_place place = stripe_locate(raid->config->stripe, lba);
    uint64_t least = raid->medium.worst_access_ns;
    for (unsigned side = 0; side < SIDES; side++)
        if (live_sides(raid, &place) >> side & 1)
            least = MIN(least, member_disk_seek_ns(member_disk_of(raid, &place, side), place.lba));
    return least;
}

static void send_to_side(struct raid *raid, uint64_t now_ns, struct piece *piece,
                         const struct stripe_place *place, unsigned side)
{
    piece->sides_tried |= 1u << side;
    piece->tasks_left++;
    member_disk_add(member_disk_of(raid, place, side), now_ns, piece_task(piece, side, place->lba));
}

/* False if no side is left to try. */
static bool send_read(struct raid *raid, uint64_t now_ns, struct piece *piece)
{
    struct stripe_place place = stripe_locate(raid->config->stripe, piece->lba);
    unsigned side =
        quicker_side(raid, now_ns, &place, live_sides(raid, &place) & ~piece->sides_tried);
    if (side != NO_SIDE)
        send_to_side(raid, now_ns, piece, &place, side);
    return side != NO_SIDE;
}

static void send_write(struct raid *raid, uint64_t now_ns, struct piece *piece,
                       const struct stripe_place *place)
{
    unsigned live = live_sides(raid, place);
    raid->degraded_writes += live && live != BOTH_SIDES;
    for (unsigned side = 0; side < SIDES; side++)
        if (live >> side & 1)
            send_to_side(raid, now_ns, piece, place, side);
}

static bool issue(void *context, uint64_t now_ns, struct piece *piece, bool alone)
{
    struct raid *raid = context;
    /*
     * While other pieces of the job are in flight, lookahead waits until both sides are free. So it
     * stays on the disk that is reading, and does not move that disk's mirror there too.
     */
    bool needs_both_sides = !alone;
    if (!piece->demanded && !is_free(raid, piece->lba, needs_both_sides))
        return false;
    struct stripe_place place = stripe_locate(raid->config->stripe, piece->lba);
    piece->sectors = MIN(piece->sectors, place.sectors);
    if (piece->job->write)
        send_write(raid, now_ns, piece, &place);
    else
        send_read(raid, now_ns, piece);
    piece->done = piece->tasks_left == 0;
    return true;
}

/* `served` is false for a task whose disk failed under it. */
static void end_task(struct raid *raid, uint64_t now_ns, const struct task *task, bool served)
{
    struct piece *piece = task->piece;
    piece->tasks_left--;
    if (served && task->job.end - task->job.lba >= piece->good_sectors)
        piece_take_result(piece, task);
    bool wanted = piece->demanded || !served;
    if (!piece->job->write && piece->good_sectors < piece->sectors && wanted)
        raid->mirror_reads += send_read(raid, now_ns, piece);
    piece->done = piece->tasks_left == 0;
}

static uint64_t failure_due_ns(const struct raid *raid, unsigned disk)
{
    return raid->members[disk].failed ? NEVER_NS : raid->config->failure_ns[disk];
}

uint64_t raid_next_ns(const struct raid *raid)
{
    uint64_t next_ns = NEVER_NS;
    for (unsigned disk = 0; disk < raid->config->disks; disk++) {
        next_ns = MIN(next_ns, failure_due_ns(raid, disk));
        next_ns = MIN(next_ns, member_disk_next_ns(&raid->members[disk].disk));
    }
    return next_ns;
}

void raid_run(struct raid *raid, uint64_t now_ns, struct controller *controller)
{
    if (raid_next_ns(raid) > now_ns)
        return;
    for (unsigned disk = 0; disk < raid->config->disks; disk++) {
        struct member *member = &raid->members[disk];
        for (const struct task *task; (task = member_disk_collect(&member->disk, now_ns));)
            end_task(raid, now_ns, task, true);
        member->failed |= failure_due_ns(raid, disk) <= now_ns;
        for (const struct task *task;
             member->failed && (task = member_disk_abandon(&member->disk));)
            end_task(raid, now_ns, task, false);
    }
    scatter_advance(raid->scatter, now_ns);
    controller_wake(controller);
}

/* Moving the bytes */

static bool move_unit(struct raid *raid, const struct stripe_place *place, uint32_t cache_sector,
                      bool write)
{
    const struct device_hooks *hooks = raid->hooks;
    bool any = false;
    for (unsigned side = 0; side < SIDES && (write || !any); side++)
        if (live_sides(raid, place) >> side & 1)
            any |=
                (write ? hooks->store : hooks->load)(hooks->context, 0, disk_of(raid, place, side),
                                                     place->lba, place->sectors, cache_sector);
    return any;
}

static bool move_bytes(struct raid *raid, uint64_t lba, uint32_t sectors, uint32_t cache_sector,
                       bool write)
{
    for (uint32_t moved = 0; moved < sectors;) {
        struct stripe_place place = stripe_locate(raid->config->stripe, lba + moved);
        place.sectors = MIN(place.sectors, sectors - moved);
        if (!move_unit(raid, &place, cache_sector + moved, write))
            return false;
        moved += place.sectors;
    }
    return true;
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    return move_bytes(context, lba, sectors, cache_sector, false);
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    return move_bytes(context, lba, sectors, cache_sector, true);
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    const struct raid *raid = context;
    struct stripe stripe = raid->config->stripe;
    bool ok = true;
    for (unsigned disk = 0; raid->hooks->discard && disk < raid->config->disks; disk++) {
        uint64_t first = stripe_share_below(stripe, disk % stripe.members, lba);
        uint64_t end = stripe_share_below(stripe, disk % stripe.members, lba + sectors);
        if (end > first && !raid->members[disk].failed)
            ok &= raid->hooks->discard(raid->hooks->context, disk, first, (uint32_t)(end - first));
    }
    return ok;
}

static bool sync_medium(void *context)
{
    const struct raid *raid = context;
    bool ok = true;
    for (unsigned disk = 0; raid->hooks->sync && disk < raid->config->disks; disk++)
        ok &= raid->members[disk].failed || raid->hooks->sync(raid->hooks->context, disk);
    return ok;
}

/* Set-up */

struct raid *raid_open(const struct settings *settings, const struct array_config *config,
                       const struct device_hooks *hooks, struct error *error)
{
    static const struct scatter_ops ops = {is_free, access_ns, seek_ns, issue,
                                           load,    store,     discard, sync_medium};
    struct raid *raid = must_allocate(1, sizeof *raid + config->disks * sizeof *raid->members);
    raid->config = config;
    raid->hooks = hooks;
    raid->medium =
        (struct medium){.capacity_sectors = config->volume_sectors, .arms = config->disks};
    for (unsigned disk = 0; disk < config->disks; disk++) {
        struct member *member = &raid->members[disk];
        member->settings = array_member_settings(settings, disk, error);
        if (!member->settings || !member_disk_open(&member->disk, member->settings, hooks,
                                                   config->channel_bytes_per_s, error)) {
            raid_close(raid);
            return NULL;
        }
        raid->medium.worst_access_ns =
            MAX(raid->medium.worst_access_ns, member->disk.medium.worst_access_ns);
    }
    raid->scatter = scatter_new(&ops, raid, hooks->load != NULL, &raid->medium);
    return raid;
}

void raid_close(struct raid *raid)
{
    if (!raid)
        return;
    for (unsigned disk = 0; disk < raid->config->disks; disk++) {
        member_disk_close(&raid->members[disk].disk);
        settings_free(raid->members[disk].settings);
    }
    scatter_free(raid->scatter);
    free(raid);
}

struct medium raid_medium(const struct raid *raid)
{
    return raid->medium;
}

void raid_report(const struct raid *raid, cJSON *array)
{
    result_count(array, "capacity_sectors", raid->config->volume_sectors);
    result_count(array, "mirror_reads", raid->mirror_reads);
    result_count(array, "degraded_writes", raid->degraded_writes);
    for (unsigned disk = 0; disk < raid->config->disks; disk++) {
        const struct member *member = &raid->members[disk];
        cJSON *row = result_row(array, "disks");
        result_count(row, "disk", disk);
        result_text(row, "drive", settings_find(member->settings, "drive.name")->text);
        result_flag(row, "failed", member->failed);
        member_disk_report(&member->disk, row);
    }
}
