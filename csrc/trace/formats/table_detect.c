/*
 * Recognizes a table by trying to read it. Each delimiter, decimal mark and layout is tried on the
 * sample, and the one that reads the most rows wins.
 */
#include <inttypes.h>

#include "trace/formats/table.h"
#include "trace/number.h"

#define TRIAL_LINES 128
#define DELIMITERS  ",;|\t "

static const struct published {
    const char *format;
    const char *columns;
    char delimiter;        /* its usual one, which settles a tie */
    const char *titles[2]; /* that give it away in a header, whatever their order */
} published[] = {
    {"msr", "time_ticks,host,disk,op,offset_bytes,size_bytes,-", ',', {"Hostname", "DiskNumber"}},
    {"spc", "unit,lba,size_bytes,op,time_s,...", ',', {"ASU", "Opcode"}},
    {"systor", "time_s,-,op,lun,offset_bytes,size_bytes", ',', {"IOType", "LUN"}},
    {"cloudphysics", "-,time_us,scsi,size_bytes,lbn", ',', {"version", "lbn"}},
    {"alibaba", "device,op,offset_bytes,size_bytes,time_us", ',', {"device_id", "opcode"}},
    {"tencent", "time_s,lba,sectors,is_write,volume", ',', {"IOType", "VolumeID"}},
    {"disksim", "time_ms,device,lba,sectors,flags", ' ', {0}},
    {"disksim-validation", "op,-,lba,sectors,service_us,gap_us", ' ', {0}},
    {"fiu", "time_ns,-,*,lba,sectors,op,major,minor,-", ' ', {0}},
    {"diskmon", "-,time_s,-,disk,op,lba,sectors", '\t', {0}},
};

#define PUBLISHED (sizeof published / sizeof *published)

struct candidate {
    struct layout layout;
    struct layout usual; /* the published format that a header turned out to describe */
    const struct sample_line *header;
    unsigned rows;    /* that it reads */
    unsigned fitting; /* that are as wide as it is */
    int standing;     /* decides between those that read as many */
    const char *rival;
};

enum { STANDING_NONE, STANDING_USUAL_DELIMITER, STANDING_HEADER };

struct search {
    const struct sample *sample;
    const struct choices *choices;
    unsigned lines;
    char delimiter, decimal; /* on trial */
    struct candidate best;
};

bool table_knows_format(const char *format)
{
    for (size_t i = 0; i < PUBLISHED; i++)
        if (strcasecmp(format, published[i].format) == 0)
            return true;
    return strcasecmp(format, "csv") == 0 || strcasecmp(format, "wpa") == 0;
}

/* A header may be written as a comment. */
static void split_line(const struct sample_line *line, char delimiter, struct fields *fields)
{
    const char *text = line->text;
    fields_split(line->comment ? text + strspn(text, " \t#%/") : text, delimiter, fields);
}

/* Formats of five plain columns would pass for one another without these. */
static bool is_typical(const struct layout *layout, const struct fields *row,
                       const struct event *event)
{
    uint64_t number;
    if (strcmp(layout->format, "tencent") == 0 || strcmp(layout->format, "alibaba") == 0)
        return !number_whole(layout_field(layout, row, ROLE_TIME), layout->decimal, 1, &number);
    if (strcmp(layout->format, "cloudphysics") == 0)
        return event->bytes % SECTOR_BYTES == 0;
    if (strcmp(layout->format, "disksim") == 0)
        return !number_whole(event->device, '.', 1, &number) && number < TRACE_MAX_DEVICES;
    return true;
}

static bool reads_row(const struct search *search, const struct layout *layout,
                      const struct fields *row)
{
    struct event event = {0};
    struct error ignored;
    return table_parse_row(layout, row, &event, &ignored) == READ_EVENT &&
           (search->choices->format || is_typical(layout, row, &event));
}

static void score(const struct search *search, struct candidate *candidate)
{
    candidate->layout.delimiter = search->delimiter;
    candidate->layout.decimal = search->decimal;
    /* Units are settled later, and must not decide here by overflowing. */
    struct layout layout = candidate->layout;
    for (int role = 0; role < ROLES; role++)
        if (layout.unit[role] == 0 || role == ROLE_TIME)
            layout.unit[role] = 1;

    candidate->rows = candidate->fitting = 0;
    for (unsigned i = 0; i < search->lines; i++) {
        struct fields row;
        if (search->sample->lines[i].comment)
            continue;
        fields_split(search->sample->lines[i].text, search->delimiter, &row);
        candidate->fitting += row.filled == layout.columns;
        if (row.count >= layout.columns)
            candidate->rows += reads_row(search, &layout, &row);
    }
}

