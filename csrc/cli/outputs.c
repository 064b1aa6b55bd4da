/* Refuses an output that is also an input, or another output. */
#include "cli/outputs.h"

#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/output.h"
#include "cli/inputs.h"

/* A terminal or /dev/null loses nothing by being written to. */
static bool is_stored(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode));
}

bool output_spares(const char *input, const char *option, const char *path, struct error *error)
{
    if (!path || !is_stored(path) ||
        !files_are_same(strcmp(input, "-") == 0 ? "/dev/stdin" : input, path))
        return true;
    return error_set(error, "--%s would overwrite %s, which is being read; name another file",
                     option, path);
}

bool output_spares_each(const cJSON *inputs, const char *option, const char *path,
                        struct error *error)
{
    for (const cJSON *input = inputs->child; input; input = input->next)
        if (!output_spares(input->valuestring, option, path, error))
            return false;
    return true;
}

bool output_spares_inputs(const struct cli *cli, const char *option, const char *path,
                          struct error *error)
{
    if (!path || !is_stored(path))
        return true;
    cJSON *inputs = inputs_of_settings(cli->settings);
    bool ok = output_spares_each(inputs, option, path, error);
    cJSON_Delete(inputs);
    for (int i = 0; ok && i < cli->operand_count; i++) {
        inputs = inputs_of_trace(cli->operands[i]);
        ok = output_spares(cli->operands[i], option, path, error) &&
             output_spares_each(inputs, option, path, error);
        cJSON_Delete(inputs);
    }
    for (int i = 0; ok && i < cli->given_count; i++)
        if (strcmp(cli->given[i].option->name, "config") == 0)
            ok = output_spares(cli->given[i].value, option, path, error);
    return ok;
}

static bool are_one_file(const char *path, const char *other_path)
{
    if (strcmp(path, "-") == 0)
        return strcmp(other_path, "-") == 0;
    return outputs_collide(path, other_path) ||
           (is_stored(path) && files_are_same(path, other_path));
}

bool outputs_spare_all(const struct cli *cli, const char *option, const char *other_option,
                       struct error *error)
{
    const char *path = cli_text(cli, option), *other_path = cli_text(cli, other_option);
    if (path && other_path && are_one_file(path, other_path))
        return error_set(error, "--%s would overwrite --%s in %s; name two files", other_option,
                         option, path);
    return output_spares_inputs(cli, option, path, error) &&
           output_spares_inputs(cli, other_option, other_path, error);
}
