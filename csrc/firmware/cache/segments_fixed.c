/* The segmented organization's placement: equal rooms, reused in LRU order. */
#include "firmware/state.h"

#define DEDICATED_ROW 0

static bool is_spare(const struct segments *segments, uint32_t row)
{
    return segments->rows[row].size == 0;
}

static uint32_t choose_row(struct firmware *firmware, bool writing)
{
    struct segments *segments = &firmware->segments;
    uint32_t spared = firmware->config.segments.dedicated_write ? DEDICATED_ROW : NO_INDEX;
    if (writing && spared != NO_INDEX) {
        if (!is_spare(segments, spared) && segments_is_idle(firmware, spared))
            segments_close(firmware, spared);
        if (is_spare(segments, spared))
            return spared;
    }
    do {
        uint32_t row = list_first(&segments->spare);
        if (row != NO_INDEX && row == spared)
            row = list_next(&segments->spare, segments->links, row);
        if (row != NO_INDEX)
            return row;
    } while (segments_evict(firmware, spared));
    return NO_INDEX;
}

static uint32_t fixed_open(struct firmware *firmware, uint32_t sectors, bool writing)
{
    (void)sectors;
    struct segments *segments = &firmware->segments;
    uint32_t row = choose_row(firmware, writing);
    if (row != NO_INDEX) {
        segments->rows[row].base = row * segments->largest_sectors;
        segments_resize(firmware, &segments->rows[row], segments->largest_sectors);
    }
    return row;
}

const struct placement fixed_placement = {.open = fixed_open, .wraps = true};
