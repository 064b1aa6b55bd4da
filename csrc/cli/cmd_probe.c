/* platter probe: a real device's cache, from its response times. */
#include "cli/cli.h"
#include "predictor/host_settings.h"
#include "predictor/probe.h"

static bool set_from(const struct cli *cli, const char *option, const char *key,
                     struct error *error)
{
    const char *value = cli_text(cli, option + 2);
    return !value || settings_set(cli->settings, LAYER_USER, option, key, value, error);
}

static bool run(const struct cli *cli, struct error *error)
{
    if (!set_from(cli, "--pause", "host.monitor_pause", error) ||
        !set_from(cli, "--limit", "host.monitor_limit", error))
        return false;
    struct host_config config = host_config_of(cli->settings);
    struct profile profile;
    bool ok = probe_path(cli->operands[0], &config.monitor, cli_progress, &profile, error);
    cli_progress_clear();
    if (!ok)
        return false;
    if (!profile.has_pattern)
        cli_note("%s shows no pattern: a repeated or following read is no faster than a first one",
                 cli->operands[0]);
    else if (!profile.lookahead_sectors)
        cli_note("%s shows no pattern of prefetch, though a repeated read is faster",
                 cli->operands[0]);
    cJSON *result = result_new("probe");
    result_text(result, "path", cli->operands[0]);
    profile_report(&profile, result);
    cli_print(cli, result);
    return true;
}

static const struct cli_option options[] = {
    {"pause", "TIME", "the rest after a slow read, for its prefetch to finish (20ms)", 0},
    {"limit", "SIZE", "the largest set to re-read when sizing the cache (1GiB)", 0},
    {0},
};

const struct cli_command cmd_probe = {
    .name = "probe",
    .summary = "Find a real device's hit time, prefetch window and cache size by reading it",
    .description = "PATH is a block device or a file. It is opened read-only, with O_DIRECT.",
    .operands = "PATH",
    .min_operands = 1,
    .max_operands = 1,
    .groups = CLI_JSON,
    .options = options,
    .run = run,
};
