/* platter run: replays a trace through the controller and the drive. */
#include <fnmatch.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "cli/options.h"
#include "cli/outputs.h"
#include "cli/run_summary.h"
#include "wave/recorder.h"

#define DEFAULT_WAVE_REQUESTS 100

static const struct cli_option options[] = {
    {"replay", "MODE", "timed (the default), paced or closed", 0},
    {"queue-depth", "N", "requests outstanding at most (32 if timed, else 4)", 0},
    {"fit", "HOW", "for addresses past the drive's end: refuse (the default), wrap or scale", 0},
    {"requests", "FILE.csv", "write a row for each request; - prints them in place of the result",
     0},
    {"wave", "FILE.fst", "write a waveform, which `platter wave FILE.fst` opens", 0},
    {"wave-requests", "FIRST-LAST", "the requests in the waveform (1-100)", 0},
    {"all", NULL, "print every figure, even on a terminal", 0},
    {"summary", NULL, "print one screen of the main figures, even into a pipe", 0},
    {0},
};

static bool read_wave(const struct cli *cli, struct request_range *range, struct error *error)
{
    const char *path = cli_text(cli, "wave"), *requests = cli_text(cli, "wave-requests");
    *range = (struct request_range){.first = 1, .last = DEFAULT_WAVE_REQUESTS};
    if (path && strcmp(path, "-") == 0)
        return error_set(error, "--wave needs a file's name: the result goes to stdout");
    if (path && cli->engine.kind != ENGINE_RTL && cli->engine.kind != ENGINE_CHECK)
        return error_set(error, "--wave needs --engine rtl or --engine check");
    if (path && fnmatch("*.vcd", path, FNM_CASEFOLD) == 0)
        cli_note("warning: the waveform is FST whatever its name; fst2vcd converts it");
    if (requests && !path)
        return error_set(error, "--wave-requests needs --wave FILE.fst");
    return !requests || request_range_parse("--wave-requests", requests, range, error);
}

/* After a failed check the waveform is kept too, since it shows what led there. */
static bool replay_with_wave(const struct cli *cli, struct request_range range, struct trace *trace,
                             const struct replay_options *replay, cJSON *result,
                             struct error *error)
{
    const char *path = cli_text(cli, "wave");
    struct recording recording = {range, .file = wave_file_open(path, error)};
    bool ok =
        recording.file && record_replay(&recording, trace, cli->settings, replay, result, error);
    bool kept =
        wave_file_close(recording.file, recording.is_whole, ok ? error : &(struct error){0});
    if (kept)
        replay->note("the waveform of requests %" PRIu64 " to %" PRIu64 " is in %s", range.first,
                     MIN(range.last, recording.requests), path);
    if (ok && !recording.is_whole)
        replay->note("warning: the waveform is empty, so %s is not written: the trace has only "
                     "%" PRIu64 " requests",
                     path, recording.requests);
    return ok && (kept || !recording.is_whole);
}

static bool prints_rows(const struct replay_options *replay)
{
    return replay->requests_path && strcmp(replay->requests_path, "-") == 0;
}

static bool read_options(const struct cli *cli, struct replay_options *replay, struct error *error)
{
    if (!options_read_replay(cli, replay, error))
        return false;
    replay->requests_path = cli_text(cli, "requests");
    if (prints_rows(replay) && cli_flag(cli, "json"))
        return error_set(error, "--requests - and --json would both write to stdout; name a file");
    if (cli_flag(cli, "summary") &&
        (cli_flag(cli, "all") || cli_flag(cli, "json") || prints_rows(replay)))
        return error_set(error, "--summary does not go with --all, --json or --requests -");
    return true;
}

static bool shows_summary(const struct cli *cli, const struct replay_options *replay)
{
    return cli_flag(cli, "summary") || (isatty(STDOUT_FILENO) && !cli_flag(cli, "all") &&
                                        !cli_flag(cli, "json") && !prints_rows(replay));
}

static void print_result(const struct cli *cli, bool as_summary, cJSON *result)
{
    if (!as_summary) {
        cli_print(cli, result);
        return;
    }
    cli_progress_clear();
    run_summary_print(cli, result, stdout);
    cJSON_Delete(result);
}

static bool run(const struct cli *cli, struct error *error)
{
    struct replay_options replay;
    struct request_range range;
    if (!read_options(cli, &replay, error) || !read_wave(cli, &range, error) ||
        !outputs_spare_all(cli, "requests", "wave", error))
        return false;
    struct trace *trace = trace_open(cli->operands[0], &cli->trace, error);
    if (!trace)
        return false;

    cJSON *result = result_new("run");
    result_text(result, "trace", cli->operands[0]);
    result_text(result, "engine", engine_names[cli->engine.kind]);
    result_text(result, "replay", replay_mode_names[replay.mode]);
    result_count(result, "queue_depth", replay.queue_depth);
    if (shows_summary(cli, &replay) && isatty(STDERR_FILENO))
        replay.note = run_summary_notes(result);
    bool ok = cli_flag(cli, "wave") ? replay_with_wave(cli, range, trace, &replay, result, error)
                                    : replay_trace(trace, cli->settings, &replay, result, error);
    trace_close(trace);
    if (!ok || prints_rows(&replay)) {
        cJSON_Delete(result);
        return ok;
    }
    settings_report(cli->settings, result);
    print_result(cli, shows_summary(cli, &replay), result);
    return true;
}

const struct cli_command cmd_run = {
    .name = "run",
    .summary = "Replay a trace through the cache and the drive",
    .description =
        "TRACE is a file, - for standard input, or synthetic:NAME.\n"
        "A timed replay keeps the trace's clock. A paced one keeps its gaps, but stops\n"
        "the clock while the queue is full. A closed one keeps the queue full.\n"
        "A terminal gets one screen of the main figures, and a pipe or a file gets them all.",
    .operands = "TRACE",
    .min_operands = 1,
    .max_operands = 1,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_TRACE | CLI_JSON,
    .options = options,
    .run = run,
};
