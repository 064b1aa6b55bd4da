/*
 * Linux's block tracepoints, as ftrace, trace-cmd and perf script print them:
 *
 *   app-41 [000] ..... 900.054000: block_rq_issue: 8,0 WS 4096 () 5468432 + 8 [app]
 *   app 41 [000] 900.054000: block:block_rq_issue: 8,0 WS 4096 () 5468432 + 8 0x2,0,4 [app]
 *   app-41 [000] ..... 900.054000: 8,0 D WS 5468432 + 8 [app]          (ftrace's "blk" tracer)
 *
 * What stands before the time depends on the tool and its options, and is not read.
 */
#include <inttypes.h>

#include "base/units.h"
#include "trace/formats/formats.h"
#include "trace/formats/linux_text.h"
#include "trace/layout.h"
#include "trace/number.h"
#include "trace/stage.h"

/* The columns that --where may name. */
#define TITLES "device action rwbs comm"

struct ftrace_reader {
    struct line_reader lines;
    struct filter filter;
    struct notes *notes;
    bool loss_noted;
};

/* A line's event. */
struct traced {
    struct span time;
    struct span name;    /* empty from the blk tracer */
    const char *payload; /* from the device on */
};

static struct span take_word(const char **next)
{
    const char *start = *next;
    while (*start == ' ' || *start == '\t')
        start++;
    const char *end = start;
    while ((unsigned char)*end > ' ' || (*end && *end != ' ' && *end != '\t'))
        end++;
    *next = end;
    return (struct span){start, (size_t)(end - start)};
}

static bool take_colon(struct span *word)
{
    bool found = word->length > 1 && word->text[word->length - 1] == ':';
    word->length -= found;
    return found;
}

static bool has_fraction(struct span time)
{
    return memchr(time.text, '.', time.length);
}

/* Finds "TIME: NAME:". A line of a call stack or of a tool's own remarks has none. */
static bool find_event(const char *next, struct traced *traced)
{
    while (*next) {
        traced->time = take_word(&next);
        if (!is_digit(*traced->time.text) || !take_colon(&traced->time))
            continue;
        const char *after = traced->payload = next;
        traced->name = take_word(&after);
        if (linux_is_device(traced->name) && has_fraction(traced->time)) {
            traced->name.length = 0;
            return true;
        }
        if (span_is_digits(traced->name)) /* perf's count of events in the sample */
            traced->name = take_word(&after);
        traced->payload = after;
        if (take_colon(&traced->name))
            return true;
    }
    return false;
}

static bool is_block_event(const struct traced *traced)
{
    return traced->name.length == 0 || stage_from_tracepoint(traced->name) != STAGE_OTHER;
}

/* The first block event; or else, if half of the sample is other events, one of those. */
static bool find_evidence(const struct sample *sample, struct traced *found)
{
    unsigned events = 0, lines = 0;
    for (unsigned i = 0; i < sample->count; i++) {
        struct traced traced;
        if (sample->lines[i].comment)
            continue;
        lines++;
        if (!find_event(sample->lines[i].text, &traced))
            continue;
        *found = traced;
        if (is_block_event(&traced))
            return true;
        events += has_fraction(traced.time);
    }
    return events > 0 && 2 * events >= lines;
}

bool ftrace_recognize(const struct sample *sample)
{
    struct traced traced;
    return find_evidence(sample, &traced);
}

/* For a line in which no event was found: it must not pass for a remark if it holds a request. */
static bool is_broken_event(const char *line)
{
    const char *plus = strstr(line, " + ");
    return strstr(line, "block_rq_issue:") ||
           (plus && plus > line && is_digit(plus[-1]) && is_digit(plus[3]));
}

/* The kernel's buffer overflows if events come faster than the tool reads them. */
static bool tells_of_loss(const char *line)
{
    const char *counts = strstr(line, "entries-written: ");
    if (!counts)
        return strstr(line, "[LOST ") || strstr(line, "EVENTS DROPPED]") ||
               strstr(line, "PERF_RECORD_LOST");
    uint64_t kept = 0, written = 0;
    const char *slash = number_more_digits(strchr(counts, ' ') + 1, &kept);
    return *slash == '/' && number_more_digits(slash + 1, &written) && kept < written;
}

