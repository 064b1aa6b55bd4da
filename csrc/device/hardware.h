/* The settings of a controller's hardware: the core's geometry and clock, and the host link. */
#ifndef PLATTER_DEVICE_HARDWARE_H
#define PLATTER_DEVICE_HARDWARE_H

#include "interface/geometry.h"
#include "settings/settings.h"

struct hardware {
    struct geometry geometry;
    uint64_t clock_hz;
    bool timeline;
    uint64_t link_bytes_per_s; /* 0 for a link that takes no time */
    uint64_t link_command_ns;
    uint8_t link_tags;
};

extern const struct setting_table hardware_settings;

bool hardware_from_settings(const struct settings *settings, struct hardware *hardware,
                            struct error *error);

#endif
