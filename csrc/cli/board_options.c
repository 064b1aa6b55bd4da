#include "cli/board_options.h"

bool board_options_read(const struct cli *cli, struct board_wishes *wishes, struct error *error)
{
    static const char *const media[] = {[MEDIUM_SDRAM] = "sdram", [MEDIUM_CARD] = "card", NULL};
    static const char *const delays[] = {[DELAYS_OFF] = "off", [DELAYS_ON] = "on", NULL};
    static const char *const restarting[] = {"preset", "config", "set",
                                             "drive",  "medium", "delays"};

    *wishes = (struct board_wishes){.settings = cli->settings, .delays = DELAYS_UNLESS_CARD};
    for (size_t i = 0; i < sizeof restarting / sizeof *restarting; i++)
        wishes->restart |= cli_flag(cli, restarting[i]);
    return cli_choice(cli, "medium", media, &wishes->medium, error) &&
           cli_choice(cli, "delays", delays, &wishes->delays, error);
}
