/* The options that commands share, and the parsing of a command's words with getopt_long. */
#include "cli/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/nearest.h"
#include "device/hardware.h"
#include "device/soc_settings.h"
#include "sim/catalogue.h"

#define MAX_OPTIONS     64
#define FIRST_LONG_CODE 256
#define OPERAND_CODE    1

static const struct shared_option {
    unsigned group; /* 0 for every command */
    struct cli_option option;
} shared_options[] = {
    {CLI_SETTINGS, {"preset", "NAME", "conventional, textbook or default", 0}},
    {CLI_SETTINGS, {"config", "FILE.ini", "read settings from a file", 'c'}},
    {CLI_SETTINGS, {"set", "KEY=VALUE", "change one setting; later ones win", 's'}},
    {CLI_SETTINGS, {"drive", "NAME|FILE", "a built-in drive, or an INI or .diskspecs file", 0}},
    {CLI_ENGINE, {"engine", "NAME", "rtl (the default), model, check, soc or board", 0}},
    {CLI_ENGINE, {"port", "DEVICE", "the serial port of --engine board", 0}},
    {CLI_TRACE, {"format", "NAME", "the trace's format, if it is not to be detected", 0}},
    {CLI_TRACE,
     {"time-unit", "UNIT", "of the trace's times: s, ms, us, ns, ticks (100 ns) or days", 0}},
    {CLI_TRACE, {"address-unit", "UNIT", "of the trace's addresses: sectors, bytes, KiB or 4K", 0}},
    {CLI_TRACE, {"size-unit", "UNIT", "the same, of its sizes alone", 0}},
    {CLI_TRACE, {"decimal", "MARK", "of the trace's numbers: point or comma", 0}},
    {CLI_TRACE, {"device", "N", "keep only this device's requests", 0}},
    {CLI_TRACE, {"columns", "LIST", "what a CSV's columns hold, such as time,op,offset,size", 0}},
    {CLI_TRACE, {"where", "COLUMN=VALUE", "keep only such rows; a title or a number from 1", 0}},
    {CLI_TRACE,
     {"reads", "LIST", "the operation column's values for a read, such as 0,4; or all", 0}},
    {CLI_TRACE, {"writes", "LIST", "the same, for a write", 0}},
    {CLI_TRACE, {"skip-bad", NULL, "count and skip the lines that cannot be read", 0}},
    {CLI_JSON, {"json", NULL, "print the result as JSON", 0}},
    {0, {"help", NULL, "show this help", 'h'}},
};

struct option_list {
    const struct cli_option *options[MAX_OPTIONS];
    int count;
};

static struct option_list options_of(const struct cli_command *command)
{
    struct option_list list = {0};
    for (const struct cli_option *option = command->options; option && option->name; option++)
        list.options[list.count++] = option;
    for (size_t i = 0; i < sizeof shared_options / sizeof *shared_options; i++)
        if (!shared_options[i].group || shared_options[i].group & command->groups)
            list.options[list.count++] = &shared_options[i].option;
    return list;
}

void options_print_help(const struct cli_command *command)
{
    printf("Usage: platter %s%s%s [OPTION]...\n%s\n\n", command->name, command->operands ? " " : "",
           command->operands ? command->operands : "", command->summary);
    if (command->description)
        printf("%s\n\n", command->description);
    puts("Options:");
    struct option_list list = options_of(command);
    for (int i = 0; i < list.count; i++) {
        const struct cli_option *option = list.options[i];
        char letter[] = {'-', option->letter, ',', '\0'}, form[80];
        snprintf(form, sizeof form, "--%s %s", option->name, option->value ? option->value : "");
        printf("  %3s %-24s  %s\n", option->letter ? letter : "", form, option->help);
    }
}

/* The same options, as getopt_long wants them. */
struct getopt_tables {
    struct option longs[MAX_OPTIONS + 2];
    char letters[2 * MAX_OPTIONS + 3];
};

static struct getopt_tables getopt_tables_of(const struct option_list *list)
{
    struct getopt_tables tables = {.letters = "-:"}; /* operands in place; no messages */
    char *letter = tables.letters + strlen(tables.letters);
    for (int i = 0; i < list->count; i++) {
        const struct cli_option *option = list->options[i];
        tables.longs[i] =
            (struct option){option->name, option->value ? required_argument : no_argument, NULL,
                            FIRST_LONG_CODE + i};
        if (option->letter == 'o') { /* commands differ in its long name, so each takes both */
            tables.longs[list->count] = tables.longs[i];
            tables.longs[list->count].name = strcmp(option->name, "out") == 0 ? "output" : "out";
        }
        if (option->letter)
            *letter++ = option->letter;
        if (option->letter && option->value)
            *letter++ = ':';
    }
    return tables;
}

static const struct cli_option *option_with_code(const struct option_list *list, int code)
{
    for (int i = 0; i < list->count; i++)
        if (code == FIRST_LONG_CODE + i || (code && code == list->options[i]->letter))
            return list->options[i];
    return NULL;
}

/* getopt_long takes abbreviations, which a later release's new option could make ambiguous. */
static bool is_abbreviated(const char *word, const char *name)
{
    return strncmp(word, "--", 2) == 0 && strcspn(word + 2, "=") != strlen(name);
}

static bool refuse_option(const struct cli_command *command, const struct option_list *list,
                          const char *word, struct error *error)
{
    const struct cli_option *meant = option_with_code(list, optopt);
    if (meant && meant->value)
        return error_set(error, "%s needs a value: --%s %s", word, meant->name, meant->value);
    if (meant)
        return error_set(error, "--%s takes no value", meant->name);
    char name[80];
    const char *start = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    struct nearest nearest = {.typed = name};
    for (int i = 0; i < list->count; i++)
        nearest_consider(&nearest, list->options[i]->name);
    return error_set(error, "unknown option %.80s; did you mean --%s? See `platter %s --help`",
                     word, nearest.name, command->name);
}

