/*
 * A write goes to one write segment, and every clean copy of its sectors is cut away first. A fill
 * never copies what a busy write segment holds. So all the copies of a sector are always equal.
 */
#include "firmware/cache/segments.h"

#include "firmware/state.h"

/* A circular segment takes at most this part of the ring. */
#define LARGEST_SHARE 4

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is a name to declare */
#define FOR_EACH_ROW(row, segments)                                                                \
    for (uint32_t row = list_first(&(segments)->used), next;                                       \
         row != NO_INDEX && (next = list_next(&(segments)->used, (segments)->links, row), true);   \
         row = next)
/* NOLINTEND(bugprone-macro-parentheses) */

uint32_t segments_rows(const struct firmware_config *config)
{
    return config->cache.organization == ORGANIZATION_CIRCULAR ? config->segments.circular_count
                                                               : config->segments.count;
}

static bool segments_create(struct firmware *firmware, struct arena *arena)
{
    const struct firmware_config *config = &firmware->config;
    struct segments *segments = &firmware->segments;
    uint32_t memory_sectors = config->cache.pages * firmware->page_sectors;
    segments->count = segments_rows(config);
    if (config->cache.organization == ORGANIZATION_CIRCULAR) {
        segments->placement = &circular_placement;
        segments->largest_sectors = memory_sectors / LARGEST_SHARE;
        firmware->statistics.usage.capacity_sectors = memory_sectors;
    } else {
        segments->placement = &fixed_placement;
        segments->largest_sectors = config->segments.size_sectors
                                        ? config->segments.size_sectors
                                        : memory_sectors / segments->count;
        firmware->statistics.usage.capacity_sectors = segments->count * segments->largest_sectors;
    }
    segments->rows = ARENA_NEW(arena, struct segment, segments->count);
    segments->links = ARENA_NEW(arena, struct link, segments->count);
    segments->ring_links = ARENA_NEW(arena, struct link, segments->count);
    if (!dirty_create(&firmware->dirty, arena, segments->count))
        return false;
    for (uint32_t row = 0; row < segments->count; row++)
        list_push_last(&segments->spare, segments->links, row);
    return true;
}

static bool is_busy(const struct firmware *firmware, uint32_t row)
{
    return unit_is_busy(&firmware->dirty.units[row]);
}

static bool is_pinned(struct firmware *firmware, uint32_t row)
{
    return !core_is_retired(&firmware->core, firmware->segments.rows[row].ticket);
}

bool segments_is_idle(struct firmware *firmware, uint32_t row)
{
    return !is_busy(firmware, row) && !is_pinned(firmware, row);
}

static bool is_readable(const struct firmware *firmware, uint32_t row)
{
    return !firmware->segments.rows[row].writing || firmware->config.segments.read_written ||
           is_busy(firmware, row);
}

static uint32_t length_of(const struct segment *segment)
{
    return segment->end - segment->lba;
}

static uint32_t unused_in(const struct segment *segment, uint64_t lba, uint64_t end)
{
    return excess(end, lba) - overlap(lba, end, segment->used_lba, segment->used_end);
}

/* Prefetched sectors that the host has stepped over count as wasted from then on. */
static void note_asked(struct firmware *firmware, struct segment *segment, uint64_t lba,
                       uint64_t end)
{
    tally(firmware, COUNT_PREFETCH_WASTED,
          overlap(segment->used_end, lba, segment->lba, segment->end) +
              overlap(end, segment->used_lba, segment->lba, segment->end));
    segment->used_lba = least(segment->used_lba, lba);
    segment->used_end = most(segment->used_end, end);
}

static void touch(struct segments *segments, uint32_t row, bool evict_first)
{
    list_remove(&segments->used, segments->links, row);
    if (evict_first)
        list_push_first(&segments->used, segments->links, row);
    else
        list_push_last(&segments->used, segments->links, row);
}

/* The sectors from `lba` on that are also consecutive in cache memory. */
struct stretch {
    uint32_t cache_sector, sectors;
};

static struct stretch locate(const struct firmware *firmware, const struct segment *segment,
                             uint64_t lba, uint64_t end)
{
    uint32_t memory_sectors = firmware->statistics.usage.capacity_sectors;
    uint32_t offset = segment->offset + (uint32_t)(lba - segment->lba);
    if (offset >= segment->size)
        offset -= segment->size;
    uint32_t sector = segment->base + offset;
    if (sector >= memory_sectors)
        sector -= memory_sectors;
    return (struct stretch){
        sector, least(end - lba, least(segment->size - offset, memory_sectors - sector))};
}

