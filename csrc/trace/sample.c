/* Takes the sample, and holds the state that all readers of text share. */
#include "trace/sample.h"

#include <stdlib.h>

#include "base/memory.h"

#define KEPT_COMMENTS  16
#define ROWS_FOR_WIDTH 8

bool sample_take(struct sample *sample, const struct text *text, struct error *error)
{
    sample->count = 0;
    sample->preview = text_preview(text, error);
    if (!sample->preview)
        return false;

    struct text_line line;
    for (bool in_data = false; sample->count < SAMPLE_LINES;) {
        enum text_step step = text_next(sample->preview, &line, error);
        if (step != TEXT_LINE)
            return step == TEXT_END;
        bool comment = line_is_idle(line.text);
        if (comment && (in_data || line.length == 0))
            continue;
        if (comment && sample->count == KEPT_COMMENTS)
            memmove(sample->lines, sample->lines + 1, --sample->count * sizeof *sample->lines);
        sample->lines[sample->count++] = (struct sample_line){line.text, line.number, comment};
        in_data = !comment;
    }
    return true;
}

void sample_release(struct sample *sample)
{
    text_close(sample->preview);
}

const struct sample_line *sample_content(const struct sample *sample, unsigned from)
{
    for (unsigned i = from; i < sample->count; i++)
        if (!sample->lines[i].comment)
            return &sample->lines[i];
    return NULL;
}

/* Between blanks, "Time (ms)" is one title. */
static void split_titles(const char *text, char delimiter, struct fields *titles)
{
    fields_split(text, delimiter, titles);
    for (unsigned i = titles->filled; delimiter == ' ' && i > 1; i--)
        if (*titles->at[i - 1].text == '(' || *titles->at[i - 1].text == '[')
            fields_join(titles, i - 2, 2);
}

/* Of the first rows below a line. Between blanks, a name with spaces makes some rows wider. */
static unsigned width_below(const struct sample *sample, const struct sample_line *line,
                            char delimiter)
{
    unsigned width = MAX_FIELDS + 1;
    for (unsigned rows = delimiter == ' ' ? ROWS_FOR_WIDTH : 1; rows > 0; rows--) {
        struct fields row;
        line = sample_content(sample, (unsigned)(line + 1 - sample->lines));
        if (!line)
            break;
        fields_split(line->text, delimiter, &row);
        width = row.filled < width ? row.filled : width;
    }
    return width;
}

void sample_split_header(const struct sample *sample, const struct sample_line *line,
                         char delimiter, struct fields *titles)
{
    split_titles(line->text, delimiter, titles);
    /* "#" is also the title of a column of row numbers. The width of the rows tells which it is. */
    if (line->comment && titles->filled != width_below(sample, line, delimiter))
        split_titles(line->text + strspn(line->text, " \t#%/"), delimiter, titles);
}

static double progress(const struct reader *reader)
{
    return text_progress(((const struct line_reader *)reader)->text);
}

static void close_reader(struct reader *reader)
{
    text_close(((struct line_reader *)reader)->text);
    free(reader);
}

void *line_reader_new(size_t size, struct text *text, const char *format)
{
    struct line_reader *lines = must_allocate(1, size);
    lines->reader = (struct reader){.progress = progress, .close = close_reader, .format = format};
    lines->text = text;
    return lines;
}
