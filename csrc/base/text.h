/*
 * Lines of text, however the file was saved: compressed or not, in UTF-8, UTF-16 or UTF-32, with
 * or without a byte-order mark, with LF, CRLF or CR, with or without a last newline.
 * Traces, settings and drive files are all read through here.
 */
#ifndef PLATTER_BASE_TEXT_H
#define PLATTER_BASE_TEXT_H

#include <endian.h>
#include <string.h>

#include "base/source.h"

#ifndef TEXT_MAX_LINE_BYTES /* fuzzing sets a smaller one */
#define TEXT_MAX_LINE_BYTES 65536
#endif
#define TEXT_PREVIEW_BYTES (16 * TEXT_MAX_LINE_BYTES)

struct text_line {
    char *text; /* NUL-terminated, without its line end; the caller's to change until the next */
    size_t length;
    uint64_t number; /* from 1 */
};

/* The eight bytes from any place in a line, the first in the lowest. They may run past its NUL. */
static inline uint64_t text_word_at(const char *place)
{
    uint64_t word;
    memcpy(&word, place, sizeof word);
    return le64toh(word);
}

enum text_step { TEXT_LINE, TEXT_END, TEXT_ERROR };

struct text;

/* "-" is standard input. All return NULL on an error. */
struct text *text_open(const char *path, struct error *error);
struct text *text_open_memory(const char *name, const void *data, size_t size, struct error *error);
/* Takes the source over, also on an error; a NULL source is an error already recorded. */
struct text *text_open_source(struct source *source, struct error *error);
void text_close(struct text *text);

/* Whether the source begins as UTF-16 or UTF-32, in which zero bytes are no sign of binary data. */
bool text_is_wide(const struct source *source);

/* A line that is too long or holds a NUL is an error. Legacy code pages pass through as bytes. */
enum text_step text_next(struct text *text, struct text_line *line, struct error *error);

/*
 * For a parser that finds a line's end as it goes. text_ahead gives the text from the next line on,
 * which a NUL may cut anywhere. text_pass_line steps over that line and returns its number, if it
 * is sure to end at `stop`; or else returns 0, and leaves the line to text_next.
 */
const char *text_ahead(const struct text *text);
uint64_t text_pass_line(struct text *text, const char *stop);

/*
 * A second reader, of the whole lines in the first TEXT_PREVIEW_BYTES, so that even a pipe can be
 * looked into before it is read. Call it before text_next(). Its lines last until it is closed.
 */
struct text *text_preview(const struct text *text, struct error *error);

/* The path, or "standard input": what a message should begin with. */
const char *text_name(const struct text *text);

/* The fraction read so far, or a negative number if the length is unknown. */
double text_progress(const struct text *text);

#endif
