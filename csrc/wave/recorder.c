/*
 * Watches a replay, gathers the story from its parts, and has it merged with the core's waveform.
 *
 * The file runs from a little before the range's first request to a little after its last. Since
 * that margin depends on the range's length, recording starts a request early and is cut later.
 */
#include "wave/recorder.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"
#include "device/clock.h"
#include "device/controller.h"
#include "device/hardware.h"
#include "engine/tap.h"
#include "wave/arm_watch.h"
#include "wave/host_story.h"
#include "wave/merge.h"
#include "wave/path_story.h"

#define MIN_MARGIN_CYCLES 4
#define PAGE_COUNT_BITS   32

enum phase { BEFORE, RECORDING, AFTER };

struct recorder {
    struct recording *recording;
    struct replay_watcher watcher;
    struct simulator *simulator;
    struct controller *controller;
    bool is_single_drive;
    enum phase phase;
    uint64_t start_ns, end_ns; /* of the recording; the end is NEVER_NS until the range is done */
    uint64_t last_done_ns;     /* of the range so far */

    struct tap tap;
    struct cycle_run *runs;
    size_t run_count;

    struct story story;
    struct host_story host;
    struct path_story path;
    struct activity_log *activities;
    struct story_signal *firmware, *dirty_pages;

    struct arm_watch **arms;
    size_t arm_count;
    struct arm_seek *seeks;
    size_t seek_count;
};

/* For an array that doubles whenever its count is a power of two. */
static void *with_room(void *items, size_t count, size_t size)
{
    return count & (count - 1) ? items : must_resize(items, MAX(2 * count, 1), size);
}

/* Gathering */

static void take_activities(struct recorder *recorder)
{
    struct activity_log *log = recorder->activities;
    for (uint32_t i = 0; i < log->count; i++) {
        const struct activity *activity = &log->entries[i];
        uint64_t time = story_time_of_ns(&recorder->story, activity->start_ns);
        story_set(&recorder->story, recorder->firmware, time, activity->cost);
        story_set(&recorder->story, recorder->dirty_pages, time, activity->dirty_units);
    }
    log->count = 0;
}

static void note_cycle(void *context, uint64_t cycle, const struct core_inputs *in,
                       const struct core_outputs *out)
{
    struct recorder *recorder = context;
    take_activities(recorder);
    host_story_watch_pins(&recorder->host, recorder->controller, cycle, in, out);
    if (!recorder->tap.recording)
        return;
    struct cycle_run *last = recorder->run_count ? &recorder->runs[recorder->run_count - 1] : NULL;
    if (last && last->first + last->count == cycle) {
        last->count++;
        return;
    }
    recorder->runs = with_room(recorder->runs, recorder->run_count, sizeof *recorder->runs);
    recorder->runs[recorder->run_count++] = (struct cycle_run){cycle, 1};
}

static void note_seek(void *context, const struct arm_seek *seek)
{
    struct recorder *recorder = context;
    if (recorder->phase != RECORDING)
        return;
    recorder->seeks = with_room(recorder->seeks, recorder->seek_count, sizeof *seek);
    recorder->seeks[recorder->seek_count++] = *seek;
}

static struct medium watch_drive(void *context, struct drive *drive)
{
    struct recorder *recorder = context;
    char scope[sizeof recorder->firmware->scope] = "";
    if (recorder->arm_count)
        snprintf(scope, sizeof scope, "disk%u", (unsigned)recorder->arm_count);
    struct arm_watch *arm =
        arm_watch_new(drive, &recorder->story, scope, (struct arm_listener){note_seek, recorder});
    recorder->arms =
        (struct arm_watch **)with_room((void *)recorder->arms, recorder->arm_count, sizeof(void *));
    recorder->arms[recorder->arm_count++] = arm;
    return arm_watch_medium(arm);
}

/* Starting and stopping */

static uint64_t margin_ns(const struct recorder *recorder)
{
    const struct story *story = &recorder->story;
    uint64_t first_ns = MAX(recorder->host.shown->request.arrival_ns, recorder->start_ns);
    return MAX((MAX(recorder->last_done_ns, first_ns) - first_ns) / WAVE_MARGIN_SHARE,
               MIN_MARGIN_CYCLES * story->cycle_units / story->units_per_ns + 1);
}

static bool starts_next(const struct recording *recording)
{
    return recording->requests + 1 + recording->range.backlog == recording->range.first;
}

