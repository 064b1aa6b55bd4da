/* platter wave: shows requests of a trace in GTKWave. */
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/output.h"
#include "cli/options.h"
#include "cli/outputs.h"
#include "wave/recorder.h"
#include "wave/scenarios.h"
#include "wave/view.h"
#include "wave/viewer.h"

#define DEFAULT_OUTPUT "platter-wave.fst"
#define WAVE_ENDING    ".fst"

static const struct cli_option options[] = {
    {"request", "N|A-B|slowest", "what to show, numbered as by `run --requests` (slowest)", 0},
    {"output", "FILE.fst", "the waveform; its view is FILE.gtkw (" DEFAULT_OUTPUT ")", 'o'},
    {"no-open", NULL, "write the two files, and do not start GTKWave", 0},
    {"replay", "MODE", "timed (the default), paced or closed", 0},
    {"queue-depth", "N", "requests outstanding at most (32 if timed, else 4)", 0},
    {"fit", "HOW", "for addresses past the drive's end: refuse (the default), wrap or scale", 0},
    {0},
};

struct job {
    const struct cli *cli;
    const char *trace_name;
    char scenario_path[PATH_MAX];
    struct replay_options replay;
    struct recording recording;
    struct view_options view;
};

/* GTKWave tells the format by the name. */
static bool is_waveform_name(const char *path)
{
    return fnmatch("*" WAVE_ENDING, path, FNM_CASEFOLD) == 0;
}

/* Choosing the requests */

/* The trace is read twice, so what comes through a pipe is kept, and becomes standard input. */
static bool keep_pipe(struct job *job, struct error *error)
{
    struct stat status;
    bool is_input = strcmp(job->trace_name, "-") == 0;
    if (!is_input && (stat(job->trace_name, &status) != 0 || !S_ISFIFO(status.st_mode)))
        return true;
    FILE *in = is_input ? stdin : fopen(job->trace_name, "re"), *copy = in ? tmpfile() : NULL;
    char block[BUFSIZ];
    for (size_t got; copy && !ferror(copy) && (got = fread(block, 1, sizeof block, in));)
        fwrite(block, 1, got, copy);
    bool ok =
        (copy && !ferror(in) && !ferror(copy) && fflush(copy) == 0 &&
         dup2(fileno(copy), STDIN_FILENO) >= 0) ||
        error_set(error, "%s: cannot keep a copy in /tmp: %s", job->trace_name, strerror(errno));
    if (copy)
        fclose(copy);
    if (in && !is_input)
        fclose(in);
    job->trace_name = "-";
    return ok;
}

static bool survey(struct job *job, struct error *error)
{
    if (!keep_pipe(job, error))
        return false;
    bool is_copy = strcmp(job->trace_name, "-") == 0;
    if (is_copy)
        lseek(STDIN_FILENO, 0, SEEK_SET);
    struct trace *trace = trace_open(job->trace_name, &job->cli->trace, error);
    if (!trace)
        return false;
    bool ok =
        request_range_survey(&job->recording.range, trace, job->cli->settings, &job->replay, error);
    trace_close(trace);
    if (is_copy)
        lseek(STDIN_FILENO, 0, SEEK_SET);
    return ok;
}

static bool is_stored_trace(const char *name)
{
    struct stat status;
    struct text_list files = trace_input_files(name);
    bool found = files.count > 0 && stat(files.items[0], &status) == 0 && !S_ISDIR(status.st_mode);
    text_list_free(&files);
    return found;
}

/* The user's trace goes before a scenario of the same name. */
static bool choose_requests(struct job *job, struct error *error)
{
    const struct scenario *scenario =
        is_stored_trace(job->trace_name) ? NULL : scenario_named(job->trace_name);
    const char *choice = cli_text(job->cli, "request");
    if (scenario) {
        job->trace_name = job->scenario_path;
        job->replay.note = NULL;
        if (!scenario_prepare(scenario, job->cli->settings, job->scenario_path, error))
            return false;
    }
    if (scenario && !choice) {
        job->recording.range = scenario->range;
        job->view.close_up = scenario->close_up;
        return true;
    }
    if (choice && strcmp(choice, "slowest") != 0 &&
        !request_range_parse("--request", choice, &job->recording.range, error))
        return error_set(error,
                         "--request: '%.80s' is not a number from 1 up, a range such as 500-600, "
                         "or slowest",
                         choice);
    return survey(job, error);
}

/* Writing the files */

static void describe(const struct job *job)
{
    static const char *const outcomes[] = {"a hit", "a partial hit", "a miss"};
    static const char *const ops[] = {"read", "write", "flush", "discard"};
    const struct recording *recording = &job->recording;
    const struct request *marked = &recording->marked;
    uint64_t last = MIN(recording->range.last, recording->requests);
    cli_progress_clear();
    if (last < recording->range.last)
        cli_note("warning: the trace ends with request %" PRIu64, last);
    if (recording->lacks_arrival)
        cli_note("the request's wait is too long to show; the waveform starts near its issue");
    if (last > recording->range.first)
        printf("requests %" PRIu64 " to %" PRIu64 ", with markers on the slowest\n",
               recording->range.first, last);
    if (recording->marked_number)
        printf("request %" PRIu64 ": a %s of %" PRIu64 " sectors at %" PRIu64 ", %s",
               recording->marked_number, ops[marked->op], marked->sectors, marked->lba,
               marked->status == STATUS_OK ? outcomes[marked->outcome] : "a failure");
    else
        printf("a %s", ops[marked->op]);
    printf(", arrived at %.6f ms and took %.6f ms\n", (double)marked->arrival_ns / NS_PER_MS,
           (double)(marked->done_ns - marked->arrival_ns) / NS_PER_MS);
}

