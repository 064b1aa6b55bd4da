/* From the command line's words to a `struct cli`. */
#ifndef PLATTER_CLI_OPTIONS_H
#define PLATTER_CLI_OPTIONS_H

#include "cli/cli.h"
#include "sim/replay.h"

/* Sorts the words after the command's name, argv[0], into options and operands. */
bool options_parse(const struct cli_command *command, int argc, char **argv, struct cli *cli,
                   struct error *error);

/* Acts on the shared groups. */
bool options_apply(const struct cli_command *command, struct cli *cli, struct error *error);

/* Starts a replay's options from --replay, --queue-depth, --fit and the engine. */
bool options_read_replay(const struct cli *cli, struct replay_options *replay, struct error *error);

void options_free(struct cli *cli);
void options_print_help(const struct cli_command *command);

#endif
