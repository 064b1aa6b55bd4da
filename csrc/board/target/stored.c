#include "board/target/stored.h"

#include "board/target/bus.h"
#include "interface/command.h"

/* A whole cache line at a time, so that the SDRAM changes direction only twice for it. */
struct line {
    uint32_t words[8];
};

#define SECTOR_LINES (SECTOR_BYTES / sizeof(struct line))

static struct line *sector_at(uint32_t base, uint32_t sector)
{
    return bus_pointer(base + sector * SECTOR_BYTES);
}

static uint32_t stored_lines(uint64_t lba, uint32_t sectors)
{
    if (lba >= BOARD_MEDIUM_SECTORS)
        return 0;
    uint32_t room = BOARD_MEDIUM_SECTORS - (uint32_t)lba;
    return (sectors < room ? sectors : room) * SECTOR_LINES;
}

static void copy(struct line *to, const struct line *from, uint32_t lines)
{
    if (lines > 0)
        bus_forget_cached_data();
    for (uint32_t i = 0; i < lines; i++)
        to[i] = from[i];
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context;
    copy(sector_at(BOARD_CACHE, cache_sector), sector_at(BOARD_MEDIUM, (uint32_t)lba),
         stored_lines(lba, sectors));
    return true;
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context;
    copy(sector_at(BOARD_MEDIUM, (uint32_t)lba), sector_at(BOARD_CACHE, cache_sector),
         stored_lines(lba, sectors));
    return true;
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    (void)context;
    struct line *lines = sector_at(BOARD_MEDIUM, (uint32_t)lba);
    for (uint32_t i = stored_lines(lba, sectors); i-- > 0;)
        lines[i] = (struct line){{0}};
    return true;
}

/* Nothing here outlasts the power, so there is nothing more to wait for. */
static bool sync(void *context)
{
    (void)context;
    return true;
}

void stored_add_ops(struct medium_ops *ops)
{
    ops->load = load;
    ops->store = store;
    ops->discard = discard;
    ops->sync = sync;
}
