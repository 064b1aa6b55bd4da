/* Turns settings into the orders that a board's firmware starts under. */
#ifndef PLATTER_MEASURE_BOARD_ORDERS_H
#define PLATTER_MEASURE_BOARD_ORDERS_H

#include "board/client/boot.h"
#include "settings/settings.h"

/* An error if the board has no CPU, or cannot run these settings. */
bool board_orders(const struct board *board, const struct settings *settings,
                  struct mailbox_orders *orders, struct error *error);

enum board_medium { MEDIUM_SDRAM, MEDIUM_CARD };
enum board_delays { DELAYS_OFF, DELAYS_ON, DELAYS_UNLESS_CARD };

struct board_wishes {
    const struct settings *settings;
    unsigned medium; /* enum board_medium */
    unsigned delays; /* enum board_delays: those of the mechanical disk */
    bool restart;    /* otherwise a running firmware carries on as it is, with its cache */
};

/* Leaves the firmware running. If that took a start, `result`, unless NULL, gets its settings. */
bool board_prepare(struct board *board, const struct board_wishes *wishes, cJSON *result,
                   struct error *error);

#endif
