/* Checks a table's header against a format that its rows fit, and against the width limit. */
#include <inttypes.h>

#include "trace/formats/table_search.h"

const char table_doubt_of_header[] = "its header does not say so";

static bool is_essential(enum role role)
{
    return role <= ROLE_DEVICE;
}

static bool has_other_unit(const struct layout *titled, const struct layout *layout, enum role role)
{
    return titled->unit[role] && titled->unit[role] != layout->unit[role];
}

/* Counts the essential roles that the titles name, and tells whether any is not the layout's. */
static unsigned compare_roles(const struct layout *titled, const struct layout *layout,
                              bool *differs)
{
    unsigned named = 0;
    *differs = false;
    for (enum role role = 0; is_essential(role); role++) {
        if (!layout_has(titled, role))
            continue;
        named++;
        *differs |=
            titled->column[role] != layout->column[role] || has_other_unit(titled, layout, role);
    }
    return named;
}

static bool line_contradicts(const struct search *search, const struct layout *layout,
                             const struct sample_line *line, unsigned row_width)
{
    struct fields titles;
    struct layout titled;
    bool differs, between_blanks = layout->delimiter == ' ';
    sample_split_header(search->sample, line, layout->delimiter, &titles);
    layout_from_header(&titles, &titled);
    unsigned named = compare_roles(&titled, layout, &differs);

    /* A sentence may hold such words by chance, so a line must also be shaped like a header. */
    bool is_header = titles.filled == row_width ? named >= (!between_blanks ? 0u
                                                            : line->comment ? 3u
                                                                            : 2u)
                                                : !between_blanks && named >= 2;
    if (!is_header || count_numbers(&titles, layout->decimal) > 0)
        return false;
    /* Words such as Read show which column is the operation. Only a title can vouch for a number.
     */
    bool op_in_doubt = layout->coding != OP_WORD && !layout_has(&titled, ROLE_OP);
    bool has_other_columns = titles.filled > layout->columns && layout->elastic == NO_COLUMN;
    return differs || has_other_columns || (op_in_doubt && (named > 0 || !line->comment));
}

bool table_header_contradicts(const struct search *search, const struct layout *layout,
                              const struct sample_line *first_row)
{
    struct fields row;
    fields_split(first_row->text, layout->delimiter, &row);
    for (const struct sample_line *line = search->sample->lines; line < first_row; line++)
        if (line_contradicts(search, layout, line, row.filled))
            return true;
    return false;
}

bool table_check_width(const struct search *search, const struct table *table, struct notes *notes,
                       struct error *error)
{
    const struct sample_line *line =
        table->header ? table->header : sample_content(search->sample, 0);
    struct fields titles;
    sample_split_header(search->sample, line, table->layout.delimiter, &titles);
    if (!titles.rest)
        return true;
    while (titles.rest && !search->choices->columns) {
        fields_split(titles.rest, table->layout.delimiter, &titles);
        for (unsigned i = 0; i < titles.filled; i++) {
            char quoted[QUOTED_BYTES];
            if (layout_role_of_title(titles.at[i]) != ROLES)
                return error_set(error,
                                 "%s:%" PRIu64 ": the column '%s' is past the limit of %d columns; "
                                 "move it forward, or name the ones to read with --columns",
                                 notes->name, line->number, span_quote(titles.at[i], quoted),
                                 MAX_FIELDS);
        }
    }
    notes_add(notes, "warning: the columns past the limit of %d are left out", MAX_FIELDS);
    return true;
}