static void start(struct recorder *recorder)
{
    recorder->phase = RECORDING;
    recorder->start_ns = simulator_now_ns(recorder->simulator);
    tap_record(&recorder->tap, true);
}

static void stop(struct recorder *recorder)
{
    tap_record(&recorder->tap, false);
    take_activities(recorder);
    for (size_t i = 0; i < recorder->arm_count; i++)
        arm_watch_finish(recorder->arms[i], recorder->end_ns);
    recorder->phase = AFTER;
    recorder->story.is_over = true;
    recorder->watcher.has_seen_enough = recorder->recording->stops_early;
}

static void begin_replay(void *context, struct simulator *simulator)
{
    struct recorder *recorder = context;
    recorder->simulator = simulator;
    const struct device *device = simulator_device(simulator);
    recorder->controller = device->caches[0];
    recorder->is_single_drive = device->cache_count == 1 && !device->luns;
    recorder->tap = (struct tap){.runs = note_cycle, .context = recorder};
    tap_attach(&recorder->tap, controller_engine(recorder->controller),
               controller_timeline(recorder->controller));
    if (tap_data_path(&recorder->tap))
        path_story_init(&recorder->path, &recorder->story, tap_data_path(&recorder->tap));
    firmware_log_activities(controller_firmware(recorder->controller), recorder->activities);
    if (starts_next(recorder->recording))
        start(recorder);
}

static void note_issue(void *context, uint64_t number, const struct request *request)
{
    struct recorder *recorder = context;
    struct recording *recording = recorder->recording;
    uint64_t now_ns = simulator_now_ns(recorder->simulator);
    recording->requests += number != 0;
    if (recorder->phase == RECORDING && now_ns > recorder->end_ns)
        stop(recorder);
    if (recorder->phase == BEFORE) {
        story_forget(&recorder->story, story_time_of_ns(&recorder->story, now_ns));
        if (starts_next(recording))
            start(recorder);
    }
    bool shown = recording->requests >= recording->range.first &&
                 recording->requests + !number <= recording->range.last;
    host_story_issue(&recorder->host, number, request, now_ns, shown);
}

static void note_completion(void *context, uint64_t number, const struct request *request)
{
    struct recorder *recorder = context;
    const struct host_story *host = &recorder->host;
    size_t oldest = host->oldest;
    host_story_complete(&recorder->host, number, request);
    if (host->oldest == oldest)
        return;
    recorder->last_done_ns = MAX(recorder->last_done_ns, request->done_ns);
    if (host->oldest == host->count &&
        recorder->recording->requests >= recorder->recording->range.last)
        recorder->end_ns = recorder->last_done_ns + margin_ns(recorder);
}

/* The result has been taken by now, so running on through the last margin cannot change it. */
static bool end_replay(void *context, bool ok, struct error *error)
{
    struct recorder *recorder = context;
    if (recorder->phase != RECORDING || !recorder->host.count)
        return ok;
    if (ok) {
        recorder->end_ns = recorder->last_done_ns + margin_ns(recorder);
        ok = simulator_advance(recorder->simulator, recorder->end_ns, error);
    }
    if (!ok) {
        uint64_t ran = story_time_of_cycle(&recorder->story, recorder->tap.next_cycle);
        recorder->end_ns =
            MAX(simulator_now_ns(recorder->simulator), ran / recorder->story.units_per_ns) + 1;
    }
    stop(recorder);
    return ok;
}

/* Merging */

/* Only on a single drive do the host's addresses tell which job is the request's. */
static uint64_t end_of_seek(const struct recorder *recorder, const struct shown_request *shown)
{
    const struct request *request = &shown->request;
    bool is_flush = request->op == COMMAND_FLUSH;
    if (!recorder->is_single_drive || (request->outcome == REQUEST_HIT && !is_flush))
        return NO_MARKER;
    for (size_t i = 0; i < recorder->seek_count; i++) {
        const struct arm_seek *seek = &recorder->seeks[i];
        if (seek->end_ns >= shown->issue_ns && seek->end_ns <= request->done_ns &&
            seek->write == (request->op != COMMAND_READ) &&
            (is_flush || request_overlap(request, seek->lba, MAX(seek->end - seek->lba, 1))))
            return story_time_of_ns(&recorder->story, seek->end_ns);
    }
    return NO_MARKER;
}

