/* platter config: the settings that a run would use. */
#include "cli/cli.h"

static bool run(const struct cli *cli, struct error *error)
{
    (void)error;
    if (!cli_flag(cli, "json")) {
        settings_write(cli->settings, stdout);
        return true;
    }
    cJSON *result = result_new("config");
    settings_report(cli->settings, result);
    cli_print(cli, result);
    return true;
}

const struct cli_command cmd_config = {
    .name = "config",
    .summary = "Print every setting with its meaning, as a file that -c reads back",
    .groups = CLI_SETTINGS | CLI_JSON,
    .run = run,
};
