/* Parses the conditions of --where, and tests rows against them. */
#include "trace/filter.h"

#include "trace/layout.h"
#include "trace/number.h"

static bool refuse_column(struct span name, const struct fields *header, struct error *error)
{
    char quoted[QUOTED_BYTES], titles[SPAN_LIST_BYTES];
    if (!header)
        return error_set(error,
                         "--where: no header has the title '%s'; give a column's number, from 1",
                         span_quote(name, quoted));
    return error_set(error, "--where: there is no column '%s'; give a number from 1, or one of %s",
                     span_quote(name, quoted), span_list(header->at, header->filled, titles));
}

bool filter_parse(struct filter *filter, const char *const *where, const struct fields *header,
                  struct error *error)
{
    for (filter->count = 0; filter->count < TRACE_MAX_WHERE && *where; where++) {
        char quoted[QUOTED_BYTES];
        const char *equals = strchr(*where, '=');
        if (!equals || equals == *where)
            return error_set(error, "--where: '%s' is not COLUMN=VALUE, as in --where action=D",
                             span_quote(span_of(*where), quoted));
        struct span name = {*where, (size_t)(equals - *where)};
        int column = layout_column_named(header, name);
        if (column == NO_COLUMN)
            return refuse_column(name, header, error);
        filter->conditions[filter->count++] =
            (struct condition){column, span_trimmed(span_of(equals + 1))};
    }
    return true;
}

static bool column_matches(const struct filter *filter, const struct fields *row, int column)
{
    struct span field = (unsigned)column < row->count ? row->at[column] : span_of("");
    for (unsigned i = 0; i < filter->count; i++)
        if (filter->conditions[i].column == column &&
            number_or_word_equals(field, filter->conditions[i].value))
            return true;
    return false;
}

bool filter_keeps(const struct filter *filter, const struct fields *row)
{
    for (unsigned i = 0; i < filter->count; i++)
        if (!column_matches(filter, row, filter->conditions[i].column))
            return false;
    return true;
}

bool filter_tests_column(const struct filter *filter, int column)
{
    for (unsigned i = 0; i < filter->count; i++)
        if (filter->conditions[i].column == column)
            return true;
    return false;
}
