/* The settings of `--engine soc`: its own, those that it fixes, and those that it cannot follow. */
#ifndef PLATTER_DEVICE_SOC_SETTINGS_H
#define PLATTER_DEVICE_SOC_SETTINGS_H

#include "device/hardware.h"
#include "engine/soc/soc.h"

extern const struct setting_table soc_settings;

/* Changes the defaults to describe the system, so that a result's `config` does. */
void soc_lay_settings(struct settings *settings);

bool soc_from_settings(const struct settings *settings, const struct hardware *hardware,
                       struct soc_options *options, struct error *error);

#endif
