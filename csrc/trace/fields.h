/* Splits a line of a text trace into fields, without changing it. */
#ifndef PLATTER_TRACE_FIELDS_H
#define PLATTER_TRACE_FIELDS_H

#include <string.h>
#include <strings.h>

#include "trace/reader.h"

#define MAX_FIELDS 128

struct fields {
    unsigned count;
    unsigned filled;  /* the count without the empty fields at the end */
    const char *rest; /* the part of the line past MAX_FIELDS, or NULL if that holds nothing */
    bool has_doubled_quotes; /* see fields_undouble_quotes */
    struct span at[MAX_FIELDS];
};

/*
 * The delimiter ' ' stands for any run of blanks, and then a word that begins with '#' starts a
 * comment. Fields lose their quotes and the blanks around them.
 */
void fields_split(const char *line, char delimiter, struct fields *fields);

/* Splits at blanks, and takes no word for a comment: a process may be called "Worker #3". */
void fields_split_words(const char *line, struct fields *fields);

/* Turns "" into " within each quoted field. It changes the line that the fields were split from. */
void fields_undouble_quotes(char *line, struct fields *fields);

/* Makes one field of `count` neighbours, with the delimiters between them. */
void fields_join(struct fields *fields, unsigned first, unsigned count);

/* There must be room for one more. */
void fields_insert(struct fields *fields, unsigned place, struct span field);

/* Whether a line is a comment, or holds nothing but blanks, quotes and delimiters. */
bool line_is_idle(const char *line);

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool span_is(struct span span, const char *word)
{
    return span.length == strlen(word) && strncasecmp(span.text, word, span.length) == 0;
}

static inline struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

/* If the span begins with the prefix, in either case, removes it and returns true. */
bool span_take_prefix(struct span *span, const char *prefix);

struct span span_trimmed(struct span span);
bool span_is_digits(struct span span);

#define QUOTED_BYTES    64
#define SPAN_LIST_BYTES 256

/* A span for a message: shortened, and with '?' for all but tabs and printable ASCII. */
const char *span_quote(struct span span, char quoted[QUOTED_BYTES]);

/* Likewise for several: 'a', 'b', and then "..." if the rest do not fit. */
const char *span_list(const struct span *spans, unsigned count, char list[SPAN_LIST_BYTES]);

/* Records "the NAME 'TEXT' PROBLEM", and returns READ_BAD. */
enum reading bad_field(struct error *error, const char *name, struct span span,
                       const char *problem);

#endif
