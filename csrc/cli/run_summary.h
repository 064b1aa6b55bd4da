/* A run's result on one screen: the main figures, any warning, and what to try next. */
#ifndef PLATTER_CLI_RUN_SUMMARY_H
#define PLATTER_CLI_RUN_SUMMARY_H

#include "cli/cli.h"

void run_summary_print(const struct cli *cli, cJSON *result, FILE *out);

typedef __attribute__((format(printf, 1, 2))) void note_function(const char *format, ...);

/* A cli_note() that leaves out the warnings in `result`, which the screen is about to show. */
note_function *run_summary_notes(cJSON *result);

#endif
