/* Whole files, read at once and replaced at once. */
#ifndef PLATTER_BASE_FILES_H
#define PLATTER_BASE_FILES_H

#include <cjson/cJSON.h>
#include <stdio.h>

#include "base/error.h"

/* All that has been written to an open file, to be freed. It ends with a zero byte. */
char *files_read_back(FILE *file);

/* The same for a path, or stdin for "-". NULL on an error. */
char *files_read(const char *path, struct error *error);

/* The JSON object that a file holds, in any encoding that base/text.h reads. NULL on an error. */
cJSON *files_read_json(const char *path, struct error *error);

/* Writes the text as one output of base/output.h. */
bool files_write(const char *path, const char *text, struct error *error);

/* Makes a folder, unless it is there. */
bool files_make_folder(const char *path, struct error *error);

/* Whether the two paths name one file that exists. */
bool files_are_same(const char *path, const char *other_path);

#endif
