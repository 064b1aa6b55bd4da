#include "trace/fields.h"

#include <stdio.h>

#define NO_BREAK_SPACE "\xc2\xa0"

static bool is_blank(char c, char delimiter)
{
    return c == ' ' || (c == '\t' && delimiter != '\t');
}

static inline const char *skip_blanks(const char *next, char delimiter)
{
    for (;;) {
        while (*next == ' ')
            next++;
        if (is_blank(*next, delimiter))
            next++;
        else if (next[0] == NO_BREAK_SPACE[0] && next[1] == NO_BREAK_SPACE[1])
            next += 2;
        else
            return next;
    }
}

static inline struct span trimmed(const char *start, const char *end)
{
    while (end > start) {
        if (is_blank(end[-1], ' '))
            end--;
        else if (end[-1] == NO_BREAK_SPACE[1] && end - start > 1 && end[-2] == NO_BREAK_SPACE[0])
            end -= 2;
        else
            break;
    }
    return (struct span){start, (size_t)(end - start)};
}

static inline const char *plain_field(const char *start, char delimiter, struct span *field)
{
    const char *end =
        delimiter == ' ' ? start + strcspn(start, " \t") : strchrnul(start, delimiter);
    *field = end > start && (signed char)end[-1] > ' ' ? (struct span){start, (size_t)(end - start)}
                                                       : trimmed(start, end);
    return end;
}

/* A field that is not well quoted is taken as it stands, for its reader to refuse. */
static const char *quoted_field(const char *start, char delimiter, struct span *field)
{
    const char *close = strchr(start + 1, '"');
    while (close && close[1] == '"')
        close = strchr(close + 2, '"');
    if (!close)
        return plain_field(start, delimiter, field);
    const char *end = delimiter == ' ' ? close + 1 : skip_blanks(close + 1, delimiter);
    if (*end && *end != delimiter && !is_blank(*end, delimiter))
        return plain_field(start, delimiter, field);
    *field = trimmed(skip_blanks(start + 1, ' '), close);
    return end;
}

/* Takes the leading fields that are ASCII words between spaces. Returns where the rest begins. */
static const char *split_words(const char *next, struct fields *fields)
{
    struct span *field = fields->at;
    for (const char *end; field < fields->at + MAX_FIELDS; next = end) {
        while (*next == ' ')
            next++;
        for (end = next; (signed char)*end > '#';)
            end++;
        if (end == next || (*end != ' ' && *end != '\0'))
            break;
        *field++ = (struct span){next, (size_t)(end - next)};
    }
    fields->filled = (unsigned)(field - fields->at);
    return next;
}

void fields_split(const char *line, char delimiter, struct fields *fields)
{
    fields->filled = 0;
    const char *next = delimiter == ' ' ? split_words(line, fields) : line;
    unsigned count = fields->filled;
    for (; count < MAX_FIELDS; next++) {
        next = skip_blanks(next, delimiter);
        if (delimiter == ' ' && (*next == '\0' || (*next == '#' && count > 0)))
            break;
        struct span *field = &fields->at[count++];
        next = *next == '"' ? quoted_field(next, delimiter, field)
                            : plain_field(next, delimiter, field);
        if (field->length > 0)
            fields->filled = count;
        if (*next == '\0')
            break;
    }
    fields->count = count;
}

/* A cell that a spreadsheet spoiled is a fault to report, though it begins like a comment. */
static bool is_spoiled_cell(const char *text)
{
    static const char *const marks[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                        "#NUM!",   "#REF!", "#VALUE!"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (strncmp(text, marks[i], strlen(marks[i])) == 0)
            return true;
    return false;
}

bool line_is_idle(const char *line)
{
    const char *first = line + strspn(line, " \t\"" NO_BREAK_SPACE);
    if (is_digit(*first))
        return false;
    return (*first == '#' && !is_spoiled_cell(first)) || *first == '%' || *first == '`' ||
           (first[0] == '/' && first[1] == '/') || first[strspn(first, " \t\",;|-=")] == '\0';
}

const char *span_quote(struct span span, char quoted[QUOTED_BYTES])
{
    size_t shown = span.length < QUOTED_BYTES ? span.length : QUOTED_BYTES - sizeof "...";
    for (size_t i = 0; i < shown; i++)
        quoted[i] = span.text[i] >= ' ' && span.text[i] <= '~' ? span.text[i] : '?';
    snprintf(quoted + shown, QUOTED_BYTES - shown, "%s", shown < span.length ? "..." : "");
    return quoted;
}

enum reading bad_field(struct error *error, const char *name, struct span span, const char *problem)
{
    char quoted[QUOTED_BYTES];
    if (span.length == 0)
        error_set(error, "the %s is missing", name);
    else
        error_set(error, "the %s '%s' %s", name, span_quote(span, quoted), problem);
    return READ_BAD;
}
