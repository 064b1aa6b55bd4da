/* What blkparse prints: "8,0  3  17  0.000009435  1867  D  WS 763360912 + 16 [process]". */
#include <ctype.h>

#include "base/units.h"
#include "trace/formats/formats.h"
#include "trace/layout.h"
#include "trace/number.h"

enum { DEVICE, CPU, SEQUENCE, TIME, PID, ACTION, LETTERS, SECTOR, PLUS, COUNT };

struct blkparse_reader {
    struct line_reader lines;
    char delimiter;
    bool in_summary; /* of the statistics that end a run, or the text above the first event */
};

/* Cheaper than span_is, for the one-character fields of every line. `mark` is not in lower case. */
static bool is_mark(struct span field, char mark)
{
    return field.length == 1 && (*field.text == mark || *field.text == tolower(mark));
}

static bool is_event(const struct fields *fields)
{
    if (fields->filled == 0)
        return false;
    struct span device = fields->at[DEVICE];
    uint64_t ignored = 0;
    const char *joint = number_more_digits(device.text, &ignored),
               *end = device.text + device.length;
    return joint > device.text && joint + 1 < end && (*joint == ',' || *joint == ':') &&
           number_more_digits(joint + 1, &ignored) == end;
}

static bool is_whole_event(const struct fields *fields)
{
    return is_event(fields) && fields->filled > LETTERS && is_digit(*fields->at[PID].text) &&
           fields->at[ACTION].length <= 2 && !is_digit(*fields->at[ACTION].text) &&
           !is_digit(*fields->at[LETTERS].text);
}

/* The delimiter with which the sample holds an event, or 0. A spreadsheet may have changed it. */
static char find_delimiter(const struct sample *sample)
{
    for (const char *delimiter = " ;,"; *delimiter; delimiter++) {
        for (unsigned i = 0; i < sample->count && i < SAMPLE_LINES / 2; i++) {
            struct fields fields;
            fields_split(sample->lines[i].text, *delimiter, &fields);
            if (is_whole_event(&fields))
                return *delimiter;
        }
    }
    return 0;
}

bool blkparse_recognize(const struct sample *sample)
{
    return find_delimiter(sample);
}

/* Statistics are headed "CPU0 (sda):", "Total (sda):" or, for a process, "fio (1234)". */
static bool begins_summary(const char *line)
{
    line += strspn(line, " \t\"");
    return !is_digit(*line) && (strpbrk(line, "(:") || strncasecmp(line, "Input", 5) == 0 ||
                                strncasecmp(line, "=== ", 4) == 0);
}

static enum reading parse_extent(const struct fields *fields, struct event *event,
                                 struct error *error)
{
    if (fields->filled > COUNT && is_mark(fields->at[PLUS], '+')) {
        const char *problem =
            number_whole(fields->at[SECTOR], '.', SECTOR_BYTES, &event->offset_bytes);
        /* A flush may have the sector -1. */
        if (problem && !span_is(fields->at[COUNT], "0"))
            return bad_field(error, "sector", fields->at[SECTOR], problem);
        problem = number_whole(fields->at[COUNT], '.', SECTOR_BYTES, &event->bytes);
        return problem ? bad_field(error, "size", fields->at[COUNT], problem) : READ_EVENT;
    }
    /* A flush has no extent, and neither has a command passed through to the device. */
    return event->flush_first || event->op == COMMAND_FLUSH ? READ_EVENT : READ_OTHER;
}

static enum reading parse_event(const struct fields *fields, uint64_t unit_ns, struct event *event,
                                struct error *error)
{
    event->queued_only = is_mark(fields->at[ACTION], 'Q');
    if (!event->queued_only && !is_mark(fields->at[ACTION], 'D'))
        return READ_NOTHING;
    /* Only its process name, or the start of that, shows that a line was not cut short. */
    unsigned last = fields->filled - 1;
    while (last > LETTERS && *fields->at[last].text != '[')
        last--;
    if (last == LETTERS && !(fields->filled > COUNT && is_mark(fields->at[PLUS], '+'))) {
        error_set(error, "the event has neither 'sector + count' nor a process");
        return READ_BAD;
    }

    struct span time = fields->at[TIME];
    char decimal = memchr(time.text, ',', time.length) ? ',' : '.';
    const char *problem = number_time(time, decimal, unit_ns, &event->time_ns);
    if (problem)
        return bad_field(error, "time", time, problem);
    event->device = fields->at[DEVICE];
    enum reading reading = operation_from_letters(fields->at[LETTERS], event, error);
    return reading == READ_EVENT ? parse_extent(fields, event, error) : reading;
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct blkparse_reader *self = (struct blkparse_reader *)reader;
    struct text_line line;
    enum reading reading = line_reader_next(&self->lines, &line, event, error);
    if (reading != READ_EVENT)
        return reading;

    struct fields fields;
    fields_split(line.text, self->delimiter, &fields);
    if (is_whole_event(&fields)) {
        self->in_summary = false;
        return parse_event(&fields, reader->time_unit_ns, event, error);
    }
    self->in_summary |= begins_summary(line.text);
    if (self->in_summary && !is_event(&fields))
        return READ_NOTHING;
    return bad_field(error, "line", span_of(line.text), "is not an event as blkparse prints it");
}

struct reader *blkparse_open(struct text *text, const struct sample *sample,
                             const struct choices *choices, struct notes *notes)
{
    struct blkparse_reader *self = line_reader_new(sizeof *self, text, "blkparse");
    char delimiter = find_delimiter(sample);
    self->delimiter = delimiter ? delimiter : ' ';
    self->in_summary = true;

    struct reader *reader = &self->lines.reader;
    reader->next = next;
    reader->time_unit_ns = choices->time_unit_ns ? choices->time_unit_ns : NS_PER_S;
    notes_add(notes, "read as blkparse: times in %s, addresses and sizes in sectors",
              time_unit_name(reader->time_unit_ns));
    return reader;
}
