/* Buffers a source, converts wide encodings to UTF-8, and cuts the text into lines. */
#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define WIDE_BYTES          16384
#define MAX_CHARACTER_BYTES 4
#define UTF8_MARK           "\xef\xbb\xbf"
#define DOS_END_OF_FILE     '\x1a'

struct text {
    struct source *source; /* NULL in a preview */
    const char *name;
    uint64_t lines;
    uint64_t passed_bytes; /* those that came before the buffer's */
    bool ended;            /* all that is left is in the buffer */
    bool lf_only;          /* the buffer holds no CR */

    const char *encoding; /* NULL if the bytes need no converting */
    iconv_t converter;
    size_t wide_bytes;
    char wide[WIDE_BYTES];

    char *next;
    char *end;                                          /* always at a NUL */
    char buffer[TEXT_PREVIEW_BYTES + sizeof(uint64_t)]; /* room for text_word_at the last NUL */
};

static bool starts_with(const uint8_t *bytes, size_t size, const char *mark, size_t mark_bytes)
{
    return size >= mark_bytes && memcmp(bytes, mark, mark_bytes) == 0;
}

/* UTF-16 without a mark shows itself by ASCII characters whose other byte is zero. */
static bool is_unmarked_utf16(const uint8_t *bytes, size_t size, unsigned low_byte)
{
    size_t ascii = 0;
    for (size_t i = 0; i + 1 < size; i += 2)
        ascii += bytes[i + low_byte] >= '\t' && bytes[i + 1 - low_byte] == 0;
    return ascii > size / 2 * 3 / 4;
}

static const char *wide_encoding(const struct source *source)
{
    size_t size;
    const uint8_t *bytes = source_peek(source, &size);
    if (starts_with(bytes, size, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, size, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (starts_with(bytes, size, "\xff\xfe", 2) || is_unmarked_utf16(bytes, size, 0))
        return "UTF-16LE";
    if (starts_with(bytes, size, "\xfe\xff", 2) || is_unmarked_utf16(bytes, size, 1))
        return "UTF-16BE";
    return NULL;
}

bool text_is_wide(const struct source *source)
{
    return wide_encoding(source);
}

static size_t room(const struct text *text)
{
    return (size_t)(text->buffer + TEXT_PREVIEW_BYTES - text->end);
}

static bool append_plain(struct text *text, struct error *error)
{
    size_t got;
    if (!source_read(text->source, text->end, room(text), &got, error))
        return false;
    text->ended = got < room(text);
    text->end += got;
    return true;
}

static bool append_converted(struct text *text, struct error *error)
{
    while (!text->ended && room(text) >= MAX_CHARACTER_BYTES) {
        size_t got;
        if (!source_read(text->source, text->wide + text->wide_bytes, WIDE_BYTES - text->wide_bytes,
                         &got, error))
            return false;
        text->wide_bytes += got;
        text->ended = text->wide_bytes == 0;

        char *from = text->wide;
        size_t left = room(text);
        bool stopped =
            iconv(text->converter, &from, &text->wide_bytes, &text->end, &left) == (size_t)-1;
        if (stopped && (errno == EILSEQ || (errno == EINVAL && got == 0)))
            return error_set(error, "%s: it begins as %s text, but is not all so; save it as UTF-8",
                             text->name, text->encoding);
        memmove(text->wide, from, text->wide_bytes);
    }
    return true;
}

__attribute__((cold)) static bool refill(struct text *text, struct error *error)
{
    size_t kept = (size_t)(text->end - text->next);
    text->passed_bytes += (uint64_t)(text->next - text->buffer);
    memmove(text->buffer, text->next, kept);
    text->next = text->buffer;
    text->end = text->buffer + kept;
    bool ok = text->encoding ? append_converted(text, error) : append_plain(text, error);
    *text->end = '\0';
    text->lf_only = !strchr(text->buffer, '\r');
    return ok;
}

static struct text *create(const char *name, struct error *error)
{
    struct text *text = calloc(1, sizeof *text);
    if (!text) {
        error_set(error, "%s: out of memory", name);
        return NULL;
    }
    text->name = name;
    text->next = text->end = text->buffer;
    return text;
}

static bool choose_encoding(struct text *text, struct error *error)
{
    const char *encoding = wide_encoding(text->source);
    if (!encoding)
        return true;
    text->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)text->converter == -1)
        return error_set(error, "%s: this system cannot convert %s text; save it as UTF-8",
                         text->name, encoding);
    text->encoding = encoding;
    return true;
}