/* The fields between the letters and the sector vary with the event and the kernel's version. */
static enum reading parse_extent(const char *next, struct event *event, struct error *error)
{
    struct span sector = {"", 0}, word;
    while ((word = take_word(&next)).length > 0 && *word.text != '[' && *word.text != '+')
        sector = word;
    if (*word.text == '[')
        return linux_without_extent(event);
    struct span count = take_word(&next);
    if (!strchr(next, '[')) {
        error_set(error, "the event does not end in 'sector + count [process]'");
        return READ_BAD;
    }
    return span_is(count, "0") ? linux_without_extent(event)
                               : linux_parse_extent(sector, count, event, error);
}

static enum reading parse_event(const struct ftrace_reader *self, const struct traced *traced,
                                struct event *event, struct error *error)
{
    const char *next = traced->payload;
    event->device = take_word(&next);
    event->stage = traced->name.length > 0 ? stage_from_tracepoint(traced->name)
                                           : stage_from_action(take_word(&next));
    if (event->stage == STAGE_OTHER)
        return READ_NOTHING;
    if (!linux_is_device(event->device))
        return bad_field(error, "device", event->device, "is not major,minor");
    struct span letters = take_word(&next);
    enum reading reading =
        linux_parse_time(traced->time, self->lines.reader.time_unit_ns, event, error);
    if (reading == READ_EVENT)
        reading = operation_from_letters(letters, event, error);
    if (reading == READ_EVENT)
        reading = parse_extent(next, event, error);
    if (reading != READ_EVENT || self->filter.count == 0)
        return reading;
    struct fields row = {
        .count = 4,
        .at = {event->device, {&STAGE_LETTERS[event->stage], 1}, letters, linux_process(next)}};
    return filter_keeps(&self->filter, &row) ? READ_EVENT : READ_UNWANTED;
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct ftrace_reader *self = (struct ftrace_reader *)reader;
    struct text_line line;
    struct traced traced;
    enum reading reading = line_reader_next(&self->lines, &line, event, error);
    if (reading == READ_END || reading == READ_FAILED)
        return reading;
    if (reading == READ_EVENT && find_event(line.text, &traced))
        return is_block_event(&traced) ? parse_event(self, &traced, event, error) : READ_NOTHING;
    if (reading == READ_EVENT && is_broken_event(line.text))
        return bad_field(error, "line", span_trimmed(span_of(line.text)),
                         "has no time and event's name before its fields");
    if (!self->loss_noted && tells_of_loss(line.text)) {
        self->loss_noted = true;
        notes_add(self->notes,
                  "warning: line %" PRIu64
                  " says that events were lost; record with a larger buffer",
                  line.number);
    }
    return READ_NOTHING;
}

struct reader *ftrace_open(struct text *text, const struct sample *sample,
                           const struct choices *choices, struct notes *notes, struct error *error)
{
    struct filter filter;
    if (!linux_parse_filter(&filter, TITLES, choices, error))
        return NULL;
    struct traced first = {span_of("0.0"), span_of(""), NULL};
    find_evidence(sample, &first);
    bool from_perf = memchr(first.name.text, ':', first.name.length);
    struct ftrace_reader *self = line_reader_new(sizeof *self, text, from_perf ? "perf" : "ftrace");
    self->filter = filter;
    self->notes = notes;

    /* A clock that is not the default prints a bare count, most often of nanoseconds. */
    struct reader *reader = &self->lines.reader;
    reader->next = next;
    reader->has_stages = true;
    reader->time_unit_guessed = !choices->time_unit_ns && span_is_digits(first.time);
    reader->time_unit_ns = choices->time_unit_ns       ? choices->time_unit_ns
                           : reader->time_unit_guessed ? 1
                                                       : NS_PER_S;
    notes_add(notes, "read as %s: times in %s%s, addresses and sizes in sectors", reader->format,
              time_unit_name(reader->time_unit_ns),
              reader->time_unit_guessed ? " (assumed; see --time-unit)" : "");
    return reader;
}
