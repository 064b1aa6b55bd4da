/* platter calibrate: a drive file from fio's results. */
#include <math.h>

#include "base/output.h"
#include "cli/outputs.h"
#include "measure/calibration.h"

#define LEAST_CAPACITY_BYTES 100000000u
#define MOST_CAPACITY_BYTES  1000000000000000u
#define LEAST_RPM            1000
#define MOST_RPM             30000
#define POOR_FIT_PERCENT     20

static bool read_file(struct fio_tests *tests, const char *path, uint64_t capacity_bytes,
                      struct error *error)
{
    struct text *text = text_open(path, error);
    bool ok = text && fio_tests_read(tests, text, path, capacity_bytes, error);
    text_close(text);
    if (ok && *tests->left_out)
        cli_note("%s: %s, and is left out", path, tests->left_out);
    return ok;
}

static bool write_drive(const char *path, const struct drive_estimate *drive, struct error *error)
{
    struct output *output = output_open(path, error);
    if (output)
        estimate_write(drive, output_stream(output));
    return output && output_close(output, true, error);
}

static void report_test(const struct fio_test *test, double simulated_iops, bool fitted, cJSON *row)
{
    char title[FIO_TITLE_SIZE];
    double error_percent = 100 * (simulated_iops / test->iops - 1);
    result_text(row, "test", fio_test_title(test, title));
    result_number(row, "measured_iops", round(10 * test->iops) / 10);
    result_number(row, "simulated_iops", round(10 * simulated_iops) / 10);
    result_number(row, "error_percent", round(10 * error_percent) / 10 + 0.0);
    result_flag(row, "fitted", fitted);
    if (!test->direct)
        cli_note("%s: %s lack direct=1, so they may have timed the host's cache", test->file,
                 title);
    if (fabs(error_percent) > POOR_FIT_PERCENT)
        cli_note("%s: the fitted drive is %+.0f%% off on %s", test->file, error_percent, title);
}

static void report(const struct cli *cli, const struct fio_tests *tests,
                   const struct calibration *calibration)
{
    cJSON *result = result_new("calibrate");
    result_text(result, "drive", cli_text(cli, "output"));
    estimate_report(&calibration->drive, result);
    for (unsigned i = 0; i < tests->count; i++)
        report_test(&tests->list[i], calibration->simulated_iops[i], calibration->fitted[i],
                    result_row(result, "tests"));
    cli_print(cli, result);
}

static bool run(const struct cli *cli, struct error *error)
{
    const char *path = cli_text(cli, "output");
    uint64_t capacity_bytes = 0, rpm = 0;
    if (!cli_number(cli, "capacity", VALUE_BYTES, LEAST_CAPACITY_BYTES, MOST_CAPACITY_BYTES,
                    &capacity_bytes, error) ||
        !cli_number(cli, "rpm", VALUE_COUNT, LEAST_RPM, MOST_RPM, &rpm, error))
        return false;
    if (!capacity_bytes || !rpm || !path)
        return error_set(error, "calibrate needs %s, as in --capacity 2TB --rpm 7200 -o drive.ini",
                         !capacity_bytes ? "--capacity"
                         : !rpm          ? "--rpm"
                                         : "-o");
    if (strcmp(path, "-") == 0)
        return error_set(error, "the table goes to standard output; give -o a file");
    if (!output_spares_inputs(cli, "output", path, error))
        return false;

    struct fio_tests tests = {0};
    for (int i = 0; i < cli->operand_count; i++)
        if (!read_file(&tests, cli->operands[i], capacity_bytes, error))
            return false;
    struct calibration calibration;
    if (!calibrate(&tests, capacity_bytes, rpm, &calibration, error) ||
        !write_drive(path, &calibration.drive, error))
        return false;
    report(cli, &tests, &calibration);
    return true;
}

static const struct cli_option options[] = {
    {"capacity", "SIZE", "what the drive holds, such as 2TB", 0},
    {"rpm", "N", "its speed", 0},
    {"output", "FILE.ini", "the file to write, for --drive", 'o'},
    {0},
};

const struct cli_command cmd_calibrate = {
    .name = "calibrate",
    .summary = "Make a drive file from fio's results on a real drive",
    .description =
        "Each FIO.json is from `fio --output-format=json`. Random 4 KiB reads at depths 1\n"
        "and 32 and random writes at depth 1 are needed. Other depths and a sequential\n"
        "test improve the fit. fio's write tests destroy the data on the drive.",
    .operands = "FIO.json...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .groups = CLI_JSON,
    .options = options,
    .run = run,
};
