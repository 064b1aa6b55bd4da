/* The first lines of a text trace, from which its format is recognized. */
#ifndef PLATTER_TRACE_SAMPLE_H
#define PLATTER_TRACE_SAMPLE_H

#include "base/text.h"
#include "trace/fields.h"

#define SAMPLE_LINES 512

struct sample {
    struct text *preview; /* it holds the lines */
    unsigned count;
    struct sample_line {
        const char *text;
        uint64_t number;
        bool comment; /* the last ones above the data are kept, since one may be the header */
    } lines[SAMPLE_LINES];
};

/* Release it also after an error. */
bool sample_take(struct sample *sample, const struct text *text, struct error *error);
void sample_release(struct sample *sample);

/* The first line that is no comment, from lines[from] on; or NULL. */
const struct sample_line *sample_content(const struct sample *sample, unsigned from);

/* Splits a line of the sample into titles. A header may be written as a comment. */
void sample_split_header(const struct sample *sample, const struct sample_line *line,
                         char delimiter, struct fields *titles);

/* The first member of the state of each reader of text. */
struct line_reader {
    struct reader reader;
    struct text *text;
    uint64_t first_line; /* those above it are titles and headers */
};

/* Allocates `size` bytes of state, and takes the text over. */
void *line_reader_new(size_t size, struct text *text, const char *format);

/* Gives READ_EVENT, with the event's line set, for a line that may hold a request. */
static inline enum reading line_reader_next(struct line_reader *reader, struct text_line *line,
                                            struct event *event, struct error *error)
{
    enum text_step step = text_next(reader->text, line, error);
    if (step != TEXT_LINE)
        return step == TEXT_END ? READ_END : READ_FAILED;
    event->line = line->number;
    return line->number < reader->first_line || (!is_digit(*line->text) && line_is_idle(line->text))
               ? READ_NOTHING
               : READ_EVENT;
}

#endif
