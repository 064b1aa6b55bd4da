/* Keeps a result's list of warnings. */
#include "base/warnings.h"

#include <stdlib.h>

#include "base/escape.h"
#include "base/result.h"

#define KEY        "warnings"
#define MS_PER_S   1000.0
#define BACKLOG_MS 1000.0

void warnings_begin(cJSON *result)
{
    cJSON_DeleteItemFromObject(result, KEY);
    result_array(result, KEY);
}

/* A warning may quote a trace, and JSON must be UTF-8 whatever the trace was. */
void warnings_add(cJSON *result, const char *text)
{
    char *printable = text_printable(text);
    cJSON_AddItemToArray(result_array(result, KEY), cJSON_CreateString(printable));
    free(printable);
}

static void add_and_free(cJSON *result, char *text)
{
    warnings_add(result, text);
    free(text);
}

void warnings_add_skipped(cJSON *result, double lines)
{
    if (lines > 0)
        add_and_free(result, text_format("bad lines skipped: %.0f", lines));
}

const cJSON *warnings_of(cJSON *result)
{
    if (!cJSON_IsArray(cJSON_GetObjectItem(result, KEY))) {
        double lag_ms = cJSON_GetNumberValue(cJSON_GetObjectItem(result, "max_lag_ms"));
        warnings_begin(result);
        warnings_add_skipped(result,
                             cJSON_GetNumberValue(cJSON_GetObjectItem(result, "skipped_lines")));
        if (warning_is_due_for_lag(lag_ms))
            add_and_free(result, warning_of_backlog(lag_ms));
    }
    return cJSON_GetObjectItem(result, KEY);
}

bool warning_is_due_for_lag(double lag_ms)
{
    return lag_ms >= BACKLOG_MS;
}

char *warning_of_backlog(double lag_ms)
{
    return text_format("the drive cannot keep up: it fell %.1f s behind the trace, so response "
                       "times are mostly backlog; try --replay paced, or check --time-unit",
                       lag_ms / MS_PER_S);
}
