/*
 * Recognizes a table by trying to read it. Each delimiter, decimal mark and layout is tried on the
 * sample. Of those that the values and the header bear out, the one that reads the most rows wins.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "trace/formats/published.h"
#include "trace/formats/table_search.h"
#include "trace/number.h"

#define TRIAL_LINES 128

enum { STANDING_NONE, STANDING_USUAL_DELIMITER, STANDING_HEADER };

bool table_knows_format(const char *format)
{
    for (const struct published *known = published_by_position; known->format; known++)
        if (strcasecmp(format, known->format) == 0)
            return true;
    return strcasecmp(format, "csv") == 0 || strcasecmp(format, "wpa") == 0;
}

static enum reading try_row(const struct layout *layout, const struct fields *row)
{
    struct event event = {0};
    struct error ignored;
    return table_parse_row(layout, row, &event, &ignored);
}

/* Units are settled later, and must not decide a trial by overflowing. */
static struct layout without_units(struct layout layout)
{
    for (int role = 0; role < ROLES; role++)
        if (layout.unit[role] == 0 || role == ROLE_TIME)
            layout.unit[role] = 1;
    return layout;
}

static void score(const struct search *search, struct candidate *candidate)
{
    candidate->layout.delimiter = search->delimiter;
    candidate->layout.decimal = search->decimal;
    /* The comma in iosnoop's "202,1" is no sign of a decimal comma. */
    if (candidate->layout.traits & TRAIT_NO_SECTOR && search->delimiter == ' ' &&
        !search->choices->decimal)
        candidate->layout.decimal = '.';
    if (op_codes_given(&search->choices->codes))
        candidate->layout.codes = search->choices->codes;
    struct layout layout = without_units(candidate->layout);

    candidate->rows = candidate->others = candidate->fitting = 0;
    for (unsigned i = 0; i < search->lines; i++) {
        struct fields row;
        if (search->sample->lines[i].comment)
            continue;
        layout_split(&layout, search->sample->lines[i].text, &row);
        candidate->fitting += row.filled == layout.columns;
        enum reading reading = row.count >= layout.columns ? try_row(&layout, &row) : READ_BAD;
        candidate->rows += reading == READ_EVENT;
        candidate->others += reading == READ_OTHER;
    }
}

/* Why a format that reads some rows of a file with no header is not believed; or NULL. */
static const char *weigh(const struct search *search, const struct published *published,
                         const struct candidate *candidate)
{
    struct layout layout = without_units(candidate->layout);
    struct profile *profile = must_allocate(1, sizeof *profile);
    const struct sample_line *first = NULL, *lines = search->sample->lines;
    unsigned data_lines = 0;
    for (const struct sample_line *line = lines; line < lines + search->lines; line++) {
        struct fields row;
        if (line->comment)
            continue;
        layout_split(&layout, line->text, &row);
        data_lines += looks_like_data(&row, layout.decimal);
        if (try_row(&layout, &row) != READ_EVENT)
            continue;
        profile_add(profile, &row, layout.decimal);
        first = first ? first : line;
    }
    const char *doubt = "most of them do not";
    if (first && 4 * candidate->rows >= data_lines) {
        struct evidence evidence = {&candidate->layout, profile, search->choices, first->text};
        doubt = published_doubt(published, &evidence);
        if (!doubt && table_header_contradicts(search, &candidate->layout, first))
            doubt = table_doubt_of_header;
    }
    free(profile);
    return doubt;
}

static int compare(const struct candidate *a, const struct candidate *b)
{
    if (a->rows != b->rows)
        return a->rows > b->rows ? 1 : -1;
    if (a->rows == 0 && a->decodable != b->decodable)
        return a->decodable > b->decodable ? 1 : -1;
    if (a->rows == 0 && !a->header == !b->header && a->fitting != b->fitting)
        return a->fitting > b->fitting ? 1 : -1;
    return a->standing - b->standing;
}

static void offer(struct search *search, const struct candidate *candidate)
{
    struct candidate *best = candidate->doubt ? &search->doubted : &search->best;
    int order = best->layout.format ? compare(candidate, best) : 1;
    if (order > 0)
        *best = *candidate;
    else if (order == 0 && !candidate->header &&
             strcmp(candidate->layout.format, best->layout.format) != 0)
        best->rival = candidate->layout.format;
}

static bool try_published(const struct search *search, const struct published *published,
                          struct candidate *candidate)
{
    if (!reader_wanted(search->choices, published->format, true))
        return false;
    *candidate = (struct candidate){.standing = published->delimiter == search->delimiter
                                                    ? STANDING_USUAL_DELIMITER
                                                    : STANDING_NONE};
    published_layout(published, NULL, &candidate->layout);
    score(search, candidate);
    return true;
}

static bool same_columns(const struct layout *a, const struct layout *b)
{
    return a->columns == b->columns && a->column[ROLE_TIME] == b->column[ROLE_TIME] &&
           a->column[ROLE_OP] == b->column[ROLE_OP] &&
           a->column[ROLE_OFFSET] == b->column[ROLE_OFFSET] &&
           a->column[ROLE_SIZE] == b->column[ROLE_SIZE];
}

