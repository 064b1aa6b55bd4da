/* The bytes of a file, a pipe or a piece of memory, decompressed. */
#ifndef PLATTER_BASE_SOURCE_H
#define PLATTER_BASE_SOURCE_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define SOURCE_PEEK_BYTES 4096

struct source;

/* "-" is standard input. Both return NULL on an error. */
struct source *source_open(const char *path, struct error *error);
struct source *source_open_memory(const char *name, const void *data, size_t size,
                                  struct error *error);
void source_close(struct source *source);

/* The first SOURCE_PEEK_BYTES, or all if there are fewer. Call it before reading. */
const uint8_t *source_peek(const struct source *source, size_t *size);

/* Gets fewer bytes than `size` only at the end. */
bool source_read(struct source *source, void *buffer, size_t size, size_t *got,
                 struct error *error);

const char *source_name(const struct source *source);

/* Whether opening it again would give the same bytes. */
bool source_is_file(const struct source *source);

/* The fraction read so far, or a negative number if the length is unknown. */
double source_progress(const struct source *source);

#endif
