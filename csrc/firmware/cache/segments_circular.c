/* The circular organization's placement: rooms of exactly the size needed, in one ring. */
#include "firmware/state.h"

/* Free sectors, and the segment that follows them. */
struct gap {
    uint32_t base, sectors;
    uint32_t before;
};

static struct gap gap_after(const struct firmware *firmware, uint32_t row)
{
    const struct segments *segments = &firmware->segments;
    uint32_t ring_sectors = firmware->statistics.usage.capacity_sectors;
    uint32_t next = segments->ring_links[row].next;
    uint32_t base = (segments->rows[row].base + segments->rows[row].size) % ring_sectors;
    return (struct gap){base, (segments->rows[next].base + ring_sectors - base) % ring_sectors,
                        next};
}

/* The search begins after the newest segment. If no gap is large enough, this is the largest. */
static struct gap find_gap(struct firmware *firmware, uint32_t sectors)
{
    const struct segments *segments = &firmware->segments;
    if (!segments->ring.count)
        return (struct gap){0, firmware->statistics.usage.capacity_sectors, 0};
    struct gap best = {0};
    uint32_t row = list_last(&segments->ring, segments->ring_links);
    for (uint32_t i = 0; i < segments->ring.count; i++, row = segments->ring_links[row].next) {
        struct gap gap = gap_after(firmware, row);
        charge(firmware, COST_SEGMENT);
        if (gap.sectors >= sectors && firmware->config.segments.fit == FIT_FIRST)
            return gap;
        if (best.sectors < sectors ? gap.sectors > best.sectors
                                   : gap.sectors >= sectors && gap.sectors < best.sectors)
            best = gap;
    }
    return best;
}

static uint32_t circular_open(struct firmware *firmware, uint32_t sectors, bool writing)
{
    (void)writing;
    struct segments *segments = &firmware->segments;
    if (!segments->spare.count && !segments_evict(firmware, NO_INDEX))
        return NO_INDEX;
    struct gap gap = find_gap(firmware, sectors);
    while (gap.sectors < sectors && segments_evict(firmware, NO_INDEX))
        gap = find_gap(firmware, sectors);
    if (!gap.sectors)
        return NO_INDEX;

    uint32_t row = list_first(&segments->spare);
    segments->rows[row].base = gap.base;
    segments_resize(firmware, &segments->rows[row], least(sectors, gap.sectors));
    segments->ring.first = gap.before;
    list_push_last(&segments->ring, segments->ring_links, row);
    return row;
}

static void circular_grow(struct firmware *firmware, uint32_t row, uint32_t sectors)
{
    struct segment *segment = &firmware->segments.rows[row];
    segments_resize(firmware, segment,
                    least(sectors, segment->size + gap_after(firmware, row).sectors));
}

static void circular_shrink(struct firmware *firmware, uint32_t row)
{
    struct segment *segment = &firmware->segments.rows[row];
    segment->base = (segment->base + segment->offset) % firmware->statistics.usage.capacity_sectors;
    segment->offset = 0;
    segments_resize(firmware, segment, segment->end - segment->lba);
}

static void circular_close(struct firmware *firmware, uint32_t row)
{
    list_remove(&firmware->segments.ring, firmware->segments.ring_links, row);
}

const struct placement circular_placement = {
    .open = circular_open,
    .grow = circular_grow,
    .shrink = circular_shrink,
    .close = circular_close,
};
