#include "trace/stream.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/units.h"
#include "trace/layout.h"

#define ADDRESS_LIMIT_BYTES ((UINT64_C(1) << LBA_BITS) * SECTOR_BYTES)

/* Leaves a simulation room to add to any time without overflow. */
#define MAX_YEARS 100
#define MAX_NS    (MAX_YEARS * UINT64_C(31557600) * NS_PER_S)

/* The window is topped up this many records at a time. */
#define BATCH 64

static void count(struct tally *tally, uint64_t line)
{
    if (tally->count++ == 0)
        tally->first_line = line;
}

/* Puts the file and line before the cause that the error holds, and the cure after it. */
__attribute__((cold)) static bool locate(const struct stream *stream, uint64_t line,
                                         const char *cure, struct error *error)
{
    struct error cause = *error;
    return error_set(error, "%s:%" PRIu64 ": %.600s%s", stream->notes->name, line, cause.text,
                     cure);
}

static bool pass_bad_line(struct stream *stream, uint64_t line, struct error *error)
{
    if (!stream->skip_bad)
        return locate(stream, line, "; correct it, or pass over such lines with --skip-bad", error);
    if (stream->bad.count == 0)
        stream->first_bad = *error;
    count(&stream->bad, line);
    return true;
}

static bool is_within_limits(const struct event *event, struct error *error)
{
    if (event->bytes > TRACE_MAX_REQUEST_BYTES && event->op != COMMAND_DISCARD)
        return error_set(error,
                         "a request of %" PRIu64 " bytes is over the limit of 4 GiB "
                         "(if its unit is wrong, see --size-unit)",
                         event->bytes);
    uint64_t end_bytes;
    if (__builtin_add_overflow(event->offset_bytes, event->bytes, &end_bytes) ||
        end_bytes > ADDRESS_LIMIT_BYTES)
        return error_set(error,
                         "the request ends past the limit of 2^%d sectors "
                         "(if its unit is wrong, see --address-unit)",
                         LBA_BITS);
    return true;
}

/* Queue events count until the first issue event, which discards them if they are still held. */
static bool is_taken(struct stream *stream, const struct event *event)
{
    if (stream->taking == TAKING_ISSUED)
        return !event->queued_only;
    if (event->queued_only) {
        stream->taking = TAKING_QUEUED;
        return true;
    }
    if (stream->delivered > 0) {
        count(&stream->issued_late, event->line);
        return false;
    }
    reorder_clear(&stream->window);
    stream->empty.count = 0;
    stream->taking = TAKING_ISSUED;
    return true;
}

static void hold_flush(struct stream *stream, const struct event *event, uint32_t device)
{
    *reorder_slot(&stream->window) = (struct trace_record){
        .time_ns = event->time_ns, .line = event->line, .device = device, .op = COMMAND_FLUSH};
    reorder_put(&stream->window);
}

static void hold_transfer(struct stream *stream, const struct event *event, uint32_t device)
{
    struct trace_record *record = reorder_slot(&stream->window);
    uint64_t end_bytes = event->offset_bytes + event->bytes;
    record->time_ns = event->time_ns;
    record->lba = event->offset_bytes / SECTOR_BYTES;
    record->sectors = (end_bytes + SECTOR_BYTES - 1) / SECTOR_BYTES - record->lba;
    record->bytes = event->bytes;
    record->line = event->line;
    record->device = device;
    record->op = event->op;
    record->hint = event->hint;
    record->fua = event->fua && event->op == COMMAND_WRITE;
    reorder_put(&stream->window);
}

static bool has_extent(const struct event *event)
{
    return event->op != COMMAND_FLUSH && event->bytes > 0;
}

static bool accept(struct stream *stream, const struct event *event, struct error *error)
{
    if (has_extent(event) && !is_within_limits(event, error))
        return pass_bad_line(stream, event->line, error);
    uint32_t device = devices_find(&stream->devices, event, error);
    if (device == NO_DEVICE)
        return locate(stream, event->line, "", error);
    if (!stream->devices.all[device].selected || !is_taken(stream, event))
        return true;
    if (event->flush_first || event->op == COMMAND_FLUSH)
        hold_flush(stream, event, device);
    else if (event->bytes == 0)
        count(&stream->empty, event->line);
    if (has_extent(event))
        hold_transfer(stream, event, device);
    return true;
}

static bool fill_window(struct stream *stream, struct error *error)
{
    uint32_t wanted = stream->low_water + BATCH;
    while (stream->window.count < wanted) {
        struct event event;
        event_clear(&event);
        enum reading reading = stream->reader->next(stream->reader, &event, error);
        if (reading == READ_EVENT) {
            if (!accept(stream, &event, error))
                return false;
        } else if (reading == READ_END) {
            stream->low_water = 0;
            break;
        } else if (reading == READ_OTHER && !event.queued_only) {
            count(&stream->other, event.line);
        } else if (reading == READ_FAILED ||
                   (reading == READ_BAD && !pass_bad_line(stream, event.line, error))) {
            return false;
        }
    }
    return true;
}

static void note_tally(const struct stream *stream, const struct tally *tally, const char *what)
{
    if (tally->count > 0)
        notes_add(stream->notes, "%s: %" PRIu64 ", the first on line %" PRIu64, what, tally->count,
                  tally->first_line);
}

