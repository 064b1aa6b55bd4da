/* Quotes text for HTML, CSV, the shell and gnuplot. */
#include "base/escape.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define ELLIPSIS "\u2026"

static bool continues_character(char byte)
{
    return (byte & 0xc0) == 0x80;
}

/* The bytes of the character here, or 0 if XML would not have it. */
static size_t character_bytes(const char *text)
{
    static const uint32_t least[] = {0, 0x20, 0xa0, 0x800, 0x10000};
    uint8_t lead = (uint8_t)text[0];
    size_t bytes = lead < 0x7f ? 1 : lead < 0xc0 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    uint32_t code = bytes > 1 ? lead & 0xffu >> bytes : lead;
    for (size_t i = 1; i < bytes; i++) {
        if (!continues_character(text[i]))
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool reserved = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
    return code < least[bytes] || code > 0x10ffff || reserved ? 0 : bytes;
}

char *text_printable(const char *text)
{
    char *copy = must_copy(text);
    for (char *at = copy; *at;) {
        size_t bytes = character_bytes(at);
        if (bytes)
            at += bytes;
        else
            *at++ = '?';
    }
    return copy;
}

char *text_shortened(const char *text, size_t characters)
{
    char *whole = text_printable(text);
    size_t length = 0;
    for (const char *at = whole; *at; at += character_bytes(at))
        length++;
    if (length <= characters)
        return whole;
    const char *cut = whole;
    size_t head = characters / 2;
    for (size_t i = 0; i < head; i++)
        cut += character_bytes(cut);
    const char *tail = cut;
    for (size_t i = characters - 1; i < length; i++)
        tail += character_bytes(tail);
    char *shortened = text_format("%.*s" ELLIPSIS "%s", (int)(cut - whole), whole, tail);
    free(whole);
    return shortened;
}

char *text_format(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    va_end(args);
    char *text = must_allocate(size, 1);
    va_start(args, format);
    vsnprintf(text, size, format, args);
    va_end(args);
    return text;
}

void text_write_html(const char *text, FILE *out)
{
    char *printable = text_printable(text);
    for (const char *at = printable; *at; at++) {
        if (strchr("<>&\"'", *at))
            fprintf(out, "&#%d;", *at);
        else
            fputc(*at, out);
    }
    free(printable);
}

void text_write_csv(const char *text, FILE *out)
{
    char lead = text[strspn(text, " ")];
    bool like_formula = lead && strchr("=+-@\t\r", lead);
    if (!like_formula && !strpbrk(text, ",;\t\"\r\n")) {
        fputs(text, out);
        return;
    }
    fputs(like_formula ? "\"'" : "\"", out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

void text_write_shell(const char *text, FILE *out)
{
    const char *at = text;
    while (*at && (isalnum((unsigned char)*at) || strchr("_-./:=,", *at)))
        at++;
    bool like_assignment = text[strcspn(text, "=./:-")] == '='; /* as a command's first word */
    if (*text && !*at && !like_assignment) {
        fputs(text, out);
        return;
    }
    fputc('\'', out);
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\'", out);
        fputc(*text, out);
    }
    fputc('\'', out);
}

/* Every byte in octal: gnuplot expands macros and backquotes before it reads the escapes. */
void text_write_gnuplot(const char *text, FILE *out)
{
    char *printable = text_printable(text);
    fputc('"', out);
    for (const char *at = printable; *at; at++)
        fprintf(out, "\\%03o", (unsigned char)*at);
    fputc('"', out);
    free(printable);
}
