/* Walks a result's tree, and names each value by its path. */
#include "base/flatten.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/escape.h"
#include "base/result.h"

static void add(cJSON *row, const char *name, const cJSON *item)
{
    if (!cJSON_IsObject(item) && !cJSON_IsArray(item)) {
        cJSON_AddItemToObject(row, name, cJSON_Duplicate(item, false));
        return;
    }
    unsigned number = 0;
    for (const cJSON *member = item->child; member; member = member->next, number++) {
        char *path = cJSON_IsObject(item) ? text_format("%s.%s", name, member->string)
                                          : text_format("%s.%u", name, number);
        add(row, path, member);
        free(path);
    }
}

cJSON *flatten_result(const cJSON *result)
{
    cJSON *row = cJSON_CreateObject();
    for (const cJSON *item = result->child; item && item->string; item = item->next)
        if (!result_is_json_only(item->string))
            add(row, item->string, item);
    return row;
}
