#include "cli/outputs.h"

#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/text_list.h"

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

static bool spares_named_files(const struct settings *settings, const char *option,
                               const char *path, struct error *error)
{
    const char *policy = settings_find(settings, "cache.policy")->text;
    struct text_list members = text_list_split(settings_find(settings, "array.drives")->text);
    bool ok = output_spares(settings_find(settings, "drive.name")->text, option, path, error) &&
              (!strchr(policy, '/') || output_spares(policy, option, path, error));
    for (size_t i = 0; ok && i < members.count; i++)
        ok = output_spares(members.items[i], option, path, error);
    text_list_free(&members);
    return ok;
}

bool output_spares_inputs(const struct cli *cli, const char *option, const char *path,
                          struct error *error)
{
    bool ok = spares_named_files(cli->settings, option, path, error);
    for (int i = 0; ok && i < cli->operand_count; i++)
        ok = output_spares(cli->operands[i], option, path, error);
    for (int i = 0; ok && i < cli->given_count; i++)
        if (strcmp(cli->given[i].option->name, "config") == 0)
            ok = output_spares(cli->given[i].value, option, path, error);
    return ok;
}

static bool are_one_file(const char *path, const char *other_path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return strcmp(path, other_path) == 0;
    return is_stored(path) && files_are_same(path, other_path);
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
