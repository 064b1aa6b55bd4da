/* Finds the real reason why a table cannot be read, and says what would cure it. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "trace/formats/published.h"
#include "trace/formats/table_search.h"

#define COLUMNS_BY_NUMBER "--columns time_us=1,op=2,offset=3,size=4"

/* Profiles the lines that are mostly numbers, and returns the first of them, or NULL. */
static const struct sample_line *profile_data(const struct search *search,
                                              const struct layout *layout, struct profile *profile)
{
    const struct sample_line *first = NULL, *line = search->sample->lines;
    memset(profile, 0, sizeof *profile);
    for (; line < search->sample->lines + search->lines; line++) {
        struct fields row;
        layout_split(layout, line->text, &row);
        if (line->comment || !looks_like_data(&row, '.'))
            continue;
        profile_add(profile, &row, '.');
        first = first ? first : line;
    }
    return first;
}

/* Each of the refuse_ functions returns true if it has recorded a refusal. */

static bool refuse_fio_log(const struct search *search, struct profile *profile, const char *name,
                           struct error *error)
{
    const struct candidate *best = &search->best;
    if (!reader_wanted(search->choices, "fio-lat", true) || best->header ||
        (best->layout.format && best->rows > 0 && strcmp(best->layout.format, "fio-lat") != 0))
        return false;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        struct layout plain = {.delimiter = *delimiter, .elastic = NO_COLUMN};
        const struct sample_line *first = profile_data(search, &plain, profile);
        const char *fault = first ? published_fio_log_fault(profile, first->text) : NULL;
        if (fault)
            return !error_set(error, "%s: it is a latency or bandwidth log of fio's, but %s", name,
                              fault);
    }
    return false;
}

/* A line of words, as wide as the row of numbers below it. */
static bool heads_data(const struct search *search, const struct sample_line *line,
                       const struct fields *titles, char delimiter)
{
    const struct sample_line *below =
        sample_content(search->sample, (unsigned)(line + 1 - search->sample->lines));
    struct fields row;
    fields_split(below ? below->text : "", delimiter, &row);
    return row.filled == titles->filled && count_numbers(titles, '.') == 0 &&
           looks_like_data(&row, '.');
}

static bool refuse_header_line(const struct search *search, const struct sample_line *line,
                               char delimiter, const char *name, struct error *error)
{
    static const char *const lacks[] = {
        [ROLE_OP] = "the operation", [ROLE_OFFSET] = "the offset", [ROLE_SIZE] = "the size"};
    struct fields titles;
    struct layout layout;
    sample_split_header(search->sample, line, delimiter, &titles);
    layout_from_header(&titles, &layout);
    layout.codes = search->choices->codes;
    enum role lack = layout_lack(&layout);
    if (lack == ROLES)
        return false;
    if (titles.rest && delimiter != ' ')
        return !error_set(error,
                          "%s:%" PRIu64 ": nothing within the limit of %d columns is known to "
                          "mean %s; move that column forward, or name it with --columns",
                          name, line->number, MAX_FIELDS, lacks[lack]);
    unsigned named = 0;
    for (enum role role = ROLE_TIME; role <= ROLE_SIZE; role++)
        named += layout_has(&layout, role);
    /* Between blanks, a sentence in a comment could hold such words too. */
    bool heads = heads_data(search, line, &titles, delimiter);
    if (delimiter == ' ' ? named < 2 || (line->comment && !heads) : named < 2 && !heads)
        return false;

    char other_cure[80] = "";
    if (named == 0 && search->doubted.doubt == table_doubt_of_header)
        snprintf(other_cure, sizeof other_cure, ", or give --format %s, which its rows fit",
                 search->doubted.layout.format);
    else if (lack == ROLE_OP && layout_has(&layout, ROLE_OFFSET) && layout_has(&layout, ROLE_SIZE))
        snprintf(other_cure, sizeof other_cure, ", or give --reads all or --writes all");
    return !error_set(error,
                      "%s:%" PRIu64 ": no title in the header is known to mean %s; "
                      "say which is which, as in " COLUMNS_BY_NUMBER "%s",
                      name, line->number, lacks[lack], other_cure);
}

static bool refuse_header(const struct search *search, const char *name, struct error *error)
{
    const struct sample_line *lines = search->sample->lines;
    for (const struct sample_line *line = lines; line < lines + search->lines; line++)
        for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
            if (refuse_header_line(search, line, *delimiter, name, error))
                return true;
    return false;
}

static void refuse_unknown(const struct search *search, const char *name, struct error *error)
{
    char quoted[QUOTED_BYTES];
    const struct sample_line *line = sample_content(search->sample, 0);
    const struct candidate *doubted = &search->doubted;
    span_quote(span_of(line->text), quoted);
    if (doubted->doubt)
        error_set(error,
                  "%s:%" PRIu64 ": '%s' is not in a format that is known: its rows would fit %s, "
                  "but %s; give --format %s if that is right, or else describe it as "
                  "in " COLUMNS_BY_NUMBER,
                  name, line->number, quoted, doubted->layout.format, doubted->doubt,
                  doubted->layout.format);
    else
        error_set(error,
                  "%s:%" PRIu64 ": '%s' is not in a format that is known; correct it, name the "
                  "format with --format, or describe it as in --columns time_us,op,offset,size",
                  name, line->number, quoted);
}

/* Nothing says which number in a column called "op" is a read, and which a write. */
static bool refuse_codes(const struct search *search, struct profile *profile, const char *name,
                         struct error *error)
{
    const struct layout *layout = &search->best.layout;
    if (search->best.rows > 0 || layout->coding != OP_WORD || op_codes_given(&layout->codes) ||
        !profile_data(search, layout, profile))
        return false;
    const struct column_profile *codes = &profile->columns[layout->column[ROLE_OP]];
    if (codes->wholes < profile->rows || codes->distinct > PROFILE_VALUES)
        return false;
    char list[SPAN_LIST_BYTES];
    return !error_set(error,
                      "%s: its operations are the codes %s, and nothing says which is a read; "
                      "list them, as in --reads 0 --writes 1%s",
                      name, span_list(codes->values, codes->distinct, list),
                      codes->max <= 1 ? ", or title that column is_read or is_write" : "");
}

static bool refuse(const struct search *search, struct profile *profile, const char *name,
                   struct error *error)
{
    const struct candidate *best = &search->best;
    bool described = best->header || search->choices->format || search->choices->columns;
    if (!sample_content(search->sample, 0))
        return !error_set(error, "%s: it holds no requests; check that this is the right file",
                          name);
    if (!best->layout.format || (best->rows == 0 && !described)) {
        if (!refuse_header(search, name, error) && !refuse_fio_log(search, profile, name, error))
            refuse_unknown(search, name, error);
        return true;
    }
    if (best->rival)
        return !error_set(error, "%s: it reads both as %s and as %s; choose with --format", name,
                          best->layout.format, best->rival);
    return refuse_fio_log(search, profile, name, error) ||
           refuse_codes(search, profile, name, error);
}

bool table_accept_best(const struct search *search, const char *name, struct error *error)
{
    struct profile *profile = must_allocate(1, sizeof *profile);
    bool refused = refuse(search, profile, name, error);
    free(profile);
    return !refused;
}
