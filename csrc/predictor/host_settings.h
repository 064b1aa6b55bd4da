/* The host.* settings: the noise in the host's timing, and what sleeping costs it. */
#ifndef PLATTER_PREDICTOR_HOST_SETTINGS_H
#define PLATTER_PREDICTOR_HOST_SETTINGS_H

#include "predictor/monitor.h"
#include "settings/settings.h"

struct host_config {
    struct monitor_options monitor;
    uint64_t noise_ns, seed;
    uint64_t wake_ns, sleep_cpu_ns;
};

extern const struct setting_table host_settings;

struct host_config host_config_of(const struct settings *settings);

#endif