/* A unit that is wrong is wrong by a factor of a thousand, so wide bounds catch it. */
static void doubt_rate(const struct stream *stream)
{
    const struct reader *reader = stream->reader;
    if (!reader->time_unit_ns || stream->requests < 2)
        return;
    double seconds = (double)stream->now_ns / NS_PER_S;
    double gap_s = seconds / (double)(stream->requests - 1);
    double longest_s = reader->time_unit_guessed ? 1 : 100;
    double shortest_s = reader->time_unit_guessed ? 5e-6 : 5e-7;
    if (gap_s > longest_s || (gap_s < shortest_s && (seconds > 0 || stream->requests > 1000)))
        notes_add(stream->notes,
                  "warning: %" PRIu64 " requests in %.6g s is an implausible rate; "
                  "if its times are not in %s, use --time-unit",
                  stream->requests, seconds, time_unit_name(reader->time_unit_ns));
}

static void add_closing_notes(const struct stream *stream)
{
    if (stream->taking == TAKING_QUEUED)
        notes_add(stream->notes, "no issue events (D) were found, so queue events (Q) are used");
    note_tally(stream, &stream->issued_late, "warning: issue events that came too late to be used");
    if (stream->bad.count > 0)
        notes_add(stream->notes,
                  "bad lines skipped: %" PRIu64 ", the first on line %" PRIu64 ": %.600s",
                  stream->bad.count, stream->bad.first_line, stream->first_bad.text);
    note_tally(stream, &stream->other,
               "records left out that are no read, write, flush or discard");
    note_tally(stream, &stream->empty, "requests of no bytes left out");
    note_tally(stream, &stream->late,
               "warning: sort the file by time; requests too far out of order, which keep their "
               "place and lose their time");
    devices_note_alike(&stream->devices, stream->notes);
    doubt_rate(stream);
}

static bool complain_of_no_requests(const struct stream *stream, struct error *error)
{
    const char *name = stream->notes->name;
    if (stream->devices.wanted && stream->devices.count > 0) {
        char names[600];
        devices_list(&stream->devices, names, sizeof names);
        return error_set(error, "%s: --device %s selects no reads or writes; its devices are: %s",
                         name, stream->devices.wanted, names);
    }
    if (stream->bad.count > 0)
        return error_set(error,
                         "%s:%" PRIu64 ": %.600s; with such lines skipped no request is left, "
                         "so check the format",
                         name, stream->bad.first_line, stream->first_bad.text);
    return error_set(error,
                     "%s: read as %s, it holds no reads or writes; "
                     "check that this is the right file",
                     name, stream->reader->format);
}

__attribute__((cold)) static enum trace_step end(struct stream *stream, struct error *error)
{
    if (stream->requests == 0) {
        complain_of_no_requests(stream, error);
        return TRACE_ERROR;
    }
    if (!stream->ended)
        add_closing_notes(stream);
    stream->ended = true;
    return TRACE_END;
}

__attribute__((cold, noinline)) static enum trace_step
refuse_time(const struct stream *stream, uint64_t line, struct error *error)
{
    error_set(error, "the time is over %d years after the first request's", MAX_YEARS);
    locate(stream, line, "; correct it, or set --time-unit", error);
    return TRACE_ERROR;
}

/* Gives a record from the window its time from the origin, and its device's number. */
static inline enum trace_step deliver(struct stream *stream, struct trace_record *record,
                                      struct error *error)
{
    stream->delivered++;
    if (record->time_ns < stream->origin_ns + stream->now_ns)
        count(&stream->late, record->line);
    else
        stream->now_ns = record->time_ns - stream->origin_ns;
    if (stream->now_ns > MAX_NS)
        return refuse_time(stream, record->line, error);
    record->time_ns = stream->now_ns;

    struct device *device = &stream->devices.all[record->device];
    if (device->number == NO_DEVICE) {
        device->number = stream->numbered++;
        stream->by_number[device->number] = record->device;
    }
    if (record->lba + record->sectors > device->end_sector)
        device->end_sector = record->lba + record->sectors;
    record->device = device->number;
    record->file = device->number | stream->no_file;
    stream->requests += record->op == COMMAND_READ || record->op == COMMAND_WRITE;
    return TRACE_RECORD;
}

__attribute__((noinline)) static enum trace_step
next_in_any_case(struct stream *stream, struct trace_record *record, struct error *error)
{
    if (stream->window.count < stream->low_water && !fill_window(stream, error))
        return TRACE_ERROR;
    if (stream->window.count == 0)
        return end(stream, error);
    reorder_take(&stream->window, record);
    if (stream->delivered == 0)
        stream->origin_ns = record->time_ns;
    return deliver(stream, record, error);
}

/* The usual case calls nothing, and so has no registers to save. */
enum trace_step stream_next(struct stream *stream, struct trace_record *record, struct error *error)
{
    if (stream->window.count <= stream->low_water || stream->window.in_heap > 0)
        return next_in_any_case(stream, record, error);
    reorder_take(&stream->window, record);
    return deliver(stream, record, error);
}

void stream_start(struct stream *stream, struct reader *reader, const struct trace_options *options,
                  struct notes *notes)
{
    stream->reader = reader;
    stream->notes = notes;
    /* One event may be two records: a flush, and a write. */
    stream->low_water = reader->sorted ? 1 : REORDER_WINDOW - BATCH - 1;
    stream->no_file = reader->names_files ? 0 : TRACE_NO_FILE;
    stream->skip_bad = options->skip_bad;
    stream->devices.wanted = options->device;
    stream->devices.are_files = reader->names_files;
    stream->devices.joint = reader->has_majors ? ',' : '_';
    stream->by_number = must_allocate(TRACE_MAX_DEVICES, sizeof *stream->by_number);
}

void stream_release(struct stream *stream)
{
    if (stream->reader)
        stream->reader->close(stream->reader);
    devices_release(&stream->devices);
    free(stream->by_number);
}
