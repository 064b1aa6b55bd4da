/* What a stream tells the user at its end: what it left out, or why no request is left. */
#include <inttypes.h>

#include "base/units.h"
#include "trace/fields.h"
#include "trace/layout.h"
#include "trace/stage.h"
#include "trace/stream.h"

#define DEVICES_NAMED 8 /* of those that were left out */

static void note_tally(const struct stream *stream, const struct tally *tally, const char *what)
{
    if (tally->count > 0)
        notes_add(stream->notes, "%s: %" PRIu64 ", the first on line %" PRIu64, what, tally->count,
                  tally->first_line);
}

static void note_faults(const struct stream *stream, const struct faults *faults, const char *what)
{
    if (faults->tally.count > 0)
        notes_add(stream->notes, "%s: %" PRIu64 ", the first on line %" PRIu64 ": %.600s", what,
                  faults->tally.count, faults->tally.first_line, faults->first.text);
}

/* A wrong unit is wrong by a factor of a thousand, so wide bounds catch it. */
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

/* A device-mapper volume has no issue events. Its requests reach the disk below it, which has. */
static void note_devices_left_out(const struct stream *stream)
{
    unsigned left_out = 0;
    for (uint32_t i = 0; i < stream->devices.count; i++) {
        const struct device *device = &stream->devices.all[i];
        enum stage best = (enum stage)__builtin_ctz(device->stages | 1u << STAGE_OTHER);
        if (device->number != NO_DEVICE || best <= stream->stage || best > STAGE_COMPLETE ||
            left_out++ >= DEVICES_NAMED)
            continue;
        char name[QUOTED_BYTES];
        span_quote(span_of(device->name), name);
        notes_add(stream->notes,
                  "warning: device %s is left out, since it has no %s; --device %s reads its %s",
                  name, stage_description(stream->stage), name, stage_description(best));
    }
    if (left_out > DEVICES_NAMED)
        notes_add(stream->notes, "warning: %u more devices are left out for the same reason",
                  left_out - DEVICES_NAMED);
}

static void note_stages(const struct stream *stream)
{
    if (stream->stage != STAGE_ISSUE)
        notes_add(stream->notes, "no issue events (D) were found, so %s are used%s",
                  stage_description(stream->stage),
                  stream->stage == STAGE_COMPLETE ? ": a request arrives when it really completed"
                                                  : "");
    note_devices_left_out(stream);
    note_tally(stream, &stream->better_stage_late,
               "warning: issue or queue events that came too late to be used");
    note_tally(stream, &stream->reissued, "second issues of requeued requests left out");
}

void stream_add_closing_notes(const struct stream *stream)
{
    note_stages(stream);
    note_faults(stream, &stream->bad, "bad lines skipped");
    note_faults(stream, &stream->unlisted, "warning: rows left out");
    note_tally(stream, &stream->unwanted, "rows left out by --where");
    note_tally(stream, &stream->prose, "lines of text left out");
    note_tally(stream, &stream->other[stream->stage],
               "records left out that are no read, write, flush or discard");
    note_tally(stream, &stream->empty, "requests of no bytes left out");
    note_tally(stream, &stream->late,
               "warning: sort the file by time; requests too far out of order, which keep their "
               "place and lose their time");
    devices_note_alike(&stream->devices, stream->notes);
    doubt_rate(stream);
}

static bool has_other_commands(const struct stream *stream)
{
    for (enum stage stage = STAGE_ISSUE; stage <= STAGE_COMPLETE; stage++)
        if (stream->other[stage].count > 0)
            return true;
    return false;
}

static const char *cause_of_no_requests(const struct stream *stream)
{
    if (stream->empty.count > 0)
        return "every request has a size of 0; check the size column, or the tool that wrote it";
    if (stream->delivered > 0)
        return "it has only flushes and discards";
    if (has_other_commands(stream))
        return "its records are other commands, or lack an operation or an address";
    if (stream->unwanted.count > 0)
        return "--where keeps none; check its column and value";
    if (stream->reader->has_stages)
        return "it has no issue (D), queue (Q), insert (I) or completion (C) events; "
               "record block_rq_issue";
    return "check that this is the right file";
}

static bool has_selected_device(const struct devices *devices)
{
    for (uint32_t i = 0; i < devices->count; i++)
        if (devices->all[i].selected)
            return true;
    return false;
}

bool stream_refuse_no_requests(const struct stream *stream, struct error *error)
{
    const char *name = stream->notes->name;
    if (stream->devices.wanted && stream->devices.count > 0) {
        char names[600];
        devices_list(&stream->devices, names, sizeof names);
        bool found = has_selected_device(&stream->devices);
        return error_set(error,
                         "%s: --device %s selects no reads or writes%s%s; its devices are: %s",
                         name, stream->devices.wanted, found ? ": " : "",
                         found ? cause_of_no_requests(stream) : "", names);
    }
    if (stream->bad.tally.count > 0)
        return error_set(error,
                         "%s:%" PRIu64 ": %.600s; with such lines skipped no request is left, "
                         "so check the format",
                         name, stream->bad.tally.first_line, stream->bad.first.text);
    if (stream->unlisted.tally.count > 0 && stream->empty.count == 0)
        return error_set(error, "%s:%" PRIu64 ": %.600s, and no other row is a read or write", name,
                         stream->unlisted.tally.first_line, stream->unlisted.first.text);
    return error_set(error, "%s: read as %s, it holds no reads or writes: %s", name,
                     stream->reader->format, cause_of_no_requests(stream));
}
