/*
 * What a command found: a tree of named values, printed as JSON or as a readable table.
 * A path such as "response_ms.mean" makes the objects on its way.
 */
#ifndef PLATTER_BASE_RESULT_H
#define PLATTER_BASE_RESULT_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Starts with "format_version" and "command". Free it with cJSON_Delete. */
cJSON *result_new(const char *command);

void result_count(cJSON *parent, const char *path, uint64_t count);
void result_number(cJSON *parent, const char *path, double number); /* null unless finite */
void result_ms(cJSON *parent, const char *path, double ns);
void result_text(cJSON *parent, const char *path, const char *text);
void result_flag(cJSON *parent, const char *path, bool flag);
void result_append(cJSON *array, double number); /* null unless finite */

/* part / whole, to six decimals; NaN, which is stored as null, if there is no whole. */
double result_ratio(double part, double whole);

/* Each finds the object or array at the path, or makes it. */
cJSON *result_object(cJSON *parent, const char *path);
cJSON *result_array(cJSON *parent, const char *path);

/* Appends an object to the array at the path. An array of like objects is printed as a table. */
cJSON *result_row(cJSON *parent, const char *path);

void result_print_json(const cJSON *result, FILE *out);

/* Whether tables leave this key out, as they do "config", "detail" and "warnings". */
bool result_is_json_only(const char *key);

void result_print_table(const cJSON *result, FILE *out);

#endif
