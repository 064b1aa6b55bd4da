/* Which board is on a port, and what core it has. */
#ifndef PLATTER_BOARD_CLIENT_IDENTITY_H
#define PLATTER_BOARD_CLIENT_IDENTITY_H

#include "board/client/link.h"
#include "board/map.h"
#include "interface/geometry.h"

struct board {
    struct board_link *link;
    char name[PORT_NAME_BYTES + 1];
    uint32_t clock_mhz;
    uint32_t memory_bytes; /* of SDRAM */
    struct geometry geometry;
    bool has_cpu, has_medium_channel, has_card_host;

    bool running;        /* its own firmware */
    bool uses_card;      /* that firmware's medium */
    bool card_is_absent; /* the firmware's last start found none */
};

/* Changes nothing on the board. On success the caller closes the link. */
bool board_connect(struct board *board, const char *port, struct error *error);

/* How many sectors of a medium its SDRAM has room for. */
uint32_t board_sdram_sectors(const struct board *board);

/* An error that asks for a newer bitstream. `lack` is such as "no self-test". */
bool board_needs_update(const struct board *board, const char *lack, struct error *error);

/* An error that gives the board's settings, unless its core has this geometry. */
bool board_check_geometry(const struct board *board, const struct geometry *wanted,
                          struct error *error);

#endif