static bool has_titles(const struct search *search, const struct sample_line *line,
                       const struct published *published)
{
    struct fields header;
    sample_split_header(search->sample, line, search->delimiter, &header);
    for (size_t i = 0; i < 2; i++) {
        const char *title = published->titles[i];
        if (!title || layout_column_titled(&header, span_of(title)) == NO_COLUMN)
            return false;
    }
    return true;
}

/*
 * A header may stand over a published format, which shows by its titles or by the order of its
 * columns. The format then supplies the units and codes that the header does not state.
 */
static bool adopt(const struct search *search, const struct published *published,
                  const struct candidate *known, struct candidate *titled)
{
    bool in_order = same_columns(&titled->layout, &known->layout) && known->rows > 0;
    /* Any CSV of plain words could have its columns in the same order by chance. */
    bool order_tells = known->layout.coding != OP_WORD || !published->titles[0];
    if (titled->usual.format || known->layout.traits || !layout_has(&known->layout, ROLE_OP) ||
        !((in_order && order_tells) || has_titles(search, titled->header, published)))
        return false;
    struct candidate adopted = *titled;
    adopted.usual = known->layout;
    adopted.layout.format = known->layout.format;
    adopted.layout.numbered = true;
    if (adopted.layout.coding == OP_WORD)
        adopted.layout.coding = known->layout.coding;
    for (enum role role = ROLE_DEVICE; in_order && role <= ROLE_MAJOR; role++)
        if (!layout_has(&titled->layout, role) && !layout_has(&titled->layout, ROLE_FILE))
            adopted.layout.column[role] = known->layout.column[role];
    score(search, &adopted);
    if (adopted.rows < titled->rows)
        return false;
    *titled = adopted;
    return true;
}

/* Operations in an unexplained column are words, or else SCSI opcodes if most of them are. */
static void score_codings(const struct search *search, struct candidate *candidate)
{
    score(search, candidate);
    if (candidate->rows > 0 || candidate->layout.coding != OP_WORD ||
        op_codes_given(&candidate->layout.codes))
        return;
    struct candidate coded = *candidate, any = *candidate;
    any.layout.codes.reads = "all";
    score(search, &any);
    candidate->decodable = any.rows;
    coded.layout.coding = OP_SCSI;
    score(search, &coded);
    if (coded.rows > coded.others)
        *candidate = coded;
}

/* By a published format's titles, or else by the titles that any table may have. */
static bool read_titles(const struct search *search, const struct fields *titles,
                        struct candidate *found)
{
    for (const struct published *known = published_by_title; known->format; known++) {
        if ((!known->delimiter || known->delimiter == search->delimiter) &&
            published_layout(known, titles, &found->layout)) {
            found->usual = found->layout;
            return true;
        }
    }
    layout_from_header(titles, &found->layout);
    found->layout.codes = search->choices->codes;
    if (search->delimiter == ' ') /* a process's name may hold spaces */
        found->layout.elastic = layout_column_titled(titles, span_of("comm"));
    return layout_lack(&found->layout) == ROLES;
}

static bool find_header(const struct search *search, struct candidate *titled)
{
    for (unsigned i = 0; i < search->lines; i++) {
        struct fields titles;
        struct candidate found = {.header = &search->sample->lines[i], .standing = STANDING_HEADER};
        sample_split_header(search->sample, found.header, search->delimiter, &titles);
        if (titles.filled < 2 || is_digit(*titles.at[1].text) ||
            (titles.filled > 2 && is_digit(*titles.at[2].text)) ||
            !read_titles(search, &titles, &found))
            continue;
        score_codings(search, &found);
        if (!titled->header || found.rows > titled->rows || titled->header->comment)
            *titled = found;
        if (found.rows > 0 && !found.header->comment)
            break;
    }
    return titled->header;
}

static void try_formats(struct search *search)
{
    struct candidate titled = {0}, known;
    bool has_header = find_header(search, &titled);
    /* A header that was read is believed. A comment may only look like one. */
    bool believed = has_header && !titled.header->comment && !search->choices->format;
    for (const struct published *published = published_by_position; published->format;
         published++) {
        if (!try_published(search, published, &known) ||
            (has_header && adopt(search, published, &known, &titled)) || believed)
            continue;
        if (known.rows > 0 && !search->choices->format)
            known.doubt = weigh(search, published, &known);
        offer(search, &known);
    }
    if (has_header && (reader_wanted(search->choices, titled.layout.format, true) ||
                       reader_wanted(search->choices, "csv", false)))
        offer(search, &titled);
}

/* Titles in --columns need the header, which may be any of the first lines. */
static bool try_columns(struct search *search, struct error *error)
{
    struct candidate listed = {0};
    bool found = layout_from_list(search->choices->columns, NULL, &listed.layout, error);
    for (unsigned i = 0; i < search->lines && !found; i++) {
        struct fields titles;
        struct error ignored;
        listed.header = &search->sample->lines[i];
        sample_split_header(search->sample, listed.header, search->delimiter, &titles);
        found = layout_from_list(search->choices->columns, &titles, &listed.layout,
                                 i == 0 && search->delimiter == ',' ? error : &ignored);
    }
    if (!found)
        return false;
    listed.layout.codes = search->choices->codes;
    if (layout_lack(&listed.layout) != ROLES)
        return error_set(error, "--columns must name an operation, an offset and a size, as in "
                                "time_us,op,offset,size; with --reads all it needs no operation");
    listed.layout.open_ended = true;
    score_codings(search, &listed);
    offer(search, &listed);
    return true;
}

