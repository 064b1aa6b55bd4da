/* The settings of a controller's hardware: the core's geometry and clock, the link and the memory.
 */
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

    bool data_path; /* the rest is for that */
    uint32_t data_bits;
    uint8_t memory_ports;
    uint64_t memory_latency_ns, refresh_interval_ns, refresh_ns;
};

extern const struct setting_table hardware_settings;

/* Sets cache.pages from cache.size, if that is given. */
bool hardware_lay_settings(struct settings *settings, struct error *error);

bool hardware_from_settings(const struct settings *settings, struct hardware *hardware,
                            struct error *error);

struct engine;
struct timeline_partner;

/* The engine's timeline, with a data path if the hardware has one. NULL on an error. */
struct timeline *hardware_take_timeline(const struct hardware *hardware, struct engine *engine,
                                        const struct timeline_partner *partner,
                                        struct error *error);

#endif