struct text *text_open_source(struct source *source, struct error *error)
{
    struct text *text = source ? create(source_name(source), error) : NULL;
    if (!text) {
        source_close(source);
        return NULL;
    }
    text->source = source;
    if (choose_encoding(text, error) && refill(text, error))
        return text;
    text_close(text);
    return NULL;
}

struct text *text_open(const char *path, struct error *error)
{
    return text_open_source(source_open(path, error), error);
}

struct text *text_open_memory(const char *name, const void *data, size_t size, struct error *error)
{
    return text_open_source(source_open_memory(name, data, size, error), error);
}

struct text *text_preview(const struct text *text, struct error *error)
{
    struct text *preview = create(text->name, error);
    if (!preview)
        return NULL;
    size_t size = (size_t)(text->end - text->next);
    size_t shortest = text->ended ? size : size - TEXT_MAX_LINE_BYTES;
    while (size > shortest && text->next[size - 1] != '\n' && text->next[size - 1] != '\r')
        size--;
    memcpy(preview->buffer, text->next, size);
    preview->end += size;
    preview->ended = true;
    return preview;
}

void text_close(struct text *text)
{
    if (!text)
        return;
    if (text->encoding)
        iconv_close(text->converter);
    source_close(text->source);
    free(text);
}

__attribute__((cold)) static enum text_step refuse(const struct text *text, size_t length,
                                                   struct error *error)
{
    if (length > TEXT_MAX_LINE_BYTES)
        error_set(error,
                  "%s:%" PRIu64 ": the line is longer than the limit of %d bytes; "
                  "check that this is the right file",
                  text->name, text->lines, TEXT_MAX_LINE_BYTES);
    else
        error_set(error,
                  "%s:%" PRIu64 ": a NUL byte, which text never holds; "
                  "check that this is the right file, and undamaged",
                  text->name, text->lines);
    return TEXT_ERROR;
}

enum text_step text_next(struct text *text, struct text_line *line, struct error *error)
{
    /* With the longest line and its CRLF at hand, no line is ever split between two fills. */
    if (text->end - text->next < TEXT_MAX_LINE_BYTES + 2 && !text->ended && !refill(text, error))
        return TEXT_ERROR;
    char *start = text->next;
    char *stop = text->lf_only ? strchrnul(start, '\n') : start + strcspn(start, "\r\n");
    size_t length = (size_t)(stop - start);
    if (*stop == '\0' && stop == text->end &&
        (length == 0 || (length == 1 && *start == DOS_END_OF_FILE)))
        return TEXT_END;
    text->lines++;
    if (length > TEXT_MAX_LINE_BYTES || (*stop == '\0' && stop != text->end))
        return refuse(text, length, error);
    text->next = *stop == '\n' ? stop + 1 : *stop == '\0' ? stop : stop + 1 + (stop[1] == '\n');
    *stop = '\0';

    /* Files that were joined have a mark at the start of each part. */
    while (*start == UTF8_MARK[0] && strncmp(start, UTF8_MARK, strlen(UTF8_MARK)) == 0)
        start += strlen(UTF8_MARK);
    *line = (struct text_line){start, (size_t)(stop - start), text->lines};
    return TEXT_LINE;
}

const char *text_ahead(const struct text *text)
{
    return text->next;
}

uint64_t text_pass_line(struct text *text, const char *stop)
{
    size_t length = (size_t)(stop - text->next);
    if (length > TEXT_MAX_LINE_BYTES)
        return 0;
    if (stop[0] == '\n')
        text->next += length + 1;
    else if (stop[0] == '\r' && stop[1] != '\0')
        text->next += length + 1 + (stop[1] == '\n');
    else
        return 0;
    return ++text->lines;
}

const char *text_name(const struct text *text)
{
    return text->name;
}

double text_progress(const struct text *text)
{
    double taken = (double)text->passed_bytes + (double)(text->next - text->buffer);
    double waiting = (double)(text->end - text->next);
    return source_progress(text->source) * (taken + 1) / (taken + waiting + 1);
}
