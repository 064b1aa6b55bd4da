/* Splits a line of a text trace into fields, without changing it. */
#ifndef PLATTER_TRACE_FIELDS_H
#define PLATTER_TRACE_FIELDS_H

#include <string.h>
#include <strings.h>

#include "trace/reader.h"

#define MAX_FIELDS 128

struct fields {
    unsigned count;
    unsigned filled; /* the count without the empty fields at the end */
    struct span at[MAX_FIELDS];
};

/*
 * The delimiter ' ' stands for any run of blanks. Fields lose their quotes and the blanks around
 * them. Those past MAX_FIELDS are dropped.
 */
void fields_split(const char *line, char delimiter, struct fields *fields);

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

#define QUOTED_BYTES 64

/* The span as a message may show it: shortened, and with '?' for all but printable ASCII. */
const char *span_quote(struct span span, char quoted[QUOTED_BYTES]);

/* Records "the NAME 'TEXT' PROBLEM", and returns READ_BAD. */
enum reading bad_field(struct error *error, const char *name, struct span span,
                       const char *problem);

#endif
