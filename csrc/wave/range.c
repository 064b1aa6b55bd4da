/* Reads a range of requests, and surveys the trace for the slowest and for backlog. */
#include "wave/range.h"

#include <string.h>
#include <sys/param.h>

/* More requests than this would make a large waveform of little but waiting. */
#define MAX_BACKLOG 4096

bool request_range_parse(const char *option, const char *text, struct request_range *range,
                         struct error *error)
{
    char first[UNITS_TEXT_SIZE];
    int length = (int)strcspn(text, "-");
    snprintf(first, sizeof first, "%.*s", length, text);
    const char *last = text[length] ? text + length + 1 : first;
    if (!units_parse(VALUE_COUNT, first, &range->first, error) ||
        !units_parse(VALUE_COUNT, last, &range->last, error) || range->first < 1 ||
        range->last < range->first)
        return error_set(error,
                         "%s: '%.80s' is not a range such as 500-600; the first request is 1",
                         option, text);
    return true;
}

struct survey {
    struct request_range *range;
    bool wants_slowest;
    uint64_t slowest_ns;
    struct replay_watcher watcher;
    const struct simulator *simulator;
    uint64_t issued;
    uint64_t issue_ns[MAX_BACKLOG]; /* of the latest requests, by number */
};

static void begin_survey(void *context, struct simulator *simulator)
{
    ((struct survey *)context)->simulator = simulator;
}

static void note_issue(void *context, uint64_t number, const struct request *request)
{
    (void)request;
    struct survey *survey = context;
    if (number)
        survey->issue_ns[(survey->issued = number) % MAX_BACKLOG] =
            simulator_now_ns(survey->simulator);
}

/* The count starts a margin before the arrival. If it reaches too far back, one queueful does. */
static uint64_t backlog_of(const struct survey *survey, uint64_t number,
                           const struct request *request)
{
    uint64_t margin_ns = (request->done_ns - request->arrival_ns) / WAVE_MARGIN_SHARE;
    uint64_t earlier = number - 1;
    for (; earlier && survey->issued - earlier < MAX_BACKLOG; earlier--)
        if (survey->issue_ns[earlier % MAX_BACKLOG] + margin_ns <= request->arrival_ns)
            return number - 1 - earlier;
    return earlier ? MIN(COMMAND_IDS, number - 1) : number - 1;
}

/* Of equally slow requests, the earliest is kept. */
static void note_completion(void *context, uint64_t number, const struct request *request)
{
    struct survey *survey = context;
    struct request_range *range = survey->range;
    uint64_t response_ns = request->done_ns - request->arrival_ns;
    if (number && survey->wants_slowest &&
        (!range->first || response_ns > survey->slowest_ns ||
         (response_ns == survey->slowest_ns && number < range->first))) {
        range->first = range->last = number;
        survey->slowest_ns = response_ns;
    }
    if (number && number == range->first) {
        range->backlog = backlog_of(survey, number, request);
        survey->watcher.has_seen_enough = !survey->wants_slowest;
    }
}

bool request_range_survey(struct request_range *range, struct trace *trace,
                          const struct settings *settings, const struct replay_options *options,
                          struct error *error)
{
    struct survey survey = {
        .range = range,
        .wants_slowest = range->first == 0,
        .watcher = {.begin = begin_survey,
                    .issuing = note_issue,
                    .done = note_completion,
                    .context = &survey},
    };
    struct replay_options on_model = *options;
    on_model.engine.kind = ENGINE_MODEL;
    on_model.watcher = &survey.watcher;
    on_model.note = NULL;
    cJSON *result = cJSON_CreateObject();
    bool ok = replay_trace(trace, settings, &on_model, result, error);
    cJSON_Delete(result);
    return ok;
}
