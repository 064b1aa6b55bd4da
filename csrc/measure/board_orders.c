#include "measure/board_orders.h"

#include <string.h>

#include "device/firmware_settings.h"
#include "device/hardware.h"
#include "drive/drive.h"

static bool number_policy(const struct policy_type *policy, uint32_t *number)
{
    for (*number = 0; policy_numbered(*number); ++*number)
        if (policy_numbered(*number) == policy)
            return true;
    return false;
}

bool board_orders(const struct board *board, const struct settings *settings,
                  struct mailbox_orders *orders, struct error *error)
{
    if (board->kind != BOARD_ULX3S)
        return error_set(error, "%s: the %s has no CPU; use `platter run --engine board` with it",
                         link_port(board->link), board->name);

    struct hardware hardware;
    const struct policy_type *policy;
    memset(orders, 0, sizeof *orders);
    if (!hardware_from_settings(settings, &hardware, error) ||
        !firmware_from_settings(settings, &orders->config, &policy, error) ||
        !drive_datasheet(settings, &orders->drive, error))
        return false;
    if (!number_policy(policy, &orders->policy))
        return settings_refuse(settings, "cache.policy", NULL, error,
                               "a board has only the built-in policies");
    orders->size_bytes = sizeof *orders;
    memset(orders->config.cost_ns, 0, sizeof orders->config.cost_ns); /* its time is real */

    /* The firmware can leave some of the core's pages unused. */
    if (hardware.geometry.pages < board->geometry.pages) {
        hardware.geometry.pages = board->geometry.pages;
        hardware.geometry.hash_bits = board->geometry.hash_bits;
    }
    return board_check_geometry(board, &hardware.geometry, error);
}
