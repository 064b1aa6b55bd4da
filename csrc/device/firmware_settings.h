/* The firmware's settings, and the presets. */
#ifndef PLATTER_DEVICE_FIRMWARE_SETTINGS_H
#define PLATTER_DEVICE_FIRMWARE_SETTINGS_H

#include "firmware/firmware.h"
#include "settings/settings.h"

extern const struct setting_table firmware_settings;
extern const struct preset firmware_presets[];

/* Takes the cache's geometry from the hardware's settings. */
bool firmware_from_settings(const struct settings *settings, struct firmware_config *config,
                            struct firmware_policies *policies, struct error *error);

#endif
