/* Reads a table's rows by its layout. */
#include "trace/formats/table.h"

#include <inttypes.h>
#include <stdio.h>

#include "trace/formats/plain_row.h"
#include "trace/formats/profile.h"
#include "trace/number.h"
#include "trace/stage.h"

struct table_reader {
    struct line_reader lines;
    struct layout layout;
    struct plain_row plain;
    uint64_t clock_ns; /* the next row's time, if rows give gaps; else the last row's */
    uint64_t shift_ns; /* is added to the times of a joined file whose clock began again */
    bool at_join;      /* no row has followed the last header or line of text */
    bool below_header;
    char header[];
};

static bool is_wide_enough(const struct layout *layout, const struct fields *row,
                           struct error *error)
{
    bool elastic = layout->elastic != NO_COLUMN;
    unsigned present = elastic ? row->filled : row->count;
    if (row->rest && (elastic || (!layout->open_ended && layout->columns < MAX_FIELDS)))
        return error_set(error, "the line has more than the limit of %d fields", MAX_FIELDS);
    if (present >= layout->columns && (row->filled <= layout->columns || layout->open_ended))
        return true;
    return error_set(error, "the line has %u field%s where this %s trace has %u", row->filled,
                     row->filled == 1 ? "" : "s", layout->format, layout->columns);
}

static enum reading parse_time(const struct layout *layout, const struct fields *row,
                               enum role role, uint64_t *sum_ns, struct error *error)
{
    if (!layout_has(layout, role))
        return READ_EVENT;
    uint64_t ns;
    struct span field = layout_field(layout, row, role);
    const char *problem = number_time(field, layout->decimal, layout->unit[role], &ns);
    if (!problem && __builtin_add_overflow(*sum_ns, ns, sum_ns))
        problem = "is too large";
    return problem ? bad_field(error, "time", field, problem) : READ_EVENT;
}

static enum reading parse_times(const struct layout *layout, const struct fields *row,
                                struct event *event, struct error *error)
{
    if (layout_has(layout, ROLE_TIME) || !layout_has(layout, ROLE_GAP))
        return parse_time(layout, row, ROLE_TIME, &event->time_ns, error);
    if (parse_time(layout, row, ROLE_SERVICE, &event->time_ns, error) != READ_EVENT)
        return READ_BAD;
    return parse_time(layout, row, ROLE_GAP, &event->time_ns, error);
}

static enum reading parse_extent(const struct layout *layout, const struct fields *row,
                                 struct event *event, struct error *error)
{
    if (event->op == COMMAND_FLUSH)
        return READ_EVENT;
    struct span field = layout_field(layout, row, ROLE_OFFSET);
    if (layout->traits & TRAIT_NO_SECTOR &&
        (span_is(field, "-1") || span_is(field, "18446744073709551615")))
        return event->flush_first ? READ_EVENT : READ_OTHER;
    const char *problem =
        number_whole(field, layout->decimal, layout->unit[ROLE_OFFSET], &event->offset_bytes);
    if (problem)
        return bad_field(error, "address", field, problem);
    field = layout_field(layout, row, ROLE_SIZE);
    problem = number_whole(field, layout->decimal, layout->unit[ROLE_SIZE], &event->bytes);
    return problem ? bad_field(error, "size", field, problem) : READ_EVENT;
}

/* A number is the same device however it is written: 7, 007 or 7.0. */
static bool standardize_number(char decimal, struct event *event)
{
    struct span device = event->device;
    size_t digits = 0;
    while (digits < device.length && is_digit(device.text[digits]))
        digits++;
    if (digits == device.length && (digits == 1 || (digits > 1 && *device.text != '0')))
        return true;
    uint64_t number;
    if (number_whole(device, decimal, 1, &number))
        return false;
    snprintf(event->digits, sizeof event->digits, "%" PRIu64, number);
    event->device = span_of(event->digits);
    return true;
}

