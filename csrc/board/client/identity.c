#include "board/client/identity.h"

#include "interface/command.h"
#include "interface/registers.h"

#define CORE_ID (FIELD_PUT(ID_MAGIC, CORE_MAGIC) | FIELD_PUT(ID_VERSION, CORE_MAP_VERSION))

static bool identify(struct board *board, struct error *error)
{
    static const char *const names[] = {[BOARD_ICEBREAKER] = "icebreaker", [BOARD_ULX3S] = "ulx3s"};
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
    if (id != CORE_ID || kind > BOARD_ULX3S || board->clock_mhz == 0)
        return error_set(error,
                         "%s: this program does not know board %#x with core %#x; load a matching "
                         "bitstream with `make flash`",
                         link_port(board->link), identity, id);
    board->kind = kind;
    board->name = names[kind];
    board->has_medium_channel = identity & IDENTITY_MEDIUM;
    board->running = status & PORT_ATTACHED;
    board->geometry = (struct geometry){
        .pages = FIELD_GET(GEOMETRY_LAST_PAGE, geometry) + 1,
        .index_bits = FIELD_GET(GEOMETRY_INDEX_BITS, geometry),
        .hash_bits = FIELD_GET(GEOMETRY_HASH_BITS, geometry),
        .hash_mix = FIELD_GET(GEOMETRY_HASH_MIX, geometry),
        .chain_limit = FIELD_GET(DEPTHS_CHAIN, depths),
    };
    return true;
}

bool board_connect(struct board *board, const char *port, struct error *error)
{
    board->link = link_open(port, error);
    if (!board->link)
        return false;
    if (identify(board, error))
        return true;
    link_close(board->link);
    return false;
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