static int compare(const struct candidate *a, const struct candidate *b)
{
    if (a->rows != b->rows)
        return a->rows > b->rows ? 1 : -1;
    if (a->rows == 0 && !a->header == !b->header && a->fitting != b->fitting)
        return a->fitting > b->fitting ? 1 : -1;
    return a->standing - b->standing;
}

static void offer(struct search *search, const struct candidate *candidate)
{
    struct candidate *best = &search->best;
    int order = best->layout.format ? compare(candidate, best) : 1;
    if (order > 0)
        *best = *candidate;
    else if (order == 0 && strcmp(candidate->layout.format, best->layout.format) != 0)
        best->rival = candidate->layout.format;
}

static bool try_published(const struct search *search, size_t index, struct candidate *candidate)
{
    struct error unused;
    *candidate = (struct candidate){.standing = published[index].delimiter == search->delimiter
                                                    ? STANDING_USUAL_DELIMITER
                                                    : STANDING_NONE};
    layout_from_list(published[index].columns, NULL, &candidate->layout, &unused);
    candidate->layout.format = published[index].format;
    candidate->layout.numbered = true;
    if (!reader_wanted(search->choices, published[index].format, true))
        return false;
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

static bool has_titles(const struct search *search, const struct sample_line *line, size_t index)
{
    struct fields header;
    split_line(line, search->delimiter, &header);
    for (size_t i = 0; i < 2; i++) {
        const char *title = published[index].titles[i];
        if (!title || layout_column_titled(&header, span_of(title)) == NO_COLUMN)
            return false;
    }
    return true;
}

/*
 * A header over a published format, known by its titles or by the order of its columns, keeps the
 * format's meaning for all that it leaves unsaid.
 */
static bool adopt(const struct search *search, size_t index, const struct candidate *known,
                  struct candidate *titled)
{
    bool in_order = same_columns(&titled->layout, &known->layout) && known->rows > 0;
    /* Any CSV of plain words could have its columns in the same order by chance. */
    bool order_tells = known->layout.coding != OP_WORD || !published[index].titles[0];
    if (titled->usual.format ||
        !((in_order && order_tells) || has_titles(search, titled->header, index)))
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

/* Operations in an unexplained column are words, or else SCSI opcodes. */
static void score_codings(const struct search *search, struct candidate *candidate)
{
    score(search, candidate);
    if (candidate->rows > 0 || candidate->layout.coding != OP_WORD)
        return;
    struct candidate coded = *candidate;
    coded.layout.coding = OP_SCSI;
    score(search, &coded);
    if (coded.rows > 0)
        *candidate = coded;
}

static bool find_header(const struct search *search, struct candidate *titled)
{
    for (unsigned i = 0; i < search->lines; i++) {
        struct fields fields;
        split_line(&search->sample->lines[i], search->delimiter, &fields);
        if (fields.filled < 3 || is_digit(*fields.at[1].text) || is_digit(*fields.at[2].text))
            continue;
        struct candidate found = {.header = &search->sample->lines[i], .standing = STANDING_HEADER};
        if (!layout_from_header(&fields, &found.layout))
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
    for (size_t i = 0; i < PUBLISHED; i++) {
        if (try_published(search, i, &known) &&
            !(has_header && adopt(search, i, &known, &titled)) && !believed)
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
        struct fields fields;
        struct error ignored;
        listed.header = &search->sample->lines[i];
        split_line(listed.header, search->delimiter, &fields);
        found = layout_from_list(search->choices->columns, &fields, &listed.layout,
                                 i == 0 && search->delimiter == ',' ? error : &ignored);
    }
    if (found) {
        listed.layout.open_ended = true;
        score_codings(search, &listed);
        offer(search, &listed);
    }
    return found;
}

static bool sample_holds(const struct search *search, const char *characters)
{
    for (unsigned i = 0; i < search->lines; i++)
        if (!search->sample->lines[i].comment && strpbrk(search->sample->lines[i].text, characters))
            return true;
    return false;
}

/* Whether a field of digits holds the mark. */
static bool numbers_hold(const struct search *search, char mark)
{
    for (unsigned i = 0; i < search->lines; i++) {
        struct fields row;
        fields_split(search->sample->lines[i].text, search->delimiter, &row);
        for (unsigned j = 0; j < row.filled; j++)
            if (is_digit(*row.at[j].text) && memchr(row.at[j].text, mark, row.at[j].length))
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

/* A broken first row must be reported, not taken for a title: it is mostly numbers. */
static bool looks_like_data(const struct layout *layout, const char *line)
{
    struct fields row;
    unsigned numbers = 0;
    fields_split(line, layout->delimiter, &row);
    for (unsigned i = 0; i < row.filled; i++) {
        uint64_t value;
        numbers += !number_time(row.at[i], layout->decimal, 1, &value) ||
                   !number_whole(row.at[i], layout->decimal, 1, &value);
    }
    return numbers >= 2 && 2 * numbers > row.filled;
}

static void find_first_row(const struct search *search, struct notes *notes, struct table *table)
{
    const struct sample_line *line = search->sample->lines, *end = line + search->lines;
    const struct sample_line *header = search->best.header;
    struct layout layout = table->layout;
    layout.unit[ROLE_TIME] = 1;
    unsigned titles = 0;
    for (; line < end; line++) {
        struct fields row;
        fields_split(line->text, layout.delimiter, &row);
        if (line->comment || line == header)
            continue;
        bool above_header = header && line < header;
        if (reads_row(search, &layout, &row) ||
            (!above_header && (header || looks_like_data(&layout, line->text))))
            break;
        titles++;
        table->header = header ? header : line;
    }
    if (line == end && !header) {
        table->header = NULL;
        return;
    }
    table->first_line = line < end ? line->number : end[-1].number + 1;
    if (titles > 0)
        notes_add(notes, "%u line%s above line %" PRIu64 " taken as a title", titles,
                  titles == 1 ? "" : "s", table->first_line);
}

static const struct sample_line *first_content(const struct sample *sample)
{
    for (unsigned i = 0; i < sample->count; i++)
        if (!sample->lines[i].comment)
            return &sample->lines[i];
    return NULL;
}

/* What a line lacks that is most of a header, or NULL. */
static const char *lack_of_header(const struct sample_line *line)
{
    static const char *const needs[] = {
        [ROLE_OP] = "the operation", [ROLE_OFFSET] = "the offset", [ROLE_SIZE] = "the size"};
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        struct fields fields;
        struct layout layout;
        const char *lack = NULL;
        unsigned named = 0;
        fields_split(line->text, *delimiter, &fields);
        layout_from_header(&fields, &layout);
        for (enum role role = ROLE_TIME; role <= ROLE_SIZE; role++) {
            named += layout_has(&layout, role);
            lack = layout_has(&layout, role) ? lack : needs[role];
        }
        if (named >= 2)
            return lack;
    }
    return NULL;
}

static bool unrecognized(const struct search *search, const char *name, struct error *error)
{
    char quoted[QUOTED_BYTES];
    const struct sample_line *line = first_content(search->sample);
    if (!line)
        return error_set(error, "%s: it holds no requests; check that this is the right file",
                         name);
    const char *lack = lack_of_header(line);
    if (lack)
        return error_set(error,
                         "%s:%" PRIu64 ": no title in the header is known to mean %s; "
                         "say which is which, as in --columns time_us=1,op=2,offset=3,size=4",
                         name, line->number, lack);
    return error_set(error,
                     "%s:%" PRIu64 ": '%s' is not in a format that is known; correct it, name the "
                     "format with --format, or describe it as in --columns time_us,op,offset,size",
                     name, line->number, span_quote(span_of(line->text), quoted));
}

/* Nothing says whether 0 in a column called "op" is a read or a write. */
static bool has_unexplained_bits(const struct search *search)
{
    struct candidate coded = search->best;
    struct search again = *search;
    again.delimiter = coded.layout.delimiter;
    again.decimal = coded.layout.decimal;
    coded.layout.coding = OP_WRITE_BIT;
    score(&again, &coded);
    return search->best.rows == 0 && search->best.layout.coding == OP_WORD && coded.rows > 0;
}

bool table_detect(const struct sample *sample, const struct choices *choices, struct notes *notes,
                  struct table *table, struct error *error)
{
    struct search search = {.sample = sample, .choices = choices};
    search.lines = sample->count < TRIAL_LINES ? sample->count : TRIAL_LINES;
    *error->text = '\0';
    if (!search_all(&search, error))
        return false;

    const struct candidate *best = &search.best;
    bool described = best->header || choices->format || choices->columns;
    if (!best->layout.format || (best->rows == 0 && !described) || !first_content(sample))
        return unrecognized(&search, notes->name, error);
    if (best->rival)
        return error_set(error, "%s: it reads both as %s and as %s; choose with --format",
                         notes->name, best->layout.format, best->rival);
    if (has_unexplained_bits(&search))
        return error_set(error,
                         "%s: its operations are 0 and 1, and either could be the read; title that "
                         "column is_read or is_write, in the file or with --columns",
                         notes->name);

    *table = (struct table){.layout = best->layout, .header = best->header};
    bool by_shape = !best->header && !choices->columns;
    if (by_shape)
        memset(table->layout.unit, 0, sizeof table->layout.unit);
    if (!table_settle_units(sample, choices, by_shape ? &best->layout : &best->usual, notes, table,
                            error))
        return false;
    find_first_row(&search, notes, table);
    return true;
}
