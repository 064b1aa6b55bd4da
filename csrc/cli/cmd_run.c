/* platter run: replays a trace through the controller and the drive. */
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#include "cli/options.h"
#include "cli/outputs.h"
#include "cli/run_summary.h"

#define DEFAULT_WAVE_REQUESTS 100

static const struct cli_option options[] = {
    {"replay", "MODE", "timed (the default), paced or closed", 0},
    {"queue-depth", "N", "requests outstanding at most (32 if timed, else 4)", 0},
    {"fit", "HOW", "for addresses past the drive's end: refuse (the default), wrap or scale", 0},
    {"requests", "FILE.csv", "write a row for each request; - prints them in place of the result",
     0},
    {"wave", "FILE.fst", "write the core's waveform", 0},
    {"wave-requests", "FIRST-LAST", "the requests in the waveform (1-100)", 0},
    {"all", NULL, "print every figure, even on a terminal", 0},
    {"summary", NULL, "print one screen of the main figures, even into a pipe", 0},
    {0},
};

static bool read_wave_range(const struct cli *cli, struct replay_options *replay,
                            struct error *error)
{
    const char *range = cli_text(cli, "wave-requests");
    if (!range)
        return true;
    if (!replay->engine.wave_path)
        return error_set(error, "--wave-requests needs --wave FILE.fst");
    char first[UNITS_TEXT_SIZE];
    int length = (int)strcspn(range, "-");
    snprintf(first, sizeof first, "%.*s", length, range);
    const char *last = range[length] ? range + length + 1 : first;
    if (!units_parse(VALUE_COUNT, first, &replay->wave_first, error) ||
        !units_parse(VALUE_COUNT, last, &replay->wave_last, error) || replay->wave_first < 1 ||
        replay->wave_last < replay->wave_first)
        return error_set(error,
                         "--wave-requests: '%.80s' is not a range such as 500-600; the "
                         "first request is 1",
                         range);
    return true;
}

static bool read_wave(const struct cli *cli, struct replay_options *replay, struct error *error)
{
    const char *path = replay->engine.wave_path = cli_text(cli, "wave");
    replay->wave_first = 1;
    replay->wave_last = DEFAULT_WAVE_REQUESTS;
    if (path && strcmp(path, "-") == 0)
        return error_set(error, "--wave needs a file's name: the result goes to stdout");
    if (path && cli->engine.kind != ENGINE_RTL && cli->engine.kind != ENGINE_CHECK)
        return error_set(error, "--wave needs --engine rtl or --engine check");
    if (path && fnmatch("*.vcd", path, FNM_CASEFOLD) == 0)
        cli_note("warning: the waveform is FST whatever its name; fst2vcd converts it");
    return read_wave_range(cli, replay, error);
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
    return read_wave(cli, replay, error);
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
    if (!read_options(cli, &replay, error) || !outputs_spare_all(cli, "requests", "wave", error))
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
    bool ok = replay_trace(trace, cli->settings, &replay, result, error);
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
