#include "device/orders.h"

#include <string.h>

#include "device/firmware_settings.h"
#include "drive/drive.h"

static bool number_policy(const struct policy_type *policy, uint32_t *number)
{
    for (*number = 0; policy_numbered(*number); ++*number)
        if (policy_numbered(*number) == policy)
            return true;
    return false;
}

bool orders_from_settings(const struct settings *settings, struct mailbox_orders *orders,
                          struct error *error)
{
    const struct policy_type *policy;
    memset(orders, 0, sizeof *orders);
    if (!firmware_from_settings(settings, &orders->config, &policy, error) ||
        !drive_datasheet(settings, &orders->drive, error))
        return false;
    if (!number_policy(policy, &orders->policy))
        return settings_refuse(settings, "cache.policy", NULL, error,
                               "a board has only the built-in policies");
    orders->size_bytes = sizeof *orders;
    memset(orders->config.cost_ns, 0, sizeof orders->config.cost_ns); /* its time is real */
    return true;
}
