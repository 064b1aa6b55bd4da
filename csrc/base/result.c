/* Builds a result's tree with cJSON. */
#include "base/result.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/version.h"

#define NAME_SIZE 128

/* Doubles hold every integer up to here, and cJSON prints them in full. */
#define LARGEST_PLAIN_COUNT UINT64_C(999999999999999)

static cJSON *child(cJSON *parent, const char *name, cJSON *(*create)(void))
{
    cJSON *item = cJSON_GetObjectItemCaseSensitive(parent, name);
    if (!item)
        cJSON_AddItemToObject(parent, name, item = create());
    return item;
}

/* Returns the object that holds the path's last name, and leaves only that name in `path`. */
static cJSON *descend(cJSON *parent, const char **path)
{
    for (const char *dot; (dot = strchr(*path, '.')); *path = dot + 1) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)(dot - *path), *path);
        parent = child(parent, name, cJSON_CreateObject);
    }
    return parent;
}

static void put(cJSON *parent, const char *path, cJSON *item)
{
    parent = descend(parent, &path);
    cJSON_DeleteItemFromObjectCaseSensitive(parent, path);
    cJSON_AddItemToObject(parent, path, item);
}

cJSON *result_new(const char *command)
{
    cJSON *result = cJSON_CreateObject();
    result_count(result, "format_version", RESULT_FORMAT_VERSION);
    result_text(result, "command", command);
    return result;
}

void result_count(cJSON *parent, const char *path, uint64_t count)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, count);
    put(parent, path,
        count > LARGEST_PLAIN_COUNT ? cJSON_CreateRaw(digits) : cJSON_CreateNumber((double)count));
}

static cJSON *number_or_null(double number)
{
    return isfinite(number) ? cJSON_CreateNumber(number) : cJSON_CreateNull();
}

void result_number(cJSON *parent, const char *path, double number)
{
    put(parent, path, number_or_null(number));
}

void result_append(cJSON *array, double number)
{
    cJSON_AddItemToArray(array, number_or_null(number));
}

double result_ratio(double part, double whole)
{
    return whole > 0 ? round(part / whole * 1e6) / 1e6 : NAN;
}

void result_ms(cJSON *parent, const char *path, double ns)
{
    result_number(parent, path, round(ns) / NS_PER_MS);
}

void result_text(cJSON *parent, const char *path, const char *text)
{
    put(parent, path, cJSON_CreateString(text));
}

void result_flag(cJSON *parent, const char *path, bool flag)
{
    put(parent, path, cJSON_CreateBool(flag));
}

cJSON *result_object(cJSON *parent, const char *path)
{
    parent = descend(parent, &path);
    return child(parent, path, cJSON_CreateObject);
}

cJSON *result_array(cJSON *parent, const char *path)
{
    parent = descend(parent, &path);
    return child(parent, path, cJSON_CreateArray);
}

cJSON *result_row(cJSON *parent, const char *path)
{
    cJSON *row = cJSON_CreateObject();
    cJSON_AddItemToArray(result_array(parent, path), row);
    return row;
}

void result_print_json(const cJSON *result, FILE *out)
{
    char *text = cJSON_Print(result);
    fprintf(out, "%s\n", text);
    free(text);
}
