/* The PC's end of a board's player, which issues commands to the board's own firmware. */
#ifndef PLATTER_BOARD_CLIENT_PLAYER_H
#define PLATTER_BOARD_CLIENT_PLAYER_H

#include "board/client/identity.h"
#include "interface/request.h"

#define PLAYER_MAX_GAP_NS UINT64_C(60000000000) /* the log's times wrap after 86 s */

struct player_options {
    uint32_t depth; /* commands outstanding, 1 to COMMAND_IDS */

    /*
     * May be NULL. The request has its status, its cycles, and the times from the first command's
     * issue at which the core took it (`arrival_ns`) and completed it.
     */
    void (*done)(void *context, const struct request *request);
    void *context;
};

struct player {
    const struct board *board;
    struct player_options options;
    bool real_data;

    struct request waiting[PLAYER_PLACES];
    uint32_t queued, begun, ended;
    struct request outstanding[COMMAND_IDS];
    uint8_t last_status;

    uint64_t now_cycles;
    uint32_t last_stamp;
    uint32_t progress_time; /* CLOCK_NS_HIGH when something last happened */
};

/* The firmware is running. Whatever an interrupted program left in the player is thrown away. */
bool player_open(struct player *player, const struct board *board,
                 const struct player_options *options, struct error *error);

/*
 * Queues a request of at most COMMAND_MAX_SECTORS, to be issued `gap_ns` after the one before; that
 * clock stops while `depth` are outstanding. It writes zeros, and what it reads is thrown away.
 * Nothing is issued until the queue is full or is drained.
 */
bool player_queue(struct player *player, const struct request *request, uint64_t gap_ns,
                  struct error *error);
bool player_drain(struct player *player, struct error *error);

/* One request on a drained player, with its real bytes if it has any. An error unless it is good.
 */
bool player_serve(struct player *player, const struct request *request, void *bytes,
                  struct error *error);

/* The same for a request of any length. `progress` may be NULL. */
bool player_move(struct player *player, const struct request *request, void *bytes,
                 void (*progress)(double fraction, uint64_t count, const char *things),
                 struct error *error);

#endif
