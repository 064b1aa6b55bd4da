/*
 * What a command is, and what it is given. Each is a file cmd_NAME.c that defines
 * `const struct cli_command cmd_NAME`; the build lists them.
 */
#ifndef PLATTER_CLI_CLI_H
#define PLATTER_CLI_CLI_H

#include "base/result.h"
#include "engine/engine.h"
#include "settings/settings.h"
#include "trace/trace.h"

struct cli_option {
    const char *name;  /* without the dashes */
    const char *value; /* its placeholder in the help ("FILE"), or NULL if it takes none */
    const char *help;
    char letter; /* its short form, or 0 */
};

/* Groups of options that commands share. */
enum {
    CLI_SETTINGS = 1 << 0, /* --preset -c -s --drive */
    CLI_ENGINE = 1 << 1,   /* --engine --port */
    CLI_TRACE = 1 << 2,    /* --format, --device and the others that say how to read a trace */
    CLI_JSON = 1 << 3,     /* --json */
};

struct cli_given {
    const struct cli_option *option;
    const char *value; /* "" for an option that takes none */
};

struct cli {
    char **operands;
    int operand_count;
    struct cli_given *given; /* every option, in the order typed */
    int given_count;

    struct settings *settings;    /* the defaults, under whatever CLI_SETTINGS gave */
    struct engine_options engine; /* CLI_ENGINE's choice, with the settings' geometry */
    struct trace_options trace;
};

#define CLI_ANY_NUMBER INT32_MAX

struct cli_command {
    const char *name;
    const char *summary;     /* one line */
    const char *description; /* more for --help, or NULL */
    const char *operands;    /* as in the usage line: "SPEC TRACE"; or NULL */
    int min_operands, max_operands;
    unsigned groups;
    bool port_is_operand; /* with no operand, --port names a board to use, and needs no --engine */
    const struct cli_option *options; /* its own, ending with a NULL name; or NULL */

    /* On false, the message is printed and the exit status is 2, or 1 for a failed check. */
    bool (*run)(const struct cli *cli, struct error *error);
};

/* The last value given for an option, or NULL. */
const char *cli_text(const struct cli *cli, const char *name);

static inline bool cli_flag(const struct cli *cli, const char *name)
{
    return cli_text(cli, name) != NULL;
}

/* These leave the value alone if the option was not given. `choices` ends with NULL. */
bool cli_number(const struct cli *cli, const char *name, enum value_type type, uint64_t min,
                uint64_t max, uint64_t *value, struct error *error);
bool cli_choice(const struct cli *cli, const char *name, const char *const *choices,
                unsigned *index, struct error *error);

/* Prints a result as a table, or as JSON under --json, and frees it. */
void cli_print(const struct cli *cli, cJSON *result);

/* A line on stderr. */
__attribute__((format(printf, 1, 2))) void cli_note(const char *format, ...);

/* Draws a bar if stderr is a terminal, a few times a second. `fraction` < 0 if it is unknown. */
void cli_progress(double fraction, uint64_t count, const char *things);
void cli_progress_clear(void);

#endif
