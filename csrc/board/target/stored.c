#include "board/target/stored.h"

#include "board/target/bus.h"
#include "interface/registers.h"
#include "lib/numbers.h"

bool stored_select_card(void)
{
    uint32_t status;
    bus_write(CARD_STATUS, CARD_SELECTED);
    do
        status = bus_read(CARD_STATUS);
    while (!(status & CARD_STARTED));
    return FIELD_GET(CARD_STARTUP_FAULT, status) == 0;
}

uint64_t stored_sectors(void)
{
    return mailbox.orders.card ? bus_read(CARD_LAST_SECTOR) + UINT64_C(1)
                               : mailbox.orders.sdram_sectors;
}

/* Has the medium channel move sectors of one page, and waits for it. */
static bool order(uint64_t lba, uint32_t sectors, uint32_t cache_sector, uint32_t flags)
{
    uint32_t first = cache_sector % BOARD_PAGE_SECTORS, status;
    uint64_t page_lba = lba - first; /* the channel adds it back, modulo 2^48 */
    bus_write(DIRECT_LBA_LOW, (uint32_t)page_lba);
    bus_write(DIRECT_PLACE, (uint16_t)(page_lba >> 32) | cache_sector / BOARD_PAGE_SECTORS << 16);
    bus_write(DIRECT_SECTORS, UINT32_MAX >> (32 - sectors) << first);
    bus_write(DIRECT_ORDER, flags);
    do
        status = bus_read(DIRECT_STATUS);
    while (status & DIRECT_BUSY);
    return !(status & DIRECT_FAILED);
}

static bool move(uint64_t lba, uint32_t sectors, uint32_t cache_sector, uint32_t flags)
{
    uint64_t end = least(lba + sectors, stored_sectors());
    while (lba < end) {
        uint32_t count = least(end - lba, BOARD_PAGE_SECTORS - cache_sector % BOARD_PAGE_SECTORS);
        if (!order(lba, count, cache_sector, flags | (lba + count == end ? DIRECT_LAST : 0)))
            return false;
        lba += count;
        if (!(flags & DIRECT_ZEROS))
            cache_sector += count;
    }
    return true;
}

static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context;
    return move(lba, sectors, cache_sector, 0);
}

static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
{
    (void)context;
    return move(lba, sectors, cache_sector, DIRECT_WRITE);
}

static bool discard(void *context, uint64_t lba, uint32_t sectors)
{
    (void)context;
    return move(lba, sectors, 0, DIRECT_WRITE | DIRECT_ZEROS);
}

/* A card has programmed a write before it answers, and the SDRAM does not outlast the power. */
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
