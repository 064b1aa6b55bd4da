/* Splits lines at a delimiter, minding quotes and blanks, and quotes fields in messages. */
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
static const char *quoted_field(const char *start, char delimiter, struct span *field,
                                bool *doubled)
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
    *doubled |= strchr(start + 1, '"') != close;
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

static inline void split(const char *line, char delimiter, bool has_comments, struct fields *fields)
{
    fields->filled = 0;
    fields->rest = NULL;
    fields->has_doubled_quotes = false;
    const char *next = delimiter == ' ' ? split_words(line, fields) : line;
    unsigned count = fields->filled;
    for (;; next++) {
        next = skip_blanks(next, delimiter);
        if (delimiter == ' ' && (*next == '\0' || (*next == '#' && count > 0 && has_comments)))
            break;
        if (count == MAX_FIELDS) {
            fields->rest = next[strspn(next, " \t\",;|")] ? next : NULL;
            break;
        }
        struct span *field = &fields->at[count++];
        next = *next == '"' ? quoted_field(next, delimiter, field, &fields->has_doubled_quotes)
                            : plain_field(next, delimiter, field);
        if (field->length > 0)
            fields->filled = count;
        if (*next == '\0')
            break;
    }
    fields->count = count;
}

void fields_split(const char *line, char delimiter, struct fields *fields)
{
    split(line, delimiter, true, fields);
}

void fields_split_words(const char *line, struct fields *fields)
{
    split(line, ' ', false, fields);
}

void fields_undouble_quotes(char *line, struct fields *fields)
{
    for (struct span *field = fields->at; field < fields->at + fields->filled; field++) {
        if (!memchr(field->text, '"', field->length))
            continue;
        char *text = line + (field->text - line), *before = text;
        while (before > line && before[-1] == ' ')
            before--;
        if (before == line || before[-1] != '"')
            continue;
        size_t kept = 0;
        for (size_t i = 0; i < field->length; i += text[i] == '"' ? 2 : 1)
            text[kept++] = text[i];
        field->length = kept;
    }
}

void fields_join(struct fields *fields, unsigned first, unsigned count)
{
    struct span *joined = &fields->at[first], *last = joined + count - 1;
    joined->length = (size_t)(last->text + last->length - joined->text);
    memmove(joined + 1, last + 1, (fields->count - first - count) * sizeof *joined);
    fields->count -= count - 1;
    fields->filled -= count - 1;
}

void fields_insert(struct fields *fields, unsigned place, struct span field)
{
    memmove(&fields->at[place + 1], &fields->at[place], (fields->count - place) * sizeof field);
    fields->at[place] = field;
    fields->count++;
    fields->filled++;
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

bool span_take_prefix(struct span *span, const char *prefix)
{
    size_t length = strlen(prefix);
    if (span->length < length || strncasecmp(span->text, prefix, length) != 0)
        return false;
    *span = (struct span){span->text + length, span->length - length};
    return true;
}

struct span span_trimmed(struct span span)
{
    const char *start = span.text, *end = start + span.length;
    while (start < end && is_blank(*start, ' '))
        start++;
    return trimmed(start, end);
}

bool span_is_digits(struct span span)
{
    for (size_t i = 0; i < span.length; i++)
        if (!is_digit(span.text[i]))
            return false;
    return span.length > 0;
}

const char *span_quote(struct span span, char quoted[QUOTED_BYTES])
{
    size_t shown = span.length < QUOTED_BYTES ? span.length : QUOTED_BYTES - sizeof "...";
    for (size_t i = 0; i < shown; i++) {
        char c = span.text[i];
        quoted[i] = (c >= ' ' && c <= '~') || c == '\t' ? c : '?';
    }
    snprintf(quoted + shown, QUOTED_BYTES - shown, "%s", shown < span.length ? "..." : "");
    return quoted;
}

const char *span_list(const struct span *spans, unsigned count, char list[SPAN_LIST_BYTES])
{
    size_t used = 0;
    *list = '\0';
    for (unsigned i = 0; i < count; i++) {
        char quoted[QUOTED_BYTES];
        size_t room = SPAN_LIST_BYTES - used;
        if (strlen(span_quote(spans[i], quoted)) + sizeof ", '', ..." > room) {
            snprintf(list + used, room, ", ...");
            break;
        }
        used += (size_t)snprintf(list + used, room, "%s'%s'", i ? ", " : "", quoted);
    }
    return list;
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