static enum reading parse_device(const struct layout *layout, const struct fields *row,
                                 struct event *event, struct error *error)
{
    enum role role = layout_has(layout, ROLE_DEVICE) ? ROLE_DEVICE : ROLE_FILE;
    event->device = layout_field(layout, row, role);
    event->host = layout_field(layout, row, layout_has(layout, ROLE_HOST) ? ROLE_HOST : ROLE_MAJOR);
    if (event->device.length == 0 && layout->traits & TRAIT_NO_SECTOR)
        event->device = span_of("?");
    if (!layout_has(layout, role) ||
        (layout->numbered ? standardize_number(layout->decimal, event) : event->device.length > 0))
        return READ_EVENT;
    return bad_field(error, "device", event->device, "is not a number");
}

static enum reading parse_marks(const struct layout *layout, const struct fields *row,
                                struct event *event, struct error *error)
{
    struct span fua = layout_field(layout, row, ROLE_FUA);
    uint64_t mark = span_is(fua, "true") || span_is(fua, "yes");
    bool is_word = mark || fua.length == 0 || span_is(fua, "false") || span_is(fua, "no");
    if (!is_word && (number_whole(fua, layout->decimal, 1, &mark) || mark > 1))
        return bad_field(error, "FUA mark", fua, "is neither 0 nor 1");
    event->fua |= mark;

    struct span hint = layout_field(layout, row, ROLE_HINT);
    if (hint.length == 0)
        return READ_EVENT;
    for (event->hint = 0; hint_names[event->hint]; event->hint++)
        if (span_is(hint, hint_names[event->hint]))
            return READ_EVENT;
    return bad_field(error, "hint", hint,
                     "is not concurrency, streaming, random, metadata or do-not-cache");
}

static enum reading parse_operation(const struct layout *layout, const struct fields *row,
                                    struct event *event, struct error *error)
{
    struct span field = layout_field(layout, row, ROLE_OP);
    if (op_codes_given(&layout->codes))
        return operation_from_codes(field, &layout->codes, layout->coding, event, error);
    enum reading reading = operation_parse(field, layout->coding, event, error);
    if (reading == READ_BAD) {
        struct error cause = *error;
        error_set(error, "%.600s (--reads and --writes can name other codes)", cause.text);
    }
    return reading;
}

static enum reading parse_request(const struct layout *layout, const struct fields *row,
                                  struct event *event, struct error *error)
{
    /* A row with an unlisted operation is some other event, and may have any width. */
    enum reading reading = READ_EVENT;
    if (layout->column[ROLE_OP] < (int)row->count)
        reading = parse_operation(layout, row, event, error);
    if (reading != READ_UNLISTED && !is_wide_enough(layout, row, error))
        return READ_BAD;
    if (reading == READ_EVENT)
        reading = parse_times(layout, row, event, error);
    if (reading == READ_EVENT)
        reading = parse_extent(layout, row, event, error);
    if (reading == READ_EVENT)
        reading = parse_device(layout, row, event, error);
    if (reading == READ_EVENT && (layout_has(layout, ROLE_FUA) || layout_has(layout, ROLE_HINT)))
        reading = parse_marks(layout, row, event, error);
    return reading;
}

static enum reading parse_staged(const struct layout *layout, const struct fields *row, bool wanted,
                                 struct event *event, struct error *error)
{
    enum stage stage = STAGE_ISSUE;
    bool has_stage = layout->column[ROLE_STAGE] < (int)row->count;
    if (has_stage && !stage_parse(layout_field(layout, row, ROLE_STAGE), &stage) && wanted)
        return bad_field(error, "event", layout_field(layout, row, ROLE_STAGE),
                         "is not one of Linux's, as those above it are");
    /* --where may ask for the rows of any action, even one that is no stage of a request. */
    if (stage == STAGE_OTHER && wanted &&
        filter_tests_column(&layout->filter, layout->column[ROLE_STAGE]))
        stage = STAGE_ISSUE;
    event->stage = (uint8_t)stage;
    enum reading reading =
        stage == STAGE_OTHER ? READ_NOTHING : parse_request(layout, row, event, error);
    if (reading == READ_OTHER && parse_device(layout, row, event, error) == READ_BAD)
        reading = READ_BAD;
    if (!wanted && reading != READ_EVENT)
        event->stage = STAGE_OTHER;
    return wanted ? reading : READ_UNWANTED;
}

