#include "board/client/identity.h"

#include <ctype.h>
#include <stdio.h>

#include "interface/command.h"
#include "interface/registers.h"

#define CORE_ID (FIELD_PUT(ID_MAGIC, CORE_MAGIC) | FIELD_PUT(ID_VERSION, CORE_MAP_VERSION))

/* The name ends at the lowest byte, and has zeros before it. */
static bool read_description(struct board *board, struct error *error)
{
    uint8_t name[PORT_NAME_BYTES];
    link_read_words(board->link, PORT_NAME, LINK_MEMORY, name, sizeof name / 4);
    board->memory_bytes = link_read(board->link, PORT_MEMORY_MIB) << 20;
    for (size_t i = sizeof name, length = 0; i-- > 0;)
        if (isgraph(name[i]))
            board->name[length++] = (char)name[i];
    board->has_card_host = board->has_cpu;
    board->uses_card = board->has_cpu && link_read(board->link, CARD_STATUS) & CARD_SELECTED;
    return link_sync(board->link, error);
}

static bool identify(struct board *board, struct error *error)
{
    uint32_t identity, status, id, geometry, depths;
    link_read_words(board->link, PORT_IDENTITY, LINK_MEMORY, &identity, 1);
    link_read_words(board->link, PORT_STATUS, LINK_MEMORY, &status, 1);
    link_read_words(board->link, BOARD_CORE + REG_ID, LINK_MEMORY, &id, 1);
    link_read_words(board->link, BOARD_CORE + REG_GEOMETRY, LINK_MEMORY, &geometry, 1);
    link_read_words(board->link, BOARD_CORE + REG_DEPTHS, LINK_MEMORY, &depths, 1);
    if (!link_sync(board->link, error))
        return false;

    uint32_t kind = FIELD_GET(IDENTITY_BOARD, identity);
    board->clock_mhz = FIELD_GET(IDENTITY_MHZ, identity);
    if (id != CORE_ID || kind > BOARD_OTHER_SYSTEM || board->clock_mhz == 0)
        return error_set(error,
                         "%s: this program does not know board %#x with core %#x; update Platter, "
                         "or load this version's bitstream with `make flash`",
                         link_port(board->link), identity, id);
    board->has_cpu = kind != BOARD_CORE_ONLY;
    board->has_medium_channel = identity & IDENTITY_MEDIUM;
    board->running = status & PORT_ATTACHED;
    board->geometry = (struct geometry){
        .pages = FIELD_GET(GEOMETRY_LAST_PAGE, geometry) + 1,
        .index_bits = FIELD_GET(GEOMETRY_INDEX_BITS, geometry),
        .hash_bits = FIELD_GET(GEOMETRY_HASH_BITS, geometry),
        .hash_mix = FIELD_GET(GEOMETRY_HASH_MIX, geometry),
        .chain_limit = FIELD_GET(DEPTHS_CHAIN, depths),
    };
    if (identity & IDENTITY_DESCRIBED)
        return read_description(board, error);

    /* Release 1.0 had these two boards. */
    snprintf(board->name, sizeof board->name, "%s", board->has_cpu ? "ulx3s" : "icebreaker");
    board->memory_bytes = board->has_cpu ? BOARD_MEMORY_END : 0;
    return true;
}

bool board_connect(struct board *board, const char *port, struct error *error)
{
    *board = (struct board){.link = link_open(port, error)};
    if (!board->link)
        return false;
    if (identify(board, error))
        return true;
    link_close(board->link);
    return false;
}

uint32_t board_sdram_sectors(const struct board *board)
{
    uint32_t sectors = board->memory_bytes / SECTOR_BYTES;
    uint32_t taken =
        BOARD_CACHE / SECTOR_BYTES + (board->geometry.pages << board->geometry.index_bits);
    return sectors > taken ? sectors - taken : 0;
}

bool board_needs_update(const struct board *board, const char *lack, struct error *error)
{
    return error_set(error,
                     "%s: this bitstream is older than this program, and has %s; update it with "
                     "`make load` or `make flash`",
                     link_port(board->link), lack);
}

bool board_check_geometry(const struct board *board, const struct geometry *wanted,
                          struct error *error)
{
    const struct geometry *built = &board->geometry;
    if (geometry_fits(wanted, built))
        return true;
    return error_set(error,
                     "%s: the settings describe another core than this %s has; use "
                     "-s cache.pages=%u -s cache.page_size=%uKiB -s cache.hash=%s "
                     "-s cache.hash_bits=%u -s cache.chain_limit=%u",
                     link_port(board->link), board->name, built->pages,
                     (SECTOR_BYTES << built->index_bits) / 1024, built->hash_mix ? "mix" : "low",
                     built->hash_bits, built->chain_limit);
}
