#include "device/soc_settings.h"

#include "device/orders.h"
#include "drive/bus.h"

#define FASTEST_LINK ((uint64_t)SOC_BEAT_BYTES * SOC_CLOCK_HZ)

struct keys {
    bool meter, profile, skip_idle;
};

#define FIELD(member) SETTING_FIELD(struct keys, member)

static const struct setting keys[] = {
    {"soc.meter", VALUE_SWITCH, FIELD(meter), "off",
     .meaning = "With --engine soc, measure the cycles of each of the firmware's operations."},
    {"soc.profile", VALUE_SWITCH, FIELD(profile), "off",
     .meaning = "With --engine soc, count the cycles at each address of the firmware."},
    {"soc.skip_idle", VALUE_SWITCH, FIELD(skip_idle), "on",
     .meaning = "Off makes --engine soc simulate idle cycles too. The results are the same."},
};

const struct setting_table soc_settings = SETTING_TABLE(keys);

/* Its memory, as core.data_path would have it. */
static const struct {
    const char *key, *value;
} memory[] = {{"memory.data_bits", "1024"},
              {"memory.ports", "2"},
              {"memory.latency", "20ns"},
              {"memory.refresh_time", "0"}};

void soc_lay_settings(struct settings *settings)
{
    char clock[UNITS_TEXT_SIZE];
    settings_set(settings, LAYER_DEFAULT, NULL, "core.clock",
                 units_format(VALUE_FREQUENCY, SOC_CLOCK_HZ, clock), &(struct error){0});
    settings_set(settings, LAYER_DEFAULT, NULL, "core.data_path", "on", &(struct error){0});
    for (size_t i = 0; i < sizeof memory / sizeof *memory; i++)
        settings_set(settings, LAYER_DEFAULT, NULL, memory[i].key, memory[i].value,
                     &(struct error){0});
}

static bool check_memory(const struct settings *settings, const struct hardware *hardware,
                         struct error *error)
{
    const bool fits[] = {hardware->data_bits == SOC_BEAT_BYTES * 8, hardware->memory_ports == 2,
                         hardware->memory_latency_ns <= SOC_CYCLE_NS, !hardware->refresh_ns};
    for (size_t i = 0; i < sizeof memory / sizeof *memory; i++)
        if (!fits[i] && settings_find(settings, memory[i].key)->layer != LAYER_DEFAULT)
            return settings_refuse(settings, memory[i].key, NULL, error,
                                   "on --engine soc this is %s; use --engine rtl with "
                                   "core.data_path=on for other memories",
                                   memory[i].value);
    return true;
}

static bool check_processor(const struct settings *settings, struct error *error)
{
    static const char *const clocks[] = {"core.clock", "firmware.clock", NULL};
    for (const char *const *key = clocks; *key; key++) {
        const struct setting_value *value = settings_find(settings, *key);
        if (value->layer != LAYER_DEFAULT && value->number != SOC_CLOCK_HZ)
            return settings_refuse(settings, *key, NULL, error, "--engine soc runs at %u MHz",
                                   SOC_CLOCK_HZ / 1000000);
    }
    return settings_find(settings, "firmware.timed")->number ||
           settings_refuse(settings, "firmware.timed", NULL, error,
                           "with --engine soc, the firmware takes the time that it takes");
}

static bool check_drive(const struct settings *settings, struct error *error)
{
    for (size_t i = 0; i < bus_settings.count; i++)
        if (settings_find(settings, bus_settings.settings[i].key)->number)
            return settings_refuse(settings, bus_settings.settings[i].key, NULL, error,
                                   "--engine soc has no overheads but its own");
    return !*settings_find(settings, "drive.bad_sectors")->text ||
           settings_refuse(settings, "drive.bad_sectors", NULL, error,
                           "the disk of --engine soc has no bad sectors");
}

static bool check_hardware(const struct settings *settings, const struct hardware *hardware,
                           struct error *error)
{
    if (hardware->geometry.pages > SOC_MAX_PAGES)
        return settings_refuse(settings, "cache.pages", NULL, error,
                               "--engine soc has %u pages at most", SOC_MAX_PAGES);
    if (!hardware->link_bytes_per_s || hardware->link_bytes_per_s > FASTEST_LINK)
        return settings_refuse(settings, "link.rate", NULL, error,
                               "--engine soc needs a rate above 0, up to %uMB/s",
                               (unsigned)(FASTEST_LINK / 1000000));
    return true;
}

bool soc_from_settings(const struct settings *settings, const struct hardware *hardware,
                       struct soc_options *options, struct error *error)
{
    struct keys set = {0};
    settings_fill(settings, &soc_settings, &set);
    *options = (struct soc_options){
        .geometry = hardware->geometry,
        .link_bytes_per_s = hardware->link_bytes_per_s,
        .skip_idle = set.skip_idle,
        .profile = set.profile,
    };
    if (!orders_from_settings(settings, &options->orders, error))
        return false;
    options->orders.metering = set.meter ? METER_BY_MARKS : METER_OFF;
    options->orders.timing_only = true;
    return check_processor(settings, error) && check_drive(settings, error) &&
           check_hardware(settings, hardware, error) && check_memory(settings, hardware, error);
}
