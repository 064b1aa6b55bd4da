#include "measure/board_orders.h"

#include "device/hardware.h"
#include "device/orders.h"

bool board_orders(const struct board *board, const struct settings *settings,
                  struct mailbox_orders *orders, struct error *error)
{
    if (board->kind != BOARD_ULX3S)
        return error_set(error, "%s: the %s has no CPU; use `platter run --engine board` with it",
                         link_port(board->link), board->name);

    struct hardware hardware;
    if (!hardware_from_settings(settings, &hardware, error) ||
        !orders_from_settings(settings, orders, error))
        return false;

    /* The firmware can leave some of the core's pages unused. */
    if (hardware.geometry.pages < board->geometry.pages) {
        hardware.geometry.pages = board->geometry.pages;
        hardware.geometry.hash_bits = board->geometry.hash_bits;
    }
    return board_check_geometry(board, &hardware.geometry, error);
}