static bool copy(struct firmware *firmware, medium_copy *move, const struct segment *segment,
                 uint64_t lba, uint64_t end)
{
    while (move && lba < end) {
        struct stretch stretch = locate(firmware, segment, lba, end);
        if (!move(firmware->world.medium.context, lba, stretch.sectors, stretch.cache_sector))
            return false;
        lba += stretch.sectors;
    }
    return true;
}

/* Queues the task's descriptors up to `end`, or as many as there is room for. */
static bool transfer(struct firmware *firmware, struct task *task, struct segment *segment,
                     uint64_t end)
{
    while (task->lba < end) {
        charge(firmware, COST_STRETCH);
        struct stretch stretch = locate(firmware, segment, task->lba, end);
        uint32_t in_page =
            firmware->page_sectors - (stretch.cache_sector & (firmware->page_sectors - 1));
        if (!task_transfer(firmware, task, stretch.cache_sector, least(stretch.sectors, in_page)))
            return false;
        segment->ticket = firmware->core.ticket;
        if (task->op == COMMAND_WRITE)
            segment->write_ticket = segment->ticket;
    }
    charge(firmware, COST_NOTE);
    return true;
}

void segments_resize(struct firmware *firmware, struct segment *segment, uint32_t size)
{
    firmware->statistics.usage.allocated_sectors += size - segment->size;
    segment->size = size;
}

/* Keeps only this part of the segment. */
static void trim(struct firmware *firmware, struct segment *segment, uint64_t lba, uint64_t end)
{
    tally(firmware, COUNT_PREFETCH_WASTED,
          unused_in(segment, segment->lba, lba) + unused_in(segment, end, segment->end));
    firmware->statistics.usage.valid_sectors -= length_of(segment) - (end - lba);
    segment->offset += lba - segment->lba;
    if (segment->offset >= segment->size)
        segment->offset -= segment->size;
    segment->lba = lba;
    segment->end = end;
}

static void lengthen(struct firmware *firmware, struct segment *segment, uint64_t end)
{
    firmware->statistics.usage.valid_sectors += excess(end, segment->end);
    segment->end = most(segment->end, end);
}

void segments_close(struct firmware *firmware, uint32_t row)
{
    struct segments *segments = &firmware->segments;
    struct segment *segment = &segments->rows[row];
    trim(firmware, segment, segment->lba, segment->lba);
    segments_resize(firmware, segment, 0);
    segments->writing -= segment->writing;
    firmware->units_in_use--;
    firmware->dirty.units[row].stored_epoch = 0;
    if (segments->placement->close)
        segments->placement->close(firmware, row);
    list_remove(&segments->used, segments->links, row);
    list_push_first(&segments->spare, segments->links, row);
}

static bool evict_row(struct firmware *firmware, uint32_t spared, bool only_writing)
{
    FOR_EACH_ROW(row, &firmware->segments) {
        if (row == spared || (only_writing && !firmware->segments.rows[row].writing) ||
            !segments_is_idle(firmware, row))
            continue;
        tally(firmware, COUNT_EVICTIONS, 1);
        segments_close(firmware, row);
        return true;
    }
    return false;
}

bool segments_evict(struct firmware *firmware, uint32_t spared)
{
    return evict_row(firmware, spared, false);
}

static bool evict_any(struct firmware *firmware)
{
    return evict_row(firmware, NO_INDEX, false);
}

static uint32_t open_segment(struct firmware *firmware, uint64_t lba, uint64_t end, bool writing)
{
    struct segments *segments = &firmware->segments;
    uint32_t max_writing = firmware->config.segments.max_writing;
    charge(firmware, COST_ALLOCATE);
    if (writing && max_writing && segments->writing >= max_writing &&
        !evict_row(firmware, NO_INDEX, true))
        return NO_INDEX;
    uint32_t row =
        segments->placement->open(firmware, least(end - lba, segments->largest_sectors), writing);
    if (row == NO_INDEX)
        return row;
    list_remove(&segments->spare, segments->links, row);
    list_push_last(&segments->used, segments->links, row);
    segments->writing += writing;
    firmware->units_in_use++;

    struct segment *segment = &segments->rows[row];
    segment->lba = segment->end = segment->used_lba = segment->used_end = lba;
    segment->offset = 0;
    segment->writing = writing;
    return row;
}

/* Why no segment could be opened. */
static enum cache_result lack_of_room(struct firmware *firmware)
{
    FOR_EACH_ROW(row, &firmware->segments)
        if (!is_busy(firmware, row) && is_pinned(firmware, row))
            return await_retirement(firmware);
    return CACHE_FULL;
}

