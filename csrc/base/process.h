/* Runs other programs, without a shell. */
#ifndef PLATTER_BASE_PROCESS_H
#define PLATTER_BASE_PROCESS_H

#include "base/error.h"

struct process_output {
    char *out, *err; /* all that it printed */
    int status;      /* as from waitpid: 0 is success */
};

/* Finds argv[0] on PATH, gives it `input` and waits for it. False if it could not be started. */
bool process_run(const char *const *argv, const char *input, struct process_output *output,
                 struct error *error);

void process_output_free(struct process_output *output);

#endif
