/* Measures the firmware on the soft CPU: what automation saves, and what each operation costs. */
#ifndef PLATTER_MEASURE_BOARD_COSTS_H
#define PLATTER_MEASURE_BOARD_COSTS_H

#include "base/result.h"
#include "board/client/boot.h"

/* Starts the firmware several times, under variants of the orders, and leaves it stopped. */
bool board_measure_costs(struct board *board, const struct mailbox_orders *orders, cJSON *result,
                         struct error *error);

#endif
