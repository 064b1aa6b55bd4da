/* What blkparse prints: "8,0  3  17  0.000009435  1867  D  WS 763360912 + 16 [process]". */
#include "base/units.h"
#include "trace/formats/formats.h"
#include "trace/formats/linux_text.h"
#include "trace/layout.h"
#include "trace/stage.h"

enum { DEVICE, CPU, SEQUENCE, TIME, PID, ACTION, LETTERS, SECTOR, PLUS, COUNT };

/* The columns that --where may name. */
#define TITLES "device cpu sequence time pid action rwbs comm"

struct blkparse_reader {
    struct line_reader lines;
    struct filter filter;
    char delimiter;
    bool in_summary; /* within the statistics that end a run, or above the first event */
};

static bool has_extent(const struct fields *fields)
{
    return fields->filled > COUNT && fields->at[PLUS].length == 1 && *fields->at[PLUS].text == '+';
}

static bool is_event(const struct fields *fields)
{
    return fields->filled > 0 && linux_is_device(fields->at[DEVICE]);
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

static enum reading parse_event(const struct fields *fields, uint64_t unit_ns, struct event *event,
                                struct error *error)
{
    event->stage = stage_from_action(fields->at[ACTION]);
    if (event->stage == STAGE_OTHER)
        return READ_NOTHING;
    /* Only its process name, or the start of that, shows that a line was not cut short. */
    unsigned last = fields->filled - 1;
    while (last > LETTERS && *fields->at[last].text != '[')
        last--;
    if (last == LETTERS && !has_extent(fields)) {
        error_set(error, "the event has neither 'sector + count' nor a process");
        return READ_BAD;
    }

    event->device = fields->at[DEVICE];
    enum reading reading = linux_parse_time(fields->at[TIME], unit_ns, event, error);
    if (reading == READ_EVENT)
        reading = operation_from_letters(fields->at[LETTERS], event, error);
    if (reading != READ_EVENT)
        return reading;
    return has_extent(fields)
               ? linux_parse_extent(fields->at[SECTOR], fields->at[COUNT], event, error)
               : linux_without_extent(event);
}

static bool is_wanted(const struct filter *filter, struct fields *fields)
{
    fields->at[LETTERS + 1] = linux_process(fields->at[LETTERS].text);
    fields->count = LETTERS + 2;
    return filter_keeps(filter, fields);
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
        reading = parse_event(&fields, reader->time_unit_ns, event, error);
        return reading == READ_EVENT && self->filter.count > 0 && !is_wanted(&self->filter, &fields)
                   ? READ_UNWANTED
                   : reading;
    }
    self->in_summary |= begins_summary(line.text);
    if (self->in_summary && !is_event(&fields))
        return READ_NOTHING;
    return bad_field(error, "line", span_of(line.text), "is not an event as blkparse prints it");
}

struct reader *blkparse_open(struct text *text, const struct sample *sample,
                             const struct choices *choices, struct notes *notes,
                             struct error *error)
{
    struct filter filter;
    if (!linux_parse_filter(&filter, TITLES, choices, error))
        return NULL;
    struct blkparse_reader *self = line_reader_new(sizeof *self, text, "blkparse");
    char delimiter = find_delimiter(sample);
    self->delimiter = delimiter ? delimiter : ' ';
    self->in_summary = true;
    self->filter = filter;

    struct reader *reader = &self->lines.reader;
    reader->next = next;
    reader->has_stages = true;
    reader->time_unit_ns = choices->time_unit_ns ? choices->time_unit_ns : NS_PER_S;
    notes_add(notes, "read as blkparse: times in %s, addresses and sizes in sectors",
              time_unit_name(reader->time_unit_ns));
    return reader;
}