/* The copy of the sector that runs on furthest. */
static uint32_t find(const struct firmware *firmware, uint64_t lba)
{
    const struct segments *segments = &firmware->segments;
    uint32_t best = NO_INDEX;
    FOR_EACH_ROW(row, segments) {
        const struct segment *segment = &segments->rows[row];
        if (within(lba, segment->lba, segment->end) && is_readable(firmware, row) &&
            (best == NO_INDEX || segment->end > segments->rows[best].end))
            best = row;
    }
    return best;
}

static void charge_search(struct firmware *firmware)
{
    charge_times(firmware, COST_SEGMENT, firmware->segments.used.count);
    tally(firmware, COUNT_SOFTWARE_LOOKUPS, 1);
}

static enum cache_result segments_send(struct firmware *firmware, struct task *task)
{
    while (task->lba < task->end) {
        charge_search(firmware);
        uint32_t row = find(firmware, task->lba);
        if (row == NO_INDEX)
            return CACHE_MISSING;
        struct segment *segment = &firmware->segments.rows[row];
        uint64_t lba = task->lba;
        bool sent = transfer(firmware, task, segment, least(task->end, segment->end));
        if (task->lba > lba) {
            tally(firmware, COUNT_PREFETCH_USED, unused_in(segment, lba, task->lba));
            note_asked(firmware, segment, lba, task->lba);
        }
        touch(&firmware->segments, row, task->plan.use.evict_first);
        if (!sent)
            return CACHE_BUSY;
    }
    return CACHE_DONE;
}

/* Where the first busy segment within the range, after its first sector, begins. */
static uint64_t next_busy(const struct firmware *firmware, uint64_t lba, uint64_t end)
{
    if (!firmware->dirty.busy)
        return end;
    FOR_EACH_ROW(row, &firmware->segments)
        if (is_busy(firmware, row) && within(firmware->segments.rows[row].lba, lba + 1, end))
            end = firmware->segments.rows[row].lba;
    return end;
}

static struct survey segments_survey(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    uint64_t fetch_end = next_busy(firmware, lba, end);
    return (struct survey){fetch_end, fetch_end < end};
}

static uint64_t segments_first_missing(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    charge_search(firmware);
    for (uint32_t row; lba < end && (row = find(firmware, lba)) != NO_INDEX;)
        lba = firmware->segments.rows[row].end;
    return least(lba, end);
}

static bool segments_holds(struct firmware *firmware, uint64_t lba)
{
    return find(firmware, lba) != NO_INDEX;
}

static uint32_t segments_prefetch_room(struct firmware *firmware, uint32_t sectors)
{
    if (firmware->config.segments.overrun && firmware->segments.placement->wraps)
        return UINT32_MAX;
    return excess(firmware->segments.largest_sectors,
                  firmware->config.segments.keep_request ? sectors : 0);
}

/* How many sectors the segment can hold from `lba` on, after growing toward `end` if it can. */
static uint32_t room_from(struct firmware *firmware, uint32_t row, uint64_t lba, uint64_t end)
{
    struct segments *segments = &firmware->segments;
    const struct segment *segment = &segments->rows[row];
    if (segments->placement->grow && end - segment->lba > segment->size)
        segments->placement->grow(firmware, row,
                                  least(end - segment->lba, segments->largest_sectors));
    return segment->size - (lba - segment->lba);
}

/* The busy segment that holds the fill's first sector, or else a read segment that it can extend.
 */
static uint32_t row_for_fill(struct firmware *firmware, const struct fill *fill)
{
    struct segments *segments = &firmware->segments;
    uint32_t found = NO_INDEX;
    FOR_EACH_ROW(row, segments) {
        const struct segment *segment = &segments->rows[row];
        if (segment->writing) {
            if (within(fill->lba, segment->lba, segment->end) && is_busy(firmware, row))
                return row;
        } else if (segment->end == fill->lba &&
                   (segments->placement->wraps ||
                    room_from(firmware, row, fill->lba, fill->limit))) {
            found = row;
        }
    }
    return found;
}

static enum cache_result append(struct firmware *firmware, uint32_t row, struct fill *fill)
{
    struct segments *segments = &firmware->segments;
    struct segment *segment = &segments->rows[row];
    uint32_t room = segment->size - length_of(segment);
    uint64_t end =
        least(next_busy(firmware, fill->lba, fill->end), fill->lba + (room ? room : segment->size));
    if (!room) {
        if (is_pinned(firmware, row))
            return await_retirement(firmware);
        trim(firmware, segment, end - segment->size, segment->end);
    }
    if (!copy(firmware, firmware->world.medium.ops->load, segment, fill->lba, end)) {
        fill->end = end;
        return CACHE_FAILED;
    }
    lengthen(firmware, segment, end);
    if (fill->prefetch)
        tally_prefetch(firmware, fill, end - fill->lba);
    else
        note_asked(firmware, segment, fill->lba, end);
    fill->lba = end;
    return CACHE_DONE;
}

