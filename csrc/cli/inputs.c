/* Lists the files behind the settings that name a drive or a policy. */
#include "cli/inputs.h"

#include <string.h>

#include "drive/drive.h"

static void add_drive(cJSON *paths, const char *name)
{
    struct text_list files = drive_input_files(name);
    for (size_t i = 0; i < files.count; i++)
        cJSON_AddItemToArray(paths, cJSON_CreateString(files.items[i]));
    text_list_free(&files);
}

cJSON *inputs_of_settings(const struct settings *settings)
{
    cJSON *paths = cJSON_CreateArray();
    add_drive(paths, settings_find(settings, "drive.name")->text);
    struct text_list members = text_list_split(settings_find(settings, "array.drives")->text);
    for (size_t i = 0; i < members.count; i++)
        add_drive(paths, members.items[i]);
    text_list_free(&members);

    const char *policy = settings_find(settings, "cache.policy")->text;
    if (strchr(policy, '/'))
        cJSON_AddItemToArray(paths, cJSON_CreateString(policy));
    return paths;
}
