/* The options that say how a board's firmware is to run, for `platter board` and `platter serve`.
 */
#ifndef PLATTER_CLI_BOARD_OPTIONS_H
#define PLATTER_CLI_BOARD_OPTIONS_H

#include "cli/cli.h"
#include "measure/board_orders.h"

/* clang-format off */
#define BOARD_OPTIONS \
    {"medium", "NAME", "the board's sdram (the default), or its card, sector for sector", 0}, \
    {"delays", "on|off", "the mechanical disk's, on a board: on, unless the medium is the card", 0}
/* clang-format on */

/* These options, and any setting, ask for a restart. */
bool board_options_read(const struct cli *cli, struct board_wishes *wishes, struct error *error);

#endif