static enum cache_result segments_fill(struct firmware *firmware, struct fill *fill)
{
    struct segments *segments = &firmware->segments;
    uint32_t row = row_for_fill(firmware, fill);
    if (row != NO_INDEX && segments->rows[row].writing) {
        if (!fill->needed)
            return CACHE_FULL; /* going on beyond it is not worth another segment */
        fill->lba = least(fill->end, segments->rows[row].end);
        return CACHE_DONE;
    }
    if (row == NO_INDEX) {
        row = open_segment(firmware, fill->lba, most(fill->limit, fill->end), false);
        if (row == NO_INDEX)
            return lack_of_room(firmware);
        segments->rows[row].used_lba = segments->rows[row].used_end =
            most(fill->lba, fill->asked_lba);
    }
    segments->reserved = true;
    return append(firmware, row, fill);
}

/* Cuts the range out of a clean segment, which keeps its longer side or nothing. */
static bool cut_out(struct firmware *firmware, uint32_t row, uint64_t lba, uint64_t end)
{
    struct segments *segments = &firmware->segments;
    struct segment *segment = &segments->rows[row];
    if (is_pinned(firmware, row))
        return false;
    uint32_t head = excess(lba, segment->lba), tail = excess(segment->end, end);
    if (firmware->config.segments.drop_whole)
        head = tail = 0;
    tally(firmware, COUNT_DROPPED_SECTORS, length_of(segment) - most(head, tail));
    if (!head && !tail) {
        segments_close(firmware, row);
        return true;
    }
    if (head >= tail)
        trim(firmware, segment, segment->lba, lba);
    else
        trim(firmware, segment, end, segment->end);
    if (segments->placement->shrink)
        segments->placement->shrink(firmware, row);
    return true;
}

static enum cache_result cut_copies(struct firmware *firmware, uint64_t lba, uint64_t end,
                                    uint32_t spared)
{
    FOR_EACH_ROW(row, &firmware->segments) {
        const struct segment *segment = &firmware->segments.rows[row];
        if (row == spared || !overlap(lba, end, segment->lba, segment->end))
            continue;
        if (is_busy(firmware, row))
            return CACHE_FULL;
        if (!cut_out(firmware, row, lba, end))
            return await_retirement(firmware);
    }
    return CACHE_DONE;
}

static enum cache_result segments_drop(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    charge_search(firmware);
    return cut_copies(firmware, lba, end, NO_INDEX);
}

/* A write segment to go on in: a busy one with any room, or a clean one with room for it all. */
static uint32_t row_for_write(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    struct segments *segments = &firmware->segments;
    uint32_t found = NO_INDEX;
    FOR_EACH_ROW(row, segments) {
        const struct segment *segment = &segments->rows[row];
        if (!segment->writing || !within(lba, segment->lba, segment->end + 1))
            continue;
        if (is_busy(firmware, row) && lba < segment->end)
            return row;
        bool any_room = is_busy(firmware, row) || !length_of(segment);
        if (room_from(firmware, row, lba, end) >= (any_room ? 1 : end - lba))
            found = row;
    }
    return found;
}

static void set_dirty(struct firmware *firmware, uint32_t row, uint64_t lba, uint64_t end)
{
    const struct unit *unit = &firmware->dirty.units[row];
    if (unit->state != UNIT_CLEAN) {
        firmware->statistics.usage.dirty_sectors -= unit->sectors;
        end = most(end, unit_end(unit));
        lba = least(lba, unit->lba);
    }
    firmware->statistics.usage.dirty_sectors += end - lba;
    dirty_mark(&firmware->dirty, row, lba, end - lba);
}

static void note_write(struct firmware *firmware, uint32_t row, uint64_t lba, uint64_t end)
{
    struct segment *segment = &firmware->segments.rows[row];
    const struct unit *unit = &firmware->dirty.units[row];
    if (unit->state != UNIT_CLEAN)
        tally(firmware, COUNT_REWRITTEN_SECTORS, overlap(lba, end, unit->lba, unit_end(unit)));
    lengthen(firmware, segment, end);
    segment->used_end = segment->end;
    set_dirty(firmware, row, lba, end);
}

