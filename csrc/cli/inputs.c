/* Lists the files behind the name of a trace, a drive or a policy. */
#include "cli/inputs.h"

#include <string.h>

#include "drive/drive.h"
#include "trace/trace.h"

/* Takes over the list. */
static void add_files(cJSON *paths, struct text_list files)
{
    for (size_t i = 0; i < files.count; i++)
        cJSON_AddItemToArray(paths, cJSON_CreateString(files.items[i]));
    text_list_free(&files);
}

static void add_policy(cJSON *paths, const char *name)
{
    if (strchr(name, '/'))
        cJSON_AddItemToArray(paths, cJSON_CreateString(name));
}

cJSON *inputs_of_trace(const char *name)
{
    cJSON *paths = cJSON_CreateArray();
    add_files(paths, trace_input_files(name));
    return paths;
}

cJSON *inputs_of_settings(const struct settings *settings)
{
    cJSON *paths = cJSON_CreateArray();
    add_files(paths, drive_input_files(settings_find(settings, "drive.name")->text));
    struct text_list members = text_list_split(settings_find(settings, "array.drives")->text);
    for (size_t i = 0; i < members.count; i++)
        add_files(paths, drive_input_files(members.items[i]));
    text_list_free(&members);

    add_policy(paths, settings_find(settings, "cache.policy")->text);
    add_policy(paths, settings_find(settings, "prefetch.policy")->text);
    return paths;
}
