/* Writes users' text into other languages so that it stays text. */
#ifndef PLATTER_BASE_ESCAPE_H
#define PLATTER_BASE_ESCAPE_H

#include <stdio.h>

/* A copy, to be freed, with '?' for control characters and for bytes that are not UTF-8. */
char *text_printable(const char *text);

/* The same, and cut in the middle to at most `characters`. */
char *text_shortened(const char *text, size_t characters);

/* A formatted string, to be freed. */
__attribute__((format(printf, 1, 2), returns_nonnull)) char *text_format(const char *format, ...);

void text_write_html(const char *text, FILE *out);    /* for content or a quoted attribute */
void text_write_csv(const char *text, FILE *out);     /* one field, never a spreadsheet formula */
void text_write_shell(const char *text, FILE *out);   /* one word */
void text_write_gnuplot(const char *text, FILE *out); /* one string, with its quotes */

#endif