static enum cache_result receive_some(struct firmware *firmware, struct task *task)
{
    uint64_t lba = task->lba, end = next_busy(firmware, lba, task->end);
    charge_search(firmware);
    uint32_t row = row_for_write(firmware, lba, end);
    if (row != NO_INDEX)
        end = least(end, lba + room_from(firmware, row, lba, end));
    else
        end = least(end, lba + firmware->segments.largest_sectors);
    enum cache_result result = cut_copies(firmware, lba, end, row);
    if (result != CACHE_DONE)
        return result;
    if (row == NO_INDEX && (row = open_segment(firmware, lba, end, true)) == NO_INDEX)
        return lack_of_room(firmware);

    struct segment *segment = &firmware->segments.rows[row];
    bool sent = transfer(firmware, task, segment, least(end, segment->lba + segment->size));
    if (task->lba > lba)
        note_write(firmware, row, lba, task->lba);
    touch(&firmware->segments, row, task->plan.use.evict_first);
    return sent ? CACHE_DONE : CACHE_BUSY;
}

static enum cache_result segments_receive(struct firmware *firmware, struct task *task)
{
    enum cache_result result = CACHE_DONE;
    while (task->lba < task->end && result == CACHE_DONE)
        result = receive_some(firmware, task);
    return result;
}

static enum cache_result segments_claim(struct firmware *firmware, uint32_t row)
{
    struct segment *segment = &firmware->segments.rows[row];
    const struct unit *unit = &firmware->dirty.units[row];
    if (!core_is_retired(&firmware->core, segment->write_ticket))
        return await_retirement(firmware);
    segment->destaging_lba = unit->lba;
    segment->destaging_end = unit_end(unit);
    firmware->statistics.usage.dirty_sectors -= unit->sectors;
    tally(firmware, COUNT_DESTAGED_SECTORS, unit->sectors);
    dirty_clear(&firmware->dirty, row);
    return copy(firmware, firmware->world.medium.ops->store, segment, segment->destaging_lba,
                segment->destaging_end)
               ? CACHE_DONE
               : CACHE_FAILED;
}

static void segments_release(struct firmware *firmware, uint32_t row, bool written)
{
    const struct segment *segment = &firmware->segments.rows[row];
    if (!written)
        set_dirty(firmware, row, segment->destaging_lba, segment->destaging_end);
}

/* A descriptor may pin it, so it keeps its room, at an address where nothing can extend it. */
static void disown(struct firmware *firmware, struct segment *segment)
{
    trim(firmware, segment, segment->lba, segment->lba);
    segment->lba = segment->end = firmware->world.medium.capacity_sectors;
}

/* A read segment that has passed over these sectors may have found them already lost. */
static void segments_redirty(struct firmware *firmware, uint32_t row)
{
    const struct segment *segment = &firmware->segments.rows[row];
    FOR_EACH_ROW(other, &firmware->segments) {
        struct segment *reader = &firmware->segments.rows[other];
        if (!reader->writing && overlap(reader->lba, reader->end, segment->lba, segment->end))
            disown(firmware, reader);
    }
    set_dirty(firmware, row, segment->lba, segment->end);
}

static void segments_housekeep(struct firmware *firmware)
{
    struct segments *segments = &firmware->segments;
    if (!segments->placement->shrink || !segments->reserved || firmware->fetches.active)
        return;
    segments->reserved = false;
    FOR_EACH_ROW(row, segments)
        if (!segments->rows[row].writing && length_of(&segments->rows[row]))
            segments->placement->shrink(firmware, row);
}

/* A sector is a second copy if it is also in a segment that begins earlier. */
uint32_t segments_duplicated(const struct firmware *firmware)
{
    const struct segments *segments = &firmware->segments;
    uint32_t sectors = 0;
    for (uint32_t row = 0; row < segments->count; row++) {
        const struct segment *segment = &segments->rows[row];
        uint64_t covered_end = 0;
        for (uint32_t other = 0; other < segments->count; other++) {
            const struct segment *earlier = &segments->rows[other];
            if (earlier->lba < segment->lba || (earlier->lba == segment->lba && other < row))
                covered_end = most(covered_end, earlier->end);
        }
        sectors += overlap(segment->lba, segment->end, 0, covered_end);
    }
    return sectors;
}

const struct cache_ops segments_ops = {
    .contiguous = true,
    .create = segments_create,
    .send = segments_send,
    .receive = segments_receive,
    .survey = segments_survey,
    .first_missing = segments_first_missing,
    .holds = segments_holds,
    .prefetch_room = segments_prefetch_room,
    .fill = segments_fill,
    .drop = segments_drop,
    .claim = segments_claim,
    .release = segments_release,
    .redirty = segments_redirty,
    .evict = evict_any,
    .housekeep = segments_housekeep,
};
