/* The settings, as the firmware on the soft CPU takes them. */
#ifndef PLATTER_DEVICE_ORDERS_H
#define PLATTER_DEVICE_ORDERS_H

#include "board/mailbox.h"
#include "settings/settings.h"

/* Refuses what the image does not hold: any drive but a disk from its figures, and loaded policies.
 */
bool orders_from_settings(const struct settings *settings, struct mailbox_orders *orders,
                          struct error *error);

#endif
