/* Which board is on a port, and what core it has. */
#ifndef PLATTER_BOARD_CLIENT_IDENTITY_H
#define PLATTER_BOARD_CLIENT_IDENTITY_H

#include "board/client/link.h"
#include "board/map.h"
#include "interface/geometry.h"

struct board {
    struct board_link *link;
    enum board_kind kind;
    const char *name;
    uint32_t clock_mhz;
    struct geometry geometry;
    bool has_medium_channel;
    bool running; /* its own firmware */
};

/* Changes nothing on the board. On success the caller closes the link. */
bool board_connect(struct board *board, const char *port, struct error *error);

/* An error that gives the board's settings, unless its core has this geometry. */
bool board_check_geometry(const struct board *board, const struct geometry *wanted,
                          struct error *error);

#endif
