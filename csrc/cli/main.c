/* Finds the command, runs it, and turns what happened into an exit status. */
#include <errno.h>
#include <string.h>

#include "base/drafts.h"
#include "base/nearest.h"
#include "base/version.h"
#include "cli/options.h"

enum { EXIT_OK, EXIT_CHECK_FAILED, EXIT_BAD_INPUT };

#define COMMAND(name) extern const struct cli_command cmd_##name;
#include "commands.inc"
#undef COMMAND

static const struct cli_command *const commands[] = {
#define COMMAND(name) &cmd_##name,
#include "commands.inc"
    NULL,
};

static void print_usage(FILE *out)
{
    fputs("Usage: platter COMMAND [OPTION]...\n"
          "Simulate a disk drive's cache controller, cycle by cycle.\n\nCommands:\n",
          out);
    for (const struct cli_command *const *command = commands; *command; command++)
        fprintf(out, "  %-10s  %s\n", (*command)->name, (*command)->summary);
    fputs("\nOptions:\n"
          "  -h, --help  show this help; after a command, show that command's\n"
          "  --version   show the version\n",
          out);
}

static const struct cli_command *find_command(const char *name, struct error *error)
{
    struct nearest nearest = {.typed = name};
    for (const struct cli_command *const *command = commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0)
            return *command;
        nearest_consider(&nearest, (*command)->name);
    }
    error_set(error, "unknown command '%.80s'; did you mean %s? See `platter --help`", name,
              nearest.name);
    return NULL;
}

static bool print_help(const char *name, struct error *error)
{
    if (!name) {
        print_usage(stdout);
        return true;
    }
    const struct cli_command *command = find_command(name, error);
    if (command)
        options_print_help(command);
    return command != NULL;
}

static bool run_command(int argc, char **argv, struct error *error)
{
    const struct cli_command *command = find_command(argv[0], error);
    struct cli cli = {0};
    bool ok = command && options_parse(command, argc, argv, &cli, error);
    if (ok && cli_flag(&cli, "help"))
        options_print_help(command);
    else if (ok)
        ok = options_apply(command, &cli, error) && command->run(&cli, error);
    options_free(&cli);
    return ok;
}

static bool dispatch(int argc, char **argv, struct error *error)
{
    if (strcmp(argv[0], "--version") == 0 || strcmp(argv[0], "version") == 0)
        return puts("platter " PLATTER_VERSION) >= 0;
    if (strcmp(argv[0], "--help") == 0 || strcmp(argv[0], "-h") == 0 ||
        strcmp(argv[0], "help") == 0)
        return print_help(argv[1], error);
    return run_command(argc, argv, error);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    drafts_remove_at_exit();
    struct error error = {0};
    bool ok = dispatch(argc - 1, argv + 1, &error);
    if (ok && (fflush(stdout) != 0 || ferror(stdout)))
        ok = error_set(&error, "cannot write the output: %s", strerror(errno));
    if (ok)
        return EXIT_OK;
    cli_note("%s", error.text);
    return error.check_failed ? EXIT_CHECK_FAILED : EXIT_BAD_INPUT;
}
