/* A result as one row of a table. */
#ifndef PLATTER_BASE_FLATTEN_H
#define PLATTER_BASE_FLATTEN_H

#include <cjson/cJSON.h>

/*
 * An object of the result's plain values under dotted names, such as "response_ms.mean" and
 * "disks.0.reads". Its settings, detail and warnings are left out. Free it with cJSON_Delete.
 */
cJSON *flatten_result(const cJSON *result);

#endif
