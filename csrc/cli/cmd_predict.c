/* platter predict: a host that guesses the device's hits from addresses and times alone. */
#include "cli/options.h"
#include "measure/predict.h"

static bool predict(const struct cli *cli, struct trace *trace, cJSON *result, struct error *error)
{
    struct replay_options options;
    struct profile profile;
    if (!options_read_replay(cli, &options, error) ||
        !predict_monitor(cli->settings, &cli->engine, &profile, error))
        return false;
    if (!profile.has_pattern)
        cli_note("the device shows no pattern, so every read is taken for a miss");
    if (trace) {
        result_text(result, "trace", cli->operands[0]);
        if (!predict_trace(trace, cli->settings, options, &profile, result, error))
            return false;
    }
    profile_report(&profile, result);
    settings_report(cli->settings, result);
    return true;
}

static bool run(const struct cli *cli, struct error *error)
{
    struct trace *trace = NULL;
    if (cli->operand_count && !(trace = trace_open(cli->operands[0], &cli->trace, error)))
        return false;
    cJSON *result = result_new("predict");
    bool ok = predict(cli, trace, result, error);
    cli_progress_clear();
    if (trace)
        trace_close(trace);
    if (ok)
        cli_print(cli, result);
    else
        cJSON_Delete(result);
    return ok;
}

static const struct cli_option options[] = {
    {"fit", "HOW", "for addresses past the drive's end: refuse (the default), wrap or scale", 0},
    {0},
};

const struct cli_command cmd_predict = {
    .name = "predict",
    .summary = "Probe the simulated device by its response times, then predict a trace's hits",
    .description = "With no TRACE, it only probes.",
    .operands = "[TRACE]",
    .max_operands = 1,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_TRACE | CLI_JSON,
    .options = options,
    .run = run,
};
