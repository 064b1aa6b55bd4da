/*
 * Issues a trace's records at their times, and writes the request log.
 *
 * A record is read only when the queue has room for it. A drive that cannot keep up therefore
 * leaves its backlog in the trace, not in memory.
 */
#include "sim/replay.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/memory.h"
#include "base/output.h"
#include "base/pool.h"
#include "base/warnings.h"
#include "sim/request_log.h"

#define PROGRESS_EVERY 1024
#define LATEST_NS      (UINT64_C(100) * 365 * 24 * 3600 * NS_PER_S)

/* The log is in the trace's order, but at most this many rows wait behind one slow request. */
#define MAX_WAITING_ROWS 32768

const char *const replay_mode_names[] = {"timed", "paced", "closed", NULL};

struct slot {
    struct request request;
    uint64_t number;   /* among reads and writes, from 1; 0 for anything else */
    bool in_line;      /* its row waits for earlier ones */
    struct slot *next; /* in that line */
};

struct replay {
    const struct replay_options *options;
    struct trace *trace;
    const struct replay_watcher *watcher;
    struct simulator *simulator;
    struct placement placement;

    uint64_t requests;
    uint32_t outstanding;
    uint64_t stopped_ns; /* how long a paced clock has stood still */
    uint64_t max_lag_ns;

    struct output *log;            /* or NULL */
    struct slot *line, **line_end; /* the requests whose rows are not yet written, oldest first */
    uint32_t line_length;
    struct pool slots;
};

static void finish_slot(struct replay *replay, struct slot *slot)
{
    if (replay->log && slot->number)
        request_log_write(output_stream(replay->log), slot->number, &slot->request);
    pool_give(&replay->slots, slot);
}

static void join_line(struct replay *replay, struct slot *slot)
{
    slot->in_line = true;
    slot->next = NULL;
    *replay->line_end = slot;
    replay->line_end = &slot->next;
    replay->line_length++;
}

static void shorten_line(struct replay *replay)
{
    struct slot *slot;
    while ((slot = replay->line) &&
           (slot->request.done || replay->line_length > MAX_WAITING_ROWS)) {
        if (!(replay->line = slot->next))
            replay->line_end = &replay->line;
        replay->line_length--;
        slot->in_line = false;
        if (slot->request.done)
            finish_slot(replay, slot);
    }
}

static void request_done(void *context, struct request *request)
{
    struct replay *replay = context;
    struct slot *slot = request->context;
    replay->outstanding--;
    if (replay->options->observe)
        replay->options->observe(replay->options->context, request);
    if (replay->watcher->done)
        replay->watcher->done(replay->watcher->context, slot->number, request);
    if (slot->in_line)
        shorten_line(replay);
    else
        finish_slot(replay, slot);
}

static bool wait_until_fewer(struct replay *replay, uint32_t than, struct error *error)
{
    while (replay->outstanding >= than)
        if (!simulator_step(replay->simulator, error))
            return false;
    return true;
}

/* Runs until the record's turn has come, and says when it counts as having arrived. */
static bool wait_for_turn(struct replay *replay, const struct trace_record *record,
                          uint64_t *arrival_ns, struct error *error)
{
    enum replay_mode mode = replay->options->mode;
    uint64_t full_ns = simulator_now_ns(replay->simulator);
    if (!wait_until_fewer(replay, replay->options->queue_depth, error))
        return false;
    uint64_t now_ns = simulator_now_ns(replay->simulator);
    if (mode == REPLAY_PACED)
        replay->stopped_ns += now_ns - full_ns;
    if (mode != REPLAY_CLOSED && record->time_ns > LATEST_NS)
        return error_set(error,
                         "%s:%" PRIu64 ": this is over 100 years into the trace; check --time-unit",
                         trace_name(replay->trace), record->line);
    *arrival_ns = mode == REPLAY_CLOSED ? now_ns : record->time_ns + replay->stopped_ns;
    if (*arrival_ns > now_ns)
        return simulator_advance(replay->simulator, *arrival_ns, error);
    replay->max_lag_ns = MAX(replay->max_lag_ns, now_ns - *arrival_ns);
    return true;
}

static bool issue(struct replay *replay, const struct trace_record *record, struct error *error)
{
    struct slot *slot = pool_take(&replay->slots, sizeof *slot);
    struct request *request = &slot->request;
    *request = (struct request){
        .file = record->file == TRACE_NO_FILE ? 0 : record->file + 1,
        .op = record->op,
        .hint = record->hint,
        .fua = record->fua,
        .context = slot,
    };
    if (!placement_place(&replay->placement, record, request, error) ||
        !wait_for_turn(replay, record, &request->arrival_ns, error))
        return false;

    slot->in_line = false;
    slot->number = record->op <= COMMAND_WRITE ? ++replay->requests : 0;
    if (replay->log && slot->number)
        join_line(replay, slot);
    if (replay->watcher->issuing)
        replay->watcher->issuing(replay->watcher->context, slot->number, request);
    replay->outstanding++;
    simulator_submit(replay->simulator, request);
    return true;
}

