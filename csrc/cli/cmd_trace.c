/* platter trace: describes a workload, or converts it. */
#include <string.h>

#include "base/output.h"
#include "cli/outputs.h"
#include "trace/summary.h"
#include "trace/writer.h"

#define PROGRESS_EVERY   16384
#define DEFAULT_FIO_FILE "platter.img"

enum target { TO_CSV, TO_FIO, TO_NOTHING };

struct conversion {
    unsigned target; /* enum target */
    const char *fio_file;
    const char *path;
    struct output *output; /* NULL if the trace is only described */
    FILE *out;             /* its stream */
    uint64_t records;
    uint64_t last_ns;
};

static bool plan_conversion(const struct cli *cli, struct conversion *conversion,
                            struct error *error)
{
    const char *path = cli_text(cli, "output"), *fio_file = cli_text(cli, "fio-file");
    *conversion = (struct conversion){
        .target = path ? TO_CSV : TO_NOTHING,
        .fio_file = fio_file ? fio_file : DEFAULT_FIO_FILE,
        .path = path ? path : "-",
    };
    if (!cli_choice(cli, "to", (const char *const[]){"csv", "fio", NULL}, &conversion->target,
                    error))
        return false;
    if (fio_file && conversion->target != TO_FIO)
        return error_set(error, "--fio-file is for a fio log; add --to fio");
    if (!trace_fio_can_name(conversion->fio_file))
        return error_set(error, "--fio-file: fio reads only short names without spaces; "
                                "choose another, and give fio --replay_redirect");
    if (conversion->target != TO_NOTHING && cli_flag(cli, "json") &&
        strcmp(conversion->path, "-") == 0)
        return error_set(error, "--to and --json would both write to stdout; add --output FILE");
    return output_spares_inputs(cli, "output", path, error);
}

static bool open_output(struct conversion *conversion, struct error *error)
{
    if (conversion->target == TO_NOTHING)
        return true;
    conversion->output = output_open(conversion->path, error);
    conversion->out = conversion->output ? output_stream(conversion->output) : NULL;
    return conversion->output != NULL;
}

static bool close_output(struct conversion *conversion, bool ok, struct error *error)
{
    if (ok && conversion->target == TO_FIO)
        trace_fio_end(conversion->out, conversion->last_ns, conversion->fio_file);
    return output_close(conversion->output, ok, error);
}

static bool convert(struct conversion *conversion, struct trace *trace, struct trace_record record,
                    struct error *error)
{
    bool first = conversion->records++ == 0;
    conversion->last_ns = record.time_ns;
    if (conversion->target == TO_CSV) {
        if (first)
            trace_csv_begin(conversion->out, record.file != TRACE_NO_FILE);
        trace_csv_add(conversion->out, &record, trace_device_name(trace, record.device));
    } else {
        if (first)
            trace_fio_begin(conversion->out, conversion->fio_file);
        uint64_t lba;
        if (!trace_fio_can_hold(trace, &record, error) || !trace_place(trace, &record, &lba, error))
            return false;
        record.lba = lba;
        trace_fio_add(conversion->out, &record, conversion->fio_file);
    }
    return output_check(conversion->output, error);
}

static bool read_all(struct trace *trace, struct summary *summary, struct conversion *conversion,
                     struct error *error)
{
    struct trace_record record;
    enum trace_step step;
    for (uint64_t count = 1; (step = trace_next(trace, &record, error)) == TRACE_RECORD; count++) {
        summary_add(summary, &record);
        if (conversion->out && !convert(conversion, trace, record, error))
            break;
        if (count % PROGRESS_EVERY == 0)
            cli_progress(trace_progress(trace), count, "requests");
    }
    cli_progress_clear();
    return step == TRACE_END;
}

static bool run(const struct cli *cli, struct error *error)
{
    struct conversion conversion;
    if (!plan_conversion(cli, &conversion, error))
        return false;
    struct trace *trace = trace_open(cli->operands[0], &cli->trace, error);
    if (!trace)
        return false;

    struct summary *summary = summary_new();
    bool ok = open_output(&conversion, error) && read_all(trace, summary, &conversion, error);
    bool describe = conversion.target == TO_NOTHING || strcmp(conversion.path, "-") != 0;
    ok = close_output(&conversion, ok, error);
    if (ok)
        trace_tell_notes(trace, cli_note);
    if (ok && describe) {
        cJSON *result = result_new("trace");
        summary_report(summary, trace, result);
        cli_print(cli, result);
    }
    summary_free(summary);
    trace_close(trace);
    return ok;
}

const struct cli_command cmd_trace = {
    .name = "trace",
    .summary = "Describe a trace, or convert it to CSV or a fio log",
    .description =
        "TRACE is a file, - for standard input, or synthetic:NAME, where NAME is random,\n"
        "sequential, zipf, desktop or bursty, as in synthetic:zipf,requests=50000,seed=2.",
    .operands = "TRACE",
    .min_operands = 1,
    .max_operands = 1,
    .groups = CLI_TRACE | CLI_JSON,
    .options =
        (const struct cli_option[]){
            {"to", "csv|fio", "convert the trace (to csv, if only --output is given)", 0},
            {"output", "FILE", "where the converted trace goes, if not to stdout", 'o'},
            {"fio-file", "PATH", "the file that a fio log names (" DEFAULT_FIO_FILE ")", 0},
            {0},
        },
    .run = run,
};
