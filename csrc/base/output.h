/*
 * A file that a command writes for its user. It is whole or absent: the bytes go to a draft, which
 * replaces the old file only after the last of them is written.
 *
 * A symbolic link is followed, and stays a link. A device, a FIFO or "-" (standard output) is never
 * replaced: it gets the bytes as they come.
 */
#ifndef PLATTER_BASE_OUTPUT_H
#define PLATTER_BASE_OUTPUT_H

#include <stdio.h>

#include "base/error.h"

struct output;

/* NULL on an error. */
struct output *output_open(const char *path, struct error *error);

/* After its first failed write, the stream writes nothing more. Do not close it. */
FILE *output_stream(const struct output *output);

/* False once a write has failed. It costs nothing, so call it for each record of a long output. */
bool output_check(const struct output *output, struct error *error);

/*
 * For a library that takes a file's name rather than a stream. It may create, replace and map the
 * file at output_draft_path(), and put side files beside it. A device or a FIFO gets a copy.
 */
struct output *output_open_by_name(const char *path, struct error *error);
const char *output_draft_path(const struct output *output);

/*
 * Frees the output, which may be NULL. If `keep`, the draft takes the file's place. Otherwise the
 * old file stays, `error` is left alone and the result is false, so that a caller can end with
 * `return output_close(output, ok, error)`.
 */
bool output_close(struct output *output, bool keep, struct error *error);

/* Whether the two paths lead to one plain file, existing or yet to be made. */
bool outputs_collide(const char *path, const char *other_path);

#endif