static bool check_operands(const struct cli_command *command, const struct cli *cli,
                           struct error *error)
{
    if (cli->operand_count < command->min_operands)
        return error_set(error, "%s needs %s; see `platter %s --help`", command->name,
                         command->operands, command->name);
    if (cli->operand_count > command->max_operands)
        return error_set(error, "unexpected argument '%.200s'; see `platter %s --help`",
                         cli->operands[command->max_operands], command->name);
    return true;
}

bool options_parse(const struct cli_command *command, int argc, char **argv, struct cli *cli,
                   struct error *error)
{
    struct option_list list = options_of(command);
    struct getopt_tables tables = getopt_tables_of(&list);
    cli->operands = must_allocate(argc, sizeof *cli->operands);
    for (;;) {
        const char *word = argv[optind];
        optopt = 0;
        int matched = 0, code = getopt_long(argc, argv, tables.letters, tables.longs, &matched);
        if (code == -1)
            break;
        if (code == OPERAND_CODE) {
            cli->operands[cli->operand_count++] = optarg;
            continue;
        }
        const struct cli_option *option = option_with_code(&list, code);
        if (!option || is_abbreviated(word, tables.longs[matched].name))
            return refuse_option(command, &list, word, error);
        cli->given = must_resize(cli->given, cli->given_count + 1, sizeof *cli->given);
        cli->given[cli->given_count++] = (struct cli_given){option, option->value ? optarg : ""};
    }
    while (optind < argc)
        cli->operands[cli->operand_count++] = argv[optind++];
    return cli_flag(cli, "help") || check_operands(command, cli, error);
}

/* A command's own option may have the name of a shared one that it does not take. */
static const char *shared_name(const struct cli_option *option)
{
    for (size_t i = 0; i < sizeof shared_options / sizeof *shared_options; i++)
        if (option == &shared_options[i].option)
            return option->name;
    return "";
}

static bool apply_option(struct cli *cli, const struct cli_given *given, struct error *error)
{
    const char *name = shared_name(given->option);
    if (strcmp(name, "preset") == 0)
        return settings_apply_preset(cli->settings, given->value, error);
    if (strcmp(name, "config") == 0)
        return settings_read_file(cli->settings, LAYER_USER, given->value, error);
    if (strcmp(name, "set") == 0)
        return settings_assign(cli->settings, "-s", given->value, error);
    if (strcmp(name, "drive") == 0)
        return settings_set(cli->settings, LAYER_USER, "--drive", "drive.name", given->value,
                            error);
    if (strcmp(name, "engine") == 0)
        return cli_choice(cli, "engine", engine_names, &cli->engine.kind, error);
    if (strcmp(name, "port") == 0)
        cli->engine.port = given->value;
    return true;
}

static bool read_trace_options(struct cli *cli, struct error *error)
{
    cli->trace = (struct trace_options){
        .format = cli_text(cli, "format"),
        .time_unit = cli_text(cli, "time-unit"),
        .address_unit = cli_text(cli, "address-unit"),
        .size_unit = cli_text(cli, "size-unit"),
        .decimal = cli_text(cli, "decimal"),
        .device = cli_text(cli, "device"),
        .columns = cli_text(cli, "columns"),
        .reads = cli_text(cli, "reads"),
        .writes = cli_text(cli, "writes"),
        .skip_bad = cli_flag(cli, "skip-bad"),
    };
    for (int i = 0, count = 0; i < cli->given_count; i++) {
        if (strcmp(shared_name(cli->given[i].option), "where") != 0)
            continue;
        if (count == TRACE_MAX_WHERE)
            return error_set(error, "--where may be given at most %d times", TRACE_MAX_WHERE);
        cli->trace.where[count++] = cli->given[i].value;
    }
    return true;
}

bool options_apply(const struct cli_command *command, struct cli *cli, struct error *error)
{
    if (!read_trace_options(cli, error))
        return false;
    cli->settings = settings_new(&catalogue);
    for (int i = 0; i < cli->given_count; i++)
        if (!apply_option(cli, &cli->given[i], error))
            return false;
    bool port_is_operand = command->port_is_operand && cli->operand_count == 0;
    if (!port_is_operand && (cli->engine.kind == ENGINE_BOARD) != (cli->engine.port != NULL))
        return error_set(error, "--engine board and --port DEVICE go together");
    if (cli->engine.kind == ENGINE_SOC)
        soc_lay_settings(cli->settings);

    struct hardware hardware;
    if ((command->groups & CLI_SETTINGS && !settings_finish(cli->settings, error)) ||
        !hardware_from_settings(cli->settings, &hardware, error))
        return false;
    cli->engine.geometry = hardware.geometry;
    return true;
}

bool options_read_replay(const struct cli *cli, struct replay_options *replay, struct error *error)
{
    *replay =
        (struct replay_options){.engine = cli->engine, .progress = cli_progress, .note = cli_note};
    if (!cli_choice(cli, "replay", replay_mode_names, &replay->mode, error) ||
        !cli_choice(cli, "fit", address_fit_names, &replay->fit, error))
        return false;
    uint64_t depth = replay_default_depth(replay->mode);
    bool ok = cli_number(cli, "queue-depth", VALUE_COUNT, 1, REPLAY_MAX_QUEUE_DEPTH, &depth, error);
    replay->queue_depth = (uint32_t)depth;
    return ok;
}

void options_free(struct cli *cli)
{
    settings_free(cli->settings);
    free(cli->operands);
    free(cli->given);
}