static bool play(struct replay *replay, struct error *error)
{
    struct trace_record record;
    enum trace_step step;
    if (replay->log)
        request_log_begin(output_stream(replay->log));
    while ((step = trace_next(replay->trace, &record, error)) == TRACE_RECORD) {
        if (!issue(replay, &record, error) || (replay->log && !output_check(replay->log, error)))
            return false;
        if (replay->watcher->has_seen_enough)
            return true;
        if (replay->requests % PROGRESS_EVERY == 0 && replay->options->progress)
            replay->options->progress(trace_progress(replay->trace), replay->requests, "requests");
    }
    return step == TRACE_END && wait_until_fewer(replay, 1, error);
}

/* Takes over the text. */
static void warn(const struct replay *replay, cJSON *result, const char *prefix, char *text)
{
    warnings_add(result, text);
    if (replay->options->note)
        replay->options->note("%s%s", prefix, text);
    free(text);
}

/* The trace's other notes say only how it was read. */
static void keep_trace_warnings(const struct trace *trace, cJSON *result)
{
    char *notes = must_copy(trace_notes(trace)), *rest = notes;
    for (const char *line; (line = strsep(&rest, "\n"));)
        if (strncmp(line, WARNING_PREFIX, strlen(WARNING_PREFIX)) == 0)
            warnings_add(result, line + strlen(WARNING_PREFIX));
    free(notes);
}

/* Whatever a reader of the figures should know goes into the result, as well as to `note`. */
static void give_warnings(const struct replay *replay, cJSON *result)
{
    warnings_begin(result);
    keep_trace_warnings(replay->trace, result);
    if (replay->options->note)
        trace_tell_notes(replay->trace, replay->options->note);
    warnings_add_skipped(result, (double)trace_skipped(replay->trace));
    if (replay->placement.moved)
        warn(replay, result, "",
             text_format("--fit moved %" PRIu64 " requests", replay->placement.moved));
    if (replay->placement.clipped_discards)
        warn(replay, result, "",
             text_format("%" PRIu64 " discards ran past the end, and were cut there",
                         replay->placement.clipped_discards));
    double lag_ms = (double)replay->max_lag_ns / NS_PER_MS;
    if (warning_is_due_for_lag(lag_ms))
        warn(replay, result, WARNING_PREFIX, warning_of_backlog(lag_ms));
}

static void report(const struct replay *replay, cJSON *result)
{
    simulator_report(replay->simulator, result);
    result_ms(result, "max_lag_ms", (double)replay->max_lag_ns);
    result_count(result, "skipped_lines", trace_skipped(replay->trace));
    give_warnings(replay, result);
}

static struct medium open_medium(void *context, struct drive *drive)
{
    const struct replay_watcher *watcher = ((struct replay *)context)->watcher;
    return watcher->open_medium(watcher->context, drive);
}

static const char *file_name(void *trace, uint32_t file)
{
    return trace_device_name(trace, file - 1);
}

static bool find_file(void *trace, const char *name, uint64_t *lba, uint64_t *sectors)
{
    return trace_find_file(trace, name, lba, sectors);
}

static bool open_simulator(struct replay *replay, const struct settings *settings,
                           struct error *error)
{
    struct device_options options = {
        .engine = replay->options->engine,
        .hooks = {.done = request_done, .context = replay},
        .files = {file_name, find_file, replay->trace},
    };
    if (replay->watcher->open_medium)
        options.hooks.open_medium = open_medium;
    replay->simulator = simulator_open(settings, &options, error);
    if (replay->simulator && replay->watcher->begin)
        replay->watcher->begin(replay->watcher->context, replay->simulator);
    return replay->simulator != NULL;
}

bool replay_trace(struct trace *trace, const struct settings *settings,
                  const struct replay_options *options, cJSON *result, struct error *error)
{
    static const struct replay_watcher nobody;
    const struct replay_watcher *watcher = options->watcher ? options->watcher : &nobody;
    struct replay replay = {options, trace, watcher, .line_end = &replay.line};
    if (options->requests_path && !(replay.log = output_open(options->requests_path, error)))
        return false;
    bool ok = open_simulator(&replay, settings, error) &&
              placement_init(&replay.placement, trace, replay.simulator, options->fit, error) &&
              play(&replay, error);
    if (ok)
        report(&replay, result);
    if (watcher->end)
        ok = watcher->end(watcher->context, ok, error);
    simulator_close(replay.simulator);
    if (watcher->closed)
        ok = watcher->closed(watcher->context, ok, error);
    pool_free(&replay.slots);
    return output_close(replay.log, ok, error);
}
