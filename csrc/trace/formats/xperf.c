/*
 * The text that Windows's xperf dumps. Each kind of event has its own columns: their titles stand
 * between BeginHeader and EndHeader, and each row begins with its event's name.
 */
#include <inttypes.h>

#include "base/units.h"
#include "trace/formats/formats.h"
#include "trace/formats/table.h"
#include "trace/number.h"

#define TRANSFER_COLUMNS "op=1,time=TimeStamp,disk=DiskNum,offset=ByteOffset,size=IOSize"

static const struct kind {
    const char *name;
    const char *columns;
} kinds[] = {
    {"DiskRead", TRANSFER_COLUMNS},
    {"DiskWrite", TRANSFER_COLUMNS},
    {"DiskFlush", "op=1,time=TimeStamp,disk=DiskNum"},
};

#define KINDS (sizeof kinds / sizeof *kinds)

struct xperf_reader {
    struct line_reader lines;
    struct choices choices;
    struct notes *notes;
    struct event_layout {
        struct layout layout; /* its format is NULL until the event's titles have been read */
        int process;          /* the column of "name ( PID)" */
    } events[KINDS];
};

/* The index in `kinds` of a line's event, with the delimiter that follows its name; or KINDS. */
static size_t kind_of(const char *line, char *delimiter)
{
    const char *name = line + strspn(line, " \t\""), *end = name + strcspn(name, " \t\",;|");
    size_t kind = 0;
    while (kind < KINDS && !span_is((struct span){name, (size_t)(end - name)}, kinds[kind].name))
        kind++;
    *delimiter = end[strspn(end, " \"")];
    return *delimiter && strchr("\t,;|", *delimiter) ? kind : KINDS;
}

static bool is_header(const struct fields *row)
{
    return row->filled > 1 && span_is(row->at[1], "TimeStamp");
}

bool xperf_recognize(const struct sample *sample)
{
    for (unsigned i = 0; i < sample->count; i++) {
        const char *line = sample->lines[i].text;
        struct span first = span_of(line + strspn(line, " \t\""));
        char delimiter;
        if (span_take_prefix(&first, "BeginHeader") ||
            (kind_of(line, &delimiter) < KINDS && strcasestr(line, "ByteOffset")))
            return true;
    }
    return false;
}

static enum reading take_titles(struct xperf_reader *self, size_t kind, const struct fields *titles,
                                char delimiter, struct error *error)
{
    struct layout layout;
    if (!layout_from_list(kinds[kind].columns, titles, &layout, error)) {
        error_set(error, "the titles of %s lack TimeStamp, DiskNum, ByteOffset or IOSize",
                  kinds[kind].name);
        return READ_BAD;
    }
    /* A flush has no file's name to be chosen by, so --where leaves flushes alone if it must. */
    if (!filter_parse(&layout.filter, self->choices.where, titles, error)) {
        if (layout_has(&layout, ROLE_OFFSET))
            return READ_FAILED;
        layout.filter.count = 0;
    }
    layout.format = "xperf";
    layout.delimiter = delimiter;
    layout.decimal = self->choices.decimal ? self->choices.decimal : '.';
    layout.numbered = true;
    layout.unit[ROLE_TIME] = self->lines.reader.time_unit_ns;
    layout.unit[ROLE_OFFSET] = layout.unit[ROLE_SIZE] = 1;
    self->events[kind] =
        (struct event_layout){layout, layout_column_titled(titles, span_of("Process Name ( PID)"))};
    return READ_NOTHING;
}

/* xperf does not quote a process's name, which may hold a comma. The field ends with its PID. */
static void join_process_name(struct fields *row, int column)
{
    for (unsigned last = (unsigned)column; column != NO_COLUMN && last < row->filled; last++) {
        struct span field = row->at[last];
        if (field.length > 0 && field.text[field.length - 1] == ')') {
            fields_join(row, (unsigned)column, last - (unsigned)column + 1);
            return;
        }
        if (last > (unsigned)column && span_take_prefix(&field, "0x"))
            return;
    }
}

static void note_lost_events(const struct xperf_reader *self, const struct text_line *line)
{
    static const char mark[] = "Events Lost: ";
    const char *lost = *line->text == 'O' ? strstr(line->text, mark) : NULL; /* "OS Version: ..." */
    uint64_t count = 0;
    if (lost && number_more_digits(lost + strlen(mark), &count) && count > 0)
        notes_add(self->notes,
                  "warning: line %" PRIu64
                  " says that events were lost; record with larger buffers",
                  line->number);
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct xperf_reader *self = (struct xperf_reader *)reader;
    struct text_line line;
    enum reading reading = line_reader_next(&self->lines, &line, event, error);
    if (reading != READ_EVENT)
        return reading;
    char delimiter;
    size_t kind = kind_of(line.text, &delimiter);
    if (kind == KINDS) {
        note_lost_events(self, &line);
        return READ_NOTHING;
    }

    struct fields row;
    fields_split(line.text, delimiter, &row);
    if (is_header(&row))
        return take_titles(self, kind, &row, delimiter, error);
    const struct event_layout *known = &self->events[kind];
    if (!known->layout.format) {
        error_set(error, "no header above gives the titles of %s", kinds[kind].name);
        return READ_BAD;
    }
    join_process_name(&row, known->process);
    return table_parse_row(&known->layout, &row, event, error);
}

struct reader *xperf_open(struct text *text, const struct sample *sample,
                          const struct choices *choices, struct notes *notes, struct error *error)
{
    (void)sample;
    (void)error;
    struct xperf_reader *self = line_reader_new(sizeof *self, text, "xperf");
    self->choices = *choices;
    self->notes = notes;
    struct reader *reader = &self->lines.reader;
    reader->next = next;
    reader->time_unit_ns = choices->time_unit_ns ? choices->time_unit_ns : NS_PER_US;
    notes_add(notes, "read as xperf: times of completion in %s, addresses and sizes in bytes",
              time_unit_name(reader->time_unit_ns));
    return reader;
}
