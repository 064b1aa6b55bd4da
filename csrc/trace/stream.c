/* Fills a window with a reader's events, and delivers them from it in order of time. */
#include "trace/stream.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/units.h"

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

static void count_fault(struct faults *faults, uint64_t line, const struct error *error)
{
    if (faults->tally.count == 0)
        faults->first = *error;
    count(&faults->tally, line);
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
    count_fault(&stream->bad, line, error);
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

__attribute__((always_inline)) static inline bool
hold(struct stream *stream, const struct event *event, uint32_t device, struct error *error)
{
    if (has_extent(event) && !is_within_limits(event, error))
        return pass_bad_line(stream, event->line, error);
    if (event->flush_first || event->op == COMMAND_FLUSH)
        hold_flush(stream, event, device);
    else if (event->bytes == 0)
        count(&stream->empty, event->line);
    if (has_extent(event))
        hold_transfer(stream, event, device);
    return true;
}

static bool accept(struct stream *stream, const struct event *event, struct error *error)
{
    uint32_t device = devices_find(&stream->devices, event, error);
    if (device == NO_DEVICE)
        return locate(stream, event->line, "", error);
    return !stream->devices.all[device].selected || hold(stream, event, device, error);
}

/* A better stage replaces the events in the window, unless some have been delivered already. */
static bool takes_stage(struct stream *stream, const struct event *event)
{
    if (event->stage >= stream->stage)
        return event->stage == stream->stage;
    if (stream->delivered > 0) {
        count(&stream->better_stage_late, event->line);
        return false;
    }
    reorder_clear(&stream->window);
    stream->empty.count = 0;
    stream->stage = event->stage;
    return true;
}

/* Even an event that --where rejects may show that a later one is a second issue. */
__attribute__((noinline)) static bool accept_staged(struct stream *stream, enum reading reading,
                                                    const struct event *event, struct error *error)
{
    if (event->stage == STAGE_OTHER)
        return true;
    uint32_t index = devices_find(&stream->devices, event, error);
    if (index == NO_DEVICE)
        return locate(stream, event->line, "", error);
    struct device *device = &stream->devices.all[index];
    if (!device->selected)
        return true;
    bool reissued = reading != READ_OTHER && requeues_follow(&stream->requeues, index, event);
    if (reading == READ_UNWANTED)
        return true;
    device->stages |= 1u << event->stage;
    if (reading == READ_OTHER)
        count(&stream->other[event->stage], event->line);
    else if (reissued)
        count(&stream->reissued, event->line);
    else if (takes_stage(stream, event))
        return hold(stream, event, index, error);
    return true;
}

/* Takes any reading but READ_EVENT and READ_END. Returns false on an error. */
static bool leave_out(struct stream *stream, enum reading reading, const struct event *event,
                      struct error *error)
{
    bool staged = stream->reader->has_stages;
    switch (reading) {
    case READ_OTHER:
        if (staged)
            return accept_staged(stream, reading, event, error);
        count(&stream->other[STAGE_ISSUE], event->line);
        return true;
    case READ_UNWANTED:
        count(&stream->unwanted, event->line);
        return !staged || accept_staged(stream, reading, event, error);
    case READ_UNLISTED:
        count_fault(&stream->unlisted, event->line, error);
        return true;
    case READ_PROSE:
        count(&stream->prose, event->line);
        return true;
    case READ_BAD: /* a broken event of a stage that is not in use loses no request */
        return (event->stage > STAGE_QUEUE && event->stage != stream->stage) ||
               pass_bad_line(stream, event->line, error);
    default:
        return reading == READ_NOTHING;
    }
}

static bool fill_window(struct stream *stream, struct error *error)
{
    uint32_t wanted = stream->low_water + BATCH;
    bool staged = stream->reader->has_stages;
    while (stream->window.count < wanted) {
        struct event event;
        event_clear(&event);
        enum reading reading = stream->reader->next(stream->reader, &event, error);
        if (reading == READ_EVENT) {
            if (!(staged ? accept_staged(stream, reading, &event, error)
                         : accept(stream, &event, error)))
                return false;
        } else if (reading == READ_END) {
            stream->low_water = 0;
            break;
        } else if (!leave_out(stream, reading, &event, error)) {
            return false;
        }
    }
    return true;
}

__attribute__((cold)) static enum trace_step end(struct stream *stream, struct error *error)
{
    if (stream->requests == 0) {
        stream_refuse_no_requests(stream, error);
        return TRACE_ERROR;
    }
    if (!stream->ended)
        stream_add_closing_notes(stream);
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
next_slowly(struct stream *stream, struct trace_record *record, struct error *error)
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

/* In the usual case, a full window in order, this makes no call and so saves no registers. */
enum trace_step stream_next(struct stream *stream, struct trace_record *record, struct error *error)
{
    if (stream->window.count <= stream->low_water || stream->window.in_heap > 0)
        return next_slowly(stream, record, error);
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
    stream->stage = reader->has_stages ? STAGE_COMPLETE : STAGE_ISSUE;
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
