#include "measure/board_orders.h"

#include "device/hardware.h"
#include "device/orders.h"

bool board_orders(const struct board *board, const struct settings *settings,
                  struct mailbox_orders *orders, struct error *error)
{
    if (!board->has_cpu)
        return error_set(error, "%s: the %s has no CPU; use `platter run --engine board` with it",
                         link_port(board->link), board->name);

    struct hardware hardware;
    if (!hardware_from_settings(settings, &hardware, error) ||
        !orders_from_settings(settings, orders, error))
        return false;

    orders->sdram_sectors = board_sdram_sectors(board);

    /* The firmware can leave some of the core's pages unused. */
    if (hardware.geometry.pages < board->geometry.pages) {
        hardware.geometry.pages = board->geometry.pages;
        hardware.geometry.hash_bits = board->geometry.hash_bits;
    }
    return board_check_geometry(board, &hardware.geometry, error);
}

/* A board with a small cache needs no setting to say so. */
static bool fit_pages(const struct board *board, struct settings *settings, struct error *error)
{
    const struct setting_value *pages = settings_find(settings, "cache.pages");
    if (pages->layer != LAYER_DEFAULT || pages->number <= board->geometry.pages)
        return true;
    char text[16];
    snprintf(text, sizeof text, "%u", board->geometry.pages);
    return settings_set(settings, LAYER_USER, "the board", "cache.pages", text, error);
}

static bool start(struct board *board, const struct board_wishes *wishes, struct settings *settings,
                  struct error *error)
{
    struct mailbox_orders orders;
    if (!fit_pages(board, settings, error) || !board_orders(board, settings, &orders, error))
        return false;
    orders.card = wishes->medium == MEDIUM_CARD;
    orders.no_delays = wishes->delays == DELAYS_UNLESS_CARD ? orders.card : !wishes->delays;
    if (orders.card && !board->has_card_host)
        return board_needs_update(board, "no card host", error);
    return board_start(board, &orders, error);
}

bool board_prepare(struct board *board, const struct board_wishes *wishes, cJSON *result,
                   struct error *error)
{
    if (board->running && !wishes->restart)
        return true;
    struct settings *settings = settings_copy(wishes->settings);
    bool ok = start(board, wishes, settings, error);
    if (ok && result)
        settings_report(settings, result);
    settings_free(settings);
    return ok;
}
