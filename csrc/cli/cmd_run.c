/* platter run: replays a trace through the controller and the drive. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"
#include "sim/replay.h"

#define DEFAULT_WAVE_REQUESTS 100

static const struct cli_option options[] = {
    {"replay", "MODE", "timed (the default), paced or closed", 0},
    {"queue-depth", "N", "requests outstanding at most (32 if timed, else 4)", 0},
    {"fit", "HOW", "for addresses past the drive's end: refuse (the default), wrap or scale", 0},
    {"requests", "FILE.csv", "write a row for each request", 0},
    {"wave", "FILE.fst", "write the core's waveform", 0},
    {"wave-requests", "FIRST-LAST", "the requests in the waveform (1-100)", 0},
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
    if (!units_parse(SETTING_COUNT, first, &replay->wave_first, error) ||
        !units_parse(SETTING_COUNT, last, &replay->wave_last, error) || replay->wave_first < 1 ||
        replay->wave_last < replay->wave_first)
        return error_set(error,
                         "--wave-requests: '%.80s' is not a range such as 500-600; the "
                         "first request is 1",
                         range);
    return true;
}

static bool read_options(const struct cli *cli, struct replay_options *replay, struct error *error)
{
    *replay = (struct replay_options){
        .requests_path = cli_text(cli, "requests"),
        .wave_first = 1,
        .wave_last = DEFAULT_WAVE_REQUESTS,
        .engine = cli->engine,
        .progress = cli_progress,
        .note = cli_note,
    };
    replay->engine.wave_path = cli_text(cli, "wave");
    if (replay->engine.wave_path && cli->engine.kind != ENGINE_RTL &&
        cli->engine.kind != ENGINE_CHECK)
        return error_set(error, "--wave needs --engine rtl or --engine check");
    if (!cli_choice(cli, "replay", replay_mode_names, &replay->mode, error) ||
        !cli_choice(cli, "fit", address_fit_names, &replay->fit, error))
        return false;
    uint64_t depth = replay_default_depth(replay->mode);
    if (!cli_number(cli, "queue-depth", SETTING_COUNT, 1, REPLAY_MAX_QUEUE_DEPTH, &depth, error))
        return false;
    replay->queue_depth = (uint32_t)depth;
    return read_wave_range(cli, replay, error);
}

static bool is_same_file(const char *input, const char *output)
{
    struct stat in, out;
    int status = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &in) : stat(input, &in);
    return status == 0 && stat(output, &out) == 0 && S_ISREG(out.st_mode) &&
           in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

static bool spares_inputs(const struct cli *cli, const char *option, struct error *error)
{
    const char *output = cli_text(cli, option);
    if (!output)
        return true;
    bool clash = is_same_file(cli->operands[0], output);
    for (int i = 0; i < cli->given_count; i++) {
        const struct cli_given *given = &cli->given[i];
        if (given->option->letter == 'c' || strcmp(given->option->name, "drive") == 0)
            clash |= is_same_file(given->value, output);
    }
    return !clash ||
           error_set(error, "--%s would overwrite the input %s; name another file", option, output);
}

static bool run(const struct cli *cli, struct error *error)
{
    struct replay_options replay;
    if (!read_options(cli, &replay, error) || !spares_inputs(cli, "requests", error) ||
        !spares_inputs(cli, "wave", error))
        return false;
    struct trace *trace = trace_open(cli->operands[0], &cli->trace, error);
    if (!trace)
        return false;

    cJSON *result = result_new("run");
    result_text(result, "trace", cli->operands[0]);
    result_text(result, "engine", engine_names[cli->engine.kind]);
    result_text(result, "replay", replay_mode_names[replay.mode]);
    result_count(result, "queue_depth", replay.queue_depth);
    bool ok = replay_trace(trace, cli->settings, &replay, result, error);
    trace_close(trace);
    if (!ok) {
        cJSON_Delete(result);
        return false;
    }
    result_config(result, cli->settings);
    cli_print(cli, result);
    return true;
}

const struct cli_command cmd_run = {
    .name = "run",
    .summary = "Replay a trace through the cache and the drive",
    .description = "TRACE is a file, - for standard input, or synthetic:NAME.\n"
                   "A timed replay keeps the trace's clock. A paced one keeps its gaps, but stops\n"
                   "the clock while the queue is full. A closed one keeps the queue full.",
    .operands = "TRACE",
    .min_operands = 1,
    .max_operands = 1,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_TRACE | CLI_JSON,
    .options = options,
    .run = run,
};
