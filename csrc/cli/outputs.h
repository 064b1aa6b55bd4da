/* No command writes over a file that it reads. */
#ifndef PLATTER_CLI_OUTPUTS_H
#define PLATTER_CLI_OUTPUTS_H

#include "cli/cli.h"

/*
 * An error if `path`, which `option` names, is an operand, a settings file, any file of a trace
 * or a drive, or a policy. A path of NULL or "-" is always fine.
 */
bool output_spares_inputs(const struct cli *cli, const char *option, const char *path,
                          struct error *error);

/* The same for one other input, and for an array of them. */
bool output_spares(const char *input, const char *option, const char *path, struct error *error);
bool output_spares_each(const cJSON *inputs, const char *option, const char *path,
                        struct error *error);

/* The same for two options, which must also not name one file. */
bool outputs_spare_all(const struct cli *cli, const char *option, const char *other_option,
                       struct error *error);

#endif
