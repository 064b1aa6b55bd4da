/* Keeps the firmware's notes on a page, and its policy, in step with what is done to the page. */
#ifndef PLATTER_FIRMWARE_CACHE_PAGE_NOTES_H
#define PLATTER_FIRMWARE_CACHE_PAGE_NOTES_H

#include "firmware/state.h"

/* The part of a range that lies in its first page. */
struct piece {
    uint64_t tag;
    uint32_t first, count;
    uint32_t sectors; /* as a bitmap */
};

static inline struct piece piece_of(const struct firmware *firmware, uint64_t lba, uint64_t end)
{
    uint32_t first = lba & (firmware->page_sectors - 1);
    uint32_t count = least(end - lba, firmware->page_sectors - first);
    return (struct piece){lba >> firmware->config.cache.index_bits, first, count,
                          bit_run(first, count)};
}

static inline uint64_t lba_of(const struct firmware *firmware, uint64_t tag, uint32_t sector)
{
    return tag * firmware->page_sectors + sector;
}

/* Takes in a page that now has the tag in the table. */
void notes_adopt(struct firmware *firmware, uint32_t page, const struct page_access *access);

/* The same, for a free page that the hardware has taken to write so many sectors to. */
void notes_adopt_written(struct firmware *firmware, uint32_t page, uint64_t lba, uint32_t sectors,
                         struct data_use use);

/* `new_page` is false where the command has read from this page already. */
void notes_read(struct firmware *firmware, uint32_t page, uint32_t sectors, struct data_use use,
                bool new_page);
void notes_write(struct firmware *firmware, uint32_t page, uint32_t sectors, struct data_use use);

/* `fresh` is a bitmap of the sectors that came from the medium. */
void notes_fill(struct firmware *firmware, uint32_t page, uint32_t fresh, const struct fill *fill);

void notes_set_dirty(struct firmware *firmware, uint32_t page, uint32_t dirty);

/* Adds what the table shows valid to the notes, and returns what it shows dirty. */
uint32_t notes_refresh(struct firmware *firmware, uint32_t page);

/* Catches up with pages that the hardware has marked, the oldest first. */
void notes_take_marks(struct firmware *firmware, uint32_t most_pages);

#endif
