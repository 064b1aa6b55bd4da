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
    struct firmware_policies policies;
    memset(orders, 0, sizeof *orders);
    if (!firmware_from_settings(settings, &orders->config, &policies, error) ||
        !drive_datasheet(settings, &orders->drive, error))
        return false;
    if (!number_policy(policies.replacement, &orders->policy))
        return settings_refuse(settings, "cache.policy", NULL, error,
                               "a board has only the built-in policies");
    if (policies.prefetch != &prefetch_policy_streams)
        return settings_refuse(settings, "prefetch.policy", NULL, error,
                               "a board has only the built-in policy");
    orders->size_bytes = sizeof *orders;
    return true;
}