static bool record(struct job *job, struct error *error)
{
    struct recording *recording = &job->recording;
    struct trace *trace = trace_open(job->trace_name, &job->cli->trace, error);
    if (!trace)
        return false;
    cJSON *result = cJSON_CreateObject();
    bool ok = record_replay(recording, trace, job->cli->settings, &job->replay, result, error);
    if (ok && !recording->is_whole)
        ok = error_set(error, "%s: there is no request %" PRIu64 "; the last is %" PRIu64,
                       trace_name(trace), recording->range.first, recording->requests);
    cJSON_Delete(result);
    trace_close(trace);
    return ok;
}

static bool check_options(const struct job *job, struct error *error)
{
    const struct cli *cli = job->cli;
    const struct view_options *view = &job->view;
    if (cli->engine.kind != ENGINE_RTL && cli->engine.kind != ENGINE_CHECK)
        return error_set(error, "--engine %s has no waveform; use --engine rtl or --engine check",
                         engine_names[cli->engine.kind]);
    if (outputs_collide(view->wave_path, view->view_path))
        return error_set(error, "%s and %s are one file; name another", view->wave_path,
                         view->view_path);
    return output_spares_inputs(cli, "output", view->wave_path, error) &&
           output_spares_inputs(cli, "output", view->view_path, error);
}

/* After a failed check the files are kept too, since they show what led there. */
static bool write_both_files(struct job *job, struct error *error)
{
    struct recording *recording = &job->recording;
    if (!check_options(job, error) || !options_read_replay(job->cli, &job->replay, error))
        return false;
    struct output *view = output_open(job->view.view_path, error);
    recording->file = view ? wave_file_open(job->view.wave_path, error) : NULL;
    bool ok = recording->file && choose_requests(job, error) && record(job, error);

    struct error lesser, *cause = ok ? error : &lesser;
    job->view.readable_path = recording->file ? wave_file_draft(recording->file) : NULL;
    bool kept = recording->is_whole && view_write(&job->view, output_stream(view), cause) &&
                (fflush(output_stream(view)), output_check(view, cause));
    kept = output_close(view, wave_file_close(recording->file, kept, cause), cause);
    if (kept && ok)
        describe(job);
    if (kept)
        cli_note("the waveform is in %s, and its view in %s", job->view.wave_path,
                 job->view.view_path);
    return ok && kept;
}

/* For a waveform that is there already. A view that the user has saved beside it is left alone. */
static bool write_view_alone(struct job *job, struct error *error)
{
    const struct cli *cli = job->cli;
    for (int i = 0; i < cli->given_count; i++)
        if (strcmp(cli->given[i].option->name, "no-open") != 0)
            return error_set(error, "--%s goes with a trace, and %s is a waveform already",
                             cli->given[i].option->name, job->view.wave_path);
    if (access(job->view.wave_path, R_OK) != 0)
        return error_set(error, "%s: %s", job->view.wave_path, strerror(errno));
    if (view_is_users_own(job->view.view_path)) {
        cli_note("using your own view, %s; delete it to get a new one", job->view.view_path);
        return true;
    }
    job->view.readable_path = job->view.wave_path;
    struct output *view = output_open(job->view.view_path, error);
    if (!view || !output_close(view, view_write(&job->view, output_stream(view), error), error))
        return false;
    cli_note("the view is in %s", job->view.view_path);
    return true;
}

static bool run(const struct cli *cli, struct error *error)
{
    bool exists = is_waveform_name(cli->operands[0]);
    const char *named = exists ? cli->operands[0] : cli_text(cli, "output");
    const char *wave_path = named ? named : DEFAULT_OUTPUT;
    if (!is_waveform_name(wave_path))
        return error_set(error,
                         "-o: '%.200s' must end in " WAVE_ENDING ", or GTKWave cannot open it",
                         wave_path);
    char *view_path =
        text_format("%.*s.gtkw", (int)(strlen(wave_path) - strlen(WAVE_ENDING)), wave_path);
    struct job job = {
        .cli = cli,
        .trace_name = cli->operands[0],
        .recording.stops_early = true,
        .view = {wave_path, view_path, .note = cli_note},
    };
    bool ok = exists ? write_view_alone(&job, error) : write_both_files(&job, error);
    fflush(stdout);
    ok = ok && (cli_flag(cli, "no-open") || viewer_show(wave_path, view_path, error));
    free(view_path);
    return ok;
}

const struct cli_command cmd_wave = {
    .name = "wave",
    .summary = "Show a request in GTKWave, from the host to the platter and back",
    .description = "TRACE is a file, - for standard input, synthetic:NAME, or a prepared "
                   "scenario:\n" SCENARIO_NAMES ". It is replayed as by `run`, up to the request.\n"
                   "TRACE may also be a FILE.fst from `run --wave`, which then gets a view.",
    .operands = "TRACE",
    .min_operands = 1,
    .max_operands = 1,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_TRACE,
    .options = options,
    .run = run,
};