enum reading table_parse_row(const struct layout *layout, const struct fields *row,
                             struct event *event, struct error *error)
{
    bool wanted = layout->filter.count == 0 || filter_keeps(&layout->filter, row);
    if (layout_has(layout, ROLE_STAGE))
        return parse_staged(layout, row, wanted, event, error);
    return wanted ? parse_request(layout, row, event, error) : READ_UNWANTED;
}

/* "Ending tracing...", or a licence. A row that was cut short still begins with its time. */
static bool is_prose(const struct layout *layout, const char *line)
{
    struct fields row;
    uint64_t ns;
    fields_split(line, layout->delimiter, &row);
    return row.filled > 0 && count_numbers(&row, layout->decimal) < 2 &&
           number_time(row.at[0], layout->decimal, 1, &ns);
}

static void set_time(struct table_reader *table, struct event *event)
{
    if (!layout_has(&table->layout, ROLE_TIME)) {
        uint64_t gap_ns = event->time_ns;
        event->time_ns = table->clock_ns;
        table->clock_ns += gap_ns;
    } else if (table->layout.traits & TRAIT_PARTS_FOLLOW) {
        if (table->at_join && event->time_ns + table->shift_ns < table->clock_ns)
            table->shift_ns = table->clock_ns - event->time_ns;
        table->clock_ns = event->time_ns += table->shift_ns;
        table->at_join = false;
    }
}

static enum reading parse_line(struct table_reader *table, char *line, struct event *event,
                               struct error *error)
{
    struct fields row;
    layout_split(&table->layout, line, &row);
    if (row.has_doubled_quotes)
        fields_undouble_quotes(line, &row);
    enum reading reading = table_parse_row(&table->layout, &row, event, error);
    if (reading == READ_EVENT) {
        set_time(table, event);
        return reading;
    }
    /* Files that were joined repeat their header. */
    bool is_header = strcasecmp(line, table->header) == 0;
    if (!is_header && !(table->layout.traits & TRAIT_PROSE && is_prose(&table->layout, line)))
        return reading;
    table->at_join = true;
    return is_header ? READ_NOTHING : READ_PROSE;
}

__attribute__((noinline)) static enum reading next_line(struct table_reader *table,
                                                        struct event *event, struct error *error)
{
    struct text_line line;
    event_clear(event);
    enum reading reading = line_reader_next(&table->lines, &line, event, error);
    if (reading != READ_EVENT)
        return reading;
    table->below_header = true;
    return parse_line(table, line.text, event, error);
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct table_reader *table = (struct table_reader *)reader;
    if (table->below_header) {
        const char *stop = plain_row_parse(&table->plain, text_ahead(table->lines.text), event);
        if (stop && (event->line = text_pass_line(table->lines.text, stop)))
            return READ_EVENT;
    }
    return next_line(table, event, error);
}

struct reader *table_open(struct text *text, const struct table *table)
{
    const struct layout *layout = &table->layout;
    const char *header = table->header ? table->header->text : "";
    size_t header_bytes = strlen(header) + 1;
    struct table_reader *self = line_reader_new(sizeof *self + header_bytes, text, layout->format);
    memcpy(self->header, header, header_bytes);
    self->layout = *layout;
    plain_row_plan(&self->plain, &self->layout);
    self->lines.first_line = table->first_line;

    struct reader *reader = &self->lines.reader;
    reader->next = next;
    reader->time_unit_ns = layout_has(layout, ROLE_TIME) ? layout->unit[ROLE_TIME] : 0;
    reader->time_unit_guessed = table->time_unit_guessed;
    reader->names_files = layout_has(layout, ROLE_FILE) && !layout_has(layout, ROLE_DEVICE);
    reader->has_stages = layout_has(layout, ROLE_STAGE);
    reader->has_majors = layout_has(layout, ROLE_MAJOR) && !layout_has(layout, ROLE_HOST);
    return reader;
}
