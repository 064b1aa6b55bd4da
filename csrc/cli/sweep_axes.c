/* Reads the traces and each --vary into a plan, and checks them before any point runs. */
#include "cli/sweep_axes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "cli/inputs.h"
#include "cli/options.h"
#include "cli/outputs.h"
#include "sim/catalogue.h"

static bool check_trace_file(const char *path, struct error *error)
{
    struct stat status;
    bool is_stdin = strcmp(path, "-") == 0;
    if (!is_stdin && stat(path, &status) != 0)
        return error_set(error, "%s: cannot read it: %s", path, strerror(errno));
    if (is_stdin || !S_ISREG(status.st_mode))
        return error_set(error, "%s: every point reads the trace, so it must be a plain file",
                         path);
    return true;
}

static bool check_workload(const char *name, struct error *error)
{
    struct trace *trace = trace_open(name, NULL, error);
    bool opened = trace != NULL;
    trace_close(trace);
    return opened;
}

static bool add_trace(cJSON *axis, const char *name, struct error *error)
{
    cJSON *files = inputs_of_trace(name);
    plan_add_value(axis, name, files);
    for (const cJSON *file = files->child; file; file = file->next)
        if (!check_trace_file(file->valuestring, error))
            return false;
    return files->child || check_workload(name, error);
}

static bool add_traces(const struct cli *cli, struct plan *plan, struct error *error)
{
    cJSON *axis = plan_add_axis(plan, "trace", "");
    for (int i = 0; i < cli->operand_count; i++)
        if (!add_trace(axis, cli->operands[i], error))
            return false;
    return true;
}

static bool is_option(const char *name)
{
    static const char *const options[] = {"preset", "config",      "drive", "engine",
                                          "replay", "queue-depth", "fit",   "device"};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (strcmp(name, options[i]) == 0)
            return true;
    return false;
}

static bool check_run_option(const char *name, const char *value, struct error *error)
{
    struct cli_given given = {&(struct cli_option){.name = name}, value};
    struct cli cli = {.given = &given, .given_count = 1};
    struct replay_options replay;
    return options_read_replay(&cli, &replay, error) &&
           cli_choice(&cli, "engine", engine_names, &cli.engine.kind, error);
}

bool sweep_apply_value(struct settings *settings, const char *name, const char *value,
                       struct error *error)
{
    if (strcmp(name, "preset") == 0)
        return settings_apply_preset(settings, value, error);
    if (strcmp(name, "config") == 0)
        return settings_read_file(settings, LAYER_USER, value, error);
    if (strcmp(name, "drive") == 0)
        return settings_set(settings, LAYER_USER, "--vary", "drive.name", value, error);
    if (is_option(name))
        return check_run_option(name, value, error);
    return settings_set(settings, LAYER_USER, "--vary", name, value, error);
}

/* Each value is checked alone. Values that contradict each other fail only their own point. */
static bool add_value(struct plan *plan, cJSON *axis, const char *value, struct error *error)
{
    const char *name = plan_axis_name(axis);
    if (!*value)
        return error_set(error, "--vary %s has an empty value; write %s=A,B,...", name, name);
    struct settings *settings = settings_new(&catalogue);
    bool ok = sweep_apply_value(settings, name, value, error);
    cJSON *inputs = inputs_of_settings(settings);
    settings_free(settings);
    plan_add_value(axis, value, inputs);
    return ok && output_spares(value, "out", plan->csv_path, error) &&
           output_spares_each(inputs, "out", plan->csv_path, error);
}

/* Cuts the next value off a list, in place. "\," is a comma within a value. */
static char *next_value(char **list)
{
    char *from = *list + strspn(*list, " "), *value = from, *to = from;
    for (; *from && *from != ','; from++) {
        from += from[0] == '\\' && from[1] == ',';
        *to++ = *from;
    }
    *list = *from ? from + 1 : NULL;
    *to = '\0';
    return value;
}

bool sweep_add_axis(struct plan *plan, char *assignment, struct error *error)
{
    char *list = assignment, *name = strsep(&list, "=");
    if (!list)
        return error_set(error, "--vary %s has no values; write %s=A,B,...", name, name);
    if (strcmp(name, "trace") == 0)
        return error_set(error, "--vary cannot take traces; list them after `platter sweep`");
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (strcasecmp(plan_axis_name(axis), name) == 0)
            return error_set(error, "--vary has %s twice; put its values in one list", name);
    cJSON *axis = plan_add_axis(plan, name, is_option(name) ? name : "set");
    while (list)
        if (!add_value(plan, axis, next_value(&list), error))
            return false;
    return true;
}

bool sweep_add_axes(const struct cli *cli, struct plan *plan, struct error *error)
{
    bool ok =
        output_spares_inputs(cli, "out", plan->csv_path, error) && add_traces(cli, plan, error);
    for (int i = 0; ok && i < cli->given_count; i++) {
        const char *option = cli->given[i].option->name;
        char *value = must_copy(cli->given[i].value);
        if (strcmp(option, "vary") == 0)
            ok = sweep_add_axis(plan, value, error);
        else
            ok = check_run_option(option, value, error);
        free(value);
    }
    return ok;
}
