/* Measures the firmware on the soft CPU: what automation saves, and what each operation costs. */
#ifndef PLATTER_ENGINE_BOARD_COSTS_H
#define PLATTER_ENGINE_BOARD_COSTS_H

#include "engine/board_firmware.h"
#include "sim/result.h"

/* Starts the firmware several times, under variants of the orders, and leaves it stopped. */
bool board_measure_costs(struct board *board, const struct mailbox_orders *orders, cJSON *result,
                         struct error *error);

#endif
