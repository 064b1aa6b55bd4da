/* Turns settings into the orders that a board's firmware starts under. */
#ifndef PLATTER_MEASURE_BOARD_ORDERS_H
#define PLATTER_MEASURE_BOARD_ORDERS_H

#include "board/client/boot.h"
#include "settings/settings.h"

/* An error if the board has no CPU, or cannot run these settings. */
bool board_orders(const struct board *board, const struct settings *settings,
                  struct mailbox_orders *orders, struct error *error);

#endif
