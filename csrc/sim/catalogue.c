#include "sim/catalogue.h"

#include "host/host_settings.h"
#include "sim/drive/bus.h"
#include "sim/drive/drive.h"
#include "sim/hardware.h"

const struct setting_table *const catalogue_tables[] = {
    &hardware_settings,
    &drive_settings,
    &bus_settings,
    &host_settings,
    NULL,
};

static const struct preset no_presets[] = {{0}};
const struct preset *const catalogue_presets = no_presets;

bool settings_finish(struct settings *settings, struct error *error)
{
    struct hardware hardware;
    return drive_lay_settings(settings, error) &&
           hardware_from_settings(settings, &hardware, error);
}
