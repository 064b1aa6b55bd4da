/*
 * fio's I/O log: "[time] file action [offset length]". Version 3 has the time, in microseconds;
 * version 2 has `wait` actions instead. Each file is a device, and need not be added or opened.
 */
#include "base/units.h"
#include "trace/formats/formats.h"
#include "trace/layout.h"
#include "trace/number.h"

struct fio_reader {
    struct line_reader lines;
    unsigned version;
    char delimiter;
    uint64_t unit_ns;
    uint64_t start_ns; /* fio appends to a log, and each run's times begin again */
    uint64_t clock_ns;
};

/* The version in "fio version 3 iolog", or 0. It also gives the delimiter between those words. */
static unsigned header_version(const char *line, char *delimiter)
{
    for (const char *next = " ;,"; *next; next++) {
        struct fields words;
        fields_split(line, *next, &words);
        if (words.filled == 4 && span_is(words.at[0], "fio") && span_is(words.at[1], "version") &&
            (span_is(words.at[2], "2") || span_is(words.at[2], "3"))) {
            *delimiter = *next;
            return (unsigned)(*words.at[2].text - '0');
        }
    }
    return 0;
}

static const struct sample_line *find_header(const struct sample *sample)
{
    char delimiter;
    for (unsigned i = 0; i < sample->count; i++)
        if (strcasestr(sample->lines[i].text, "iolog") &&
            header_version(sample->lines[i].text, &delimiter))
            return &sample->lines[i];
    return NULL;
}

bool fio_recognize(const struct sample *sample)
{
    return find_header(sample);
}

static enum reading set_clock(struct fio_reader *self, uint64_t from_ns, struct span field,
                              struct error *error)
{
    uint64_t ns;
    const char *problem = number_time(field, '.', self->unit_ns, &ns);
    if (!problem && __builtin_add_overflow(from_ns, ns, &ns))
        problem = "is too large";
    if (problem)
        return bad_field(error, "time", field, problem);
    self->clock_ns = ns;
    return READ_NOTHING;
}

static enum reading parse_extent(struct span offset, struct span length, struct event *event,
                                 struct error *error)
{
    const char *problem = number_whole(offset, '.', 1, &event->offset_bytes);
    if (problem)
        return bad_field(error, "offset", offset, problem);
    problem = number_whole(length, '.', 1, &event->bytes);
    return problem ? bad_field(error, "length", length, problem) : READ_EVENT;
}

/* The line is read from its end, since a file's name may hold spaces. */
static enum reading parse_action(struct fio_reader *self, const struct fields *words,
                                 struct event *event, struct error *error)
{
    unsigned name = self->version == 3, action = words->filled - 1;
    while (action > name + 1 && action + 3 > words->filled && is_digit(*words->at[action].text))
        action--;
    struct span verb = words->at[action], last_word = words->at[action - 1], none = {"", 0};
    struct span offset = action + 1 < words->filled ? words->at[action + 1] : none;
    struct span length = action + 2 < words->filled ? words->at[action + 2] : none;
    event->device = (struct span){
        words->at[name].text, (size_t)(last_word.text + last_word.length - words->at[name].text)};

    if (span_is(verb, "add") || span_is(verb, "open") || span_is(verb, "close"))
        return READ_NOTHING;
    if (span_is(verb, "wait"))
        return set_clock(self, self->clock_ns, offset, error);
    if (span_is(verb, "sync_file_range"))
        return READ_OTHER;
    if (self->version == 3 && set_clock(self, self->start_ns, words->at[0], error) == READ_BAD)
        return READ_BAD;
    event->time_ns = self->clock_ns;
    enum reading reading = operation_parse(verb, OP_WORD, event, error);
    if (reading != READ_EVENT || event->op == COMMAND_FLUSH)
        return reading;
    return parse_extent(offset, length, event, error);
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct fio_reader *self = (struct fio_reader *)reader;
    struct text_line line;
    enum reading reading = line_reader_next(&self->lines, &line, event, error);
    /* In version 2 a line begins with a path, which may look like a comment. */
    if (reading == READ_NOTHING && line.number >= self->lines.first_line && self->version == 2 &&
        strncmp(line.text, "//", 2) == 0 && line.text[2] > ' ')
        reading = READ_EVENT;
    if (reading != READ_EVENT)
        return reading;

    struct fields words;
    fields_split(line.text, self->delimiter, &words);
    if (words.filled < 2u + (self->version == 3))
        reading = bad_field(error, "line", span_of(line.text), "is not an action of a fio log");
    else
        reading = parse_action(self, &words, event, error);

    unsigned version = reading == READ_BAD ? header_version(line.text, &self->delimiter) : 0;
    if (!version)
        return reading;
    self->version = version;
    self->start_ns = self->clock_ns;
    return READ_NOTHING;
}

struct reader *fio_open(struct text *text, const struct sample *sample,
                        const struct choices *choices, struct notes *notes, struct error *error)
{
    if (!reader_takes_no_filter(choices, "fio", error))
        return NULL;
    struct fio_reader *self = line_reader_new(sizeof *self, text, "fio");
    const struct sample_line *header = find_header(sample);
    self->delimiter = ' ';
    if (header) {
        self->version = header_version(header->text, &self->delimiter);
        self->lines.first_line = header->number + 1;
    } else {
        self->version = sample->count > 0 && is_digit(*sample->lines[0].text) ? 3 : 2;
    }
    self->unit_ns = choices->time_unit_ns ? choices->time_unit_ns : NS_PER_US;
    self->lines.reader.next = next;
    self->lines.reader.names_files = true;
    notes_add(notes, "read as fio version %u: %s in %s, addresses and sizes in bytes",
              self->version, self->version == 3 ? "times" : "waits", time_unit_name(self->unit_ns));
    return &self->lines.reader;
}