static bool sample_holds(const struct search *search, const char *characters)
{
    for (unsigned i = 0; i < search->lines; i++)
        if (!search->sample->lines[i].comment && strpbrk(search->sample->lines[i].text, characters))
            return true;
    return false;
}

/* Whether a number holds the mark. In "1, 2" the comma is no part of the number. */
static bool numbers_hold(const struct search *search, char mark)
{
    for (unsigned i = 0; i < search->lines; i++) {
        struct fields row;
        fields_split(search->sample->lines[i].text, search->delimiter, &row);
        for (const struct span *field = row.at; field < row.at + row.filled; field++)
            if (field->length > 1 && is_digit(*field->text) &&
                memchr(field->text, mark, field->length - 1))
                return true;
    }
    return false;
}

/* The likelier decimal mark comes first, and so wins where both read every row. */
static const char *decimal_marks(const struct search *search)
{
    if (search->choices->decimal)
        return search->choices->decimal == ',' ? "," : ".";
    if (numbers_hold(search, ','))
        return search->delimiter == ',' ? ".," : ",.";
    if (search->delimiter == ';')
        return numbers_hold(search, '.') ? ".," : ",";
    return ".";
}

static bool search_all(struct search *search, struct error *error)
{
    bool columns_fit = !search->choices->columns;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        search->delimiter = *delimiter;
        if (*delimiter != ' ' && !sample_holds(search, (char[]){*delimiter, '\0'}))
            continue;
        for (const char *decimal = decimal_marks(search); *decimal; decimal++) {
            search->decimal = *decimal;
            struct error cause;
            if (!search->choices->columns)
                try_formats(search);
            else
                columns_fit |= try_columns(search, *error->text ? &cause : error);
        }
    }
    return columns_fit;
}

/* Returns how many lines above the first row are titles. A broken first row is no title. */
static unsigned find_first_row(const struct search *search, struct table *table)
{
    const struct sample_line *line = search->sample->lines, *end = line + search->lines;
    const struct sample_line *header = search->best.header;
    struct layout layout = without_units(search->best.layout);
    unsigned titles = 0;
    for (; line < end; line++) {
        struct fields row;
        layout_split(&layout, line->text, &row);
        if (line->comment || line == header)
            continue;
        bool above_header = header && line < header;
        if (try_row(&layout, &row) == READ_EVENT ||
            (!above_header && (header || looks_like_data(&row, layout.decimal))))
            break;
        titles++;
        table->header = header ? header : line;
    }
    if (line == end && !header) {
        table->header = NULL;
        return 0;
    }
    table->first_line = line < end ? line->number : end[-1].number + 1;
    return titles;
}

/* The columns' titles, also from a header that the layout did not need. False if there are none. */
static bool find_titles(const struct search *search, const struct table *table,
                        struct fields *titles)
{
    const struct sample_line *line = table->header, *first = sample_content(search->sample, 0);
    if (!line && first > search->sample->lines)
        line = first - 1;
    if (!line)
        return false;
    sample_split_header(search->sample, line, table->layout.delimiter, titles);
    return table->titled || titles->filled >= table->layout.columns;
}

bool table_detect(const struct sample *sample, const struct choices *choices, struct notes *notes,
                  struct table *table, struct error *error)
{
    struct search search = {.sample = sample, .choices = choices};
    search.lines = sample->count < TRIAL_LINES ? sample->count : TRIAL_LINES;
    *error->text = '\0';
    if (!search_all(&search, error) || !table_accept_best(&search, notes->name, error))
        return false;

    const struct candidate *best = &search.best;
    *table = (struct table){.layout = best->layout, .header = best->header, .titled = best->header};
    bool by_shape = !best->header && !choices->columns;
    if (by_shape)
        memset(table->layout.unit, 0, sizeof table->layout.unit);
    unsigned title_lines = find_first_row(&search, table);
    struct fields fields, *titles = find_titles(&search, table, &fields) ? &fields : NULL;
    if (!filter_parse(&table->layout.filter, choices->where, titles, error) ||
        !table_settle_units(sample, choices, by_shape ? &best->layout : &best->usual, notes, table,
                            error) ||
        !table_check_width(&search, table, notes, error))
        return false;
    if (title_lines > 0)
        notes_add(notes, "%u line%s above line %" PRIu64 " taken as a title", title_lines,
                  title_lines == 1 ? "" : "s", table->first_line);
    /* Only a format of fixed width, with no header of other titles, accounts for every column. */
    if (!table->layout.traits && (!by_shape || table->layout.open_ended))
        table_review_ignored(sample, titles, notes, table);
    return true;
}