static void place_markers(const struct recorder *recorder, const struct shown_request *shown,
                          struct merge *merge)
{
    const struct story *story = &recorder->story;
    const struct request *request = &shown->request;
    uint64_t *markers = merge->markers;
    markers[MARKER_ARRIVAL] = story_time_of_ns(story, request->arrival_ns);
    markers[MARKER_ISSUE] = shown->issue_ns > request->arrival_ns
                                ? story_time_of_ns(story, shown->issue_ns)
                                : NO_MARKER;
    markers[MARKER_HANDOVER] = NO_MARKER;
    markers[MARKER_END_OF_SEEK] = end_of_seek(recorder, shown);
    markers[MARKER_FIRST_BYTE] = shown->first_byte_time;
    markers[MARKER_COMPLETION] =
        request->done ? story_time_of_ns(story, request->done_ns) : NO_MARKER;
    merge->command_id = shown->command_id;
    merge->command_time = request->automated ? NO_MARKER : shown->command_time;
}

static bool write_waveform(struct recorder *recorder, struct error *error)
{
    struct recording *recording = recorder->recording;
    struct story *story = &recorder->story;
    if (recorder->end_ns > INT64_MAX / story->units_per_ns)
        return error_set(error, "this core.clock needs a waveform in picoseconds, which ends after "
                                "106 days; choose an earlier request, or use --replay closed");
    story->is_over = false;
    const struct shown_request *slowest = host_story_finish(&recorder->host, recorder->end_ns);
    recording->marked_number = slowest->number;
    recording->marked = slowest->request;

    uint64_t arrival_ns = recorder->host.shown->request.arrival_ns;
    uint64_t start_ns = MAX(arrival_ns - MIN(arrival_ns, margin_ns(recorder)), recorder->start_ns);
    struct merge merge = {
        .story = story,
        .runs = recorder->runs,
        .run_count = recorder->run_count,
        .start = story_time_of_ns(story, start_ns),
        .end = story_time_of_ns(story, recorder->end_ns),
    };
    recording->lacks_arrival = slowest->request.arrival_ns < start_ns;
    place_markers(recorder, slowest, &merge);
    return recording->is_whole = merge_waveform(&merge, recording->file, error);
}

/* The core has closed its file. After a failed check, the waveform shows what led there. */
static bool close_replay(void *context, bool ok, struct error *error)
{
    struct recorder *recorder = context;
    if (recorder->phase != AFTER || !(ok || error->check_failed))
        return ok;
    return write_waveform(recorder, ok ? error : &(struct error){0}) && ok;
}

static void begin_story(struct recorder *recorder, uint64_t clock_hz)
{
    static const char *const activity_names[] = {FIRMWARE_COSTS(COST_NAME)[ASLEEP] = "asleep"};
    struct story *story = &recorder->story;
    story_init(story, clock_at(clock_hz).cycle_ps);
    host_story_init(&recorder->host, story);
    recorder->activities = must_allocate(1, sizeof *recorder->activities);
    recorder->firmware = story_add_names(story, "", "firmware", activity_names);
    recorder->dirty_pages = story_add_number(story, "", "dirty_pages", PAGE_COUNT_BITS);
    story_set(story, recorder->firmware, 0, ASLEEP);
    story_set(story, recorder->dirty_pages, 0, 0);
}

static void free_recorder(struct recorder *recorder)
{
    for (size_t i = 0; i < recorder->arm_count; i++)
        free(recorder->arms[i]);
    free((void *)recorder->arms);
    free(recorder->seeks);
    free(recorder->runs);
    free(recorder->activities);
    host_story_free(&recorder->host);
    story_free(&recorder->story);
}

bool record_replay(struct recording *recording, struct trace *trace,
                   const struct settings *settings, const struct replay_options *options,
                   cJSON *result, struct error *error)
{
    struct hardware hardware;
    if (!hardware_from_settings(settings, &hardware, error))
        return false;
    struct recorder recorder = {
        .recording = recording,
        .watcher = {watch_drive, begin_replay, note_issue, note_completion, end_replay,
                    close_replay, &recorder},
        .end_ns = NEVER_NS,
    };
    begin_story(&recorder, hardware.clock_hz);
    struct replay_options watched = *options;
    watched.watcher = &recorder.watcher;
    watched.engine.wave_path = wave_file_draft(recording->file);

    bool ok = replay_trace(trace, settings, &watched, result, error);
    free_recorder(&recorder);
    return ok;
}
