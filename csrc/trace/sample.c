#include "trace/sample.h"

#include <stdlib.h>

#include "base/memory.h"

#define KEPT_COMMENTS 16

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
