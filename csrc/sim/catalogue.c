#include "sim/catalogue.h"

#include "device/array/array_config.h"
#include "device/firmware_settings.h"
#include "device/hardware.h"
#include "device/soc_settings.h"
#include "device/tiers/tiers_config.h"
#include "drive/bus.h"
#include "drive/drive.h"
#include "predictor/host_settings.h"

static const struct setting_table *const tables[] = {
    &hardware_settings, &firmware_settings, &drive_settings, &bus_settings, &array_settings,
    &tiers_settings,    &host_settings,     &soc_settings,   NULL,
};

const struct catalogue catalogue = {tables, firmware_presets};

static bool check_one_kind(const struct settings *settings, struct error *error)
{
    if (tiers_are_wanted(settings) && array_is_wanted(settings))
        return settings_refuse(settings, "tiers.nodes", "array.disks", error,
                               "a run has tiers or an array; set one of them to 0");
    const struct setting_value *data_path = settings_find(settings, "core.data_path");
    if (data_path->number && data_path->layer != LAYER_DEFAULT &&
        (tiers_are_wanted(settings) || array_is_wanted(settings)))
        return settings_refuse(settings, "core.data_path",
                               tiers_are_wanted(settings) ? "tiers.nodes" : "array.disks", error,
                               "only a single drive has a data path");
    return true;
}

bool settings_finish(struct settings *settings, struct error *error)
{
    struct firmware_config config;
    struct firmware_policies policies;
    return drive_lay_settings(settings, error) && check_one_kind(settings, error) &&
           (!tiers_are_wanted(settings) || tiers_lay_settings(settings, error)) &&
           (!array_is_wanted(settings) || array_lay_settings(settings, error)) &&
           hardware_lay_settings(settings, error) &&
           firmware_from_settings(settings, &config, &policies, error);
}
