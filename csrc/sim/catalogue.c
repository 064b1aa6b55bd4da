#include "sim/catalogue.h"

#include "array/array_config.h"
#include "array/tiers_config.h"
#include "host/host_settings.h"
#include "sim/drive/bus.h"
#include "sim/drive/drive.h"
#include "sim/firmware_settings.h"
#include "sim/hardware.h"

const struct setting_table *const catalogue_tables[] = {
    &hardware_settings, &firmware_settings, &drive_settings, &bus_settings,
    &array_settings,    &tiers_settings,    &host_settings,  NULL,
};

const struct preset *const catalogue_presets = firmware_presets;

bool settings_finish(struct settings *settings, struct error *error)
{
    struct firmware_config config;
    const struct policy_type *policy;
    return drive_lay_settings(settings, error) &&
           (!tiers_are_wanted(settings) || tiers_lay_settings(settings, error)) &&
           (!array_is_wanted(settings) || array_lay_settings(settings, error)) &&
           firmware_from_settings(settings, &config, &policy, error);
}
