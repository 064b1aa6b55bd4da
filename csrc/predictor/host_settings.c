#include "predictor/host_settings.h"

#define FIELD(member) SETTING_FIELD(struct host_config, member)

static const struct setting keys[] = {
    {"host.monitor_pause", VALUE_TIME, FIELD(monitor.pause_ns), "20ms", 0, NS_PER_S,
     .meaning = "How long the monitor rests after a slow read, for the prefetch to finish."},
    {"host.monitor_limit", VALUE_SECTORS, FIELD(monitor.most_cache_sectors), "1GiB", 2048,
     UINT64_C(1) << 30,
     .meaning = "The largest set that the monitor re-reads to find the cache's size."},
    {"host.noise", VALUE_TIME, FIELD(noise_ns), "0", 0, NS_PER_S,
     .meaning = "The standard deviation of a normal error in each time that the host measures."},
    {"host.seed", VALUE_COUNT, FIELD(seed), "1", .meaning = "Of that noise."},
    {"host.wake_time", VALUE_TIME, FIELD(wake_ns), "6us", 0, NS_PER_S,
     .meaning = "What sleeping adds to a read's latency: the interrupt and the switch back."},
    {"host.sleep_cpu_time", VALUE_TIME, FIELD(sleep_cpu_ns), "10us", 0, NS_PER_S,
     .meaning = "The CPU time of one sleep: two context switches and an interrupt."},
};

const struct setting_table host_settings = SETTING_TABLE(keys);

struct host_config host_config_of(const struct settings *settings)
{
    struct host_config config = {0};
    settings_fill(settings, &host_settings, &config);
    return config;
}
