/* platter validate: the simulator beside a real drive, request by request. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "cli/outputs.h"
#include "measure/accuracy.h"
#include "sim/catalogue.h"

static bool set_bus_time(const struct cli *cli, const char *option, const char *key,
                         struct error *error)
{
    const char *number = cli_text(cli, option + strlen("--"));
    char time[80];
    snprintf(time, sizeof time, "%.70sms", number ? number : "");
    return !number || settings_set(cli->settings, LAYER_USER, option, key, time, error);
}

static bool choose_drive(const struct cli *cli, struct error *error)
{
    if (cli_flag(cli, "drive"))
        return error_set(error,
                         "validate takes the drive as its first argument; leave out --drive");
    if (!settings_set(cli->settings, LAYER_USER, "SPEC", "drive.name", cli->operands[0], error) ||
        !set_bus_time(cli, "--bus-read-ms", "bus.read_sector_time", error) ||
        !set_bus_time(cli, "--bus-write-ms", "bus.write_sector_time", error) ||
        !settings_finish(cli->settings, error))
        return false;
    if (!settings_find(cli->settings, "link.rate")->number &&
        !settings_find(cli->settings, "bus.read_sector_time")->number)
        cli_note("%s gives no bus time; if you know it, add --bus-read-ms and --bus-write-ms",
                 cli->operands[0]);
    return true;
}

static bool read_trace(const struct cli *cli, struct measured *measured, struct error *error)
{
    static const char *const times[] = {"us", "ns", "ms", "s", NULL};
    static const uint64_t time_ns[] = {NS_PER_US, 1, NS_PER_MS, NS_PER_S};
    static const char *const addresses[] = {"sectors", "bytes", NULL};
    static const char *const formats[] = {"disksim-validation", NULL}, *const devices[] = {"0",
                                                                                           NULL};
    unsigned time = 0, address = 0, only;
    if (!cli_choice(cli, "time-unit", times, &time, error) ||
        !cli_choice(cli, "address-unit", addresses, &address, error) ||
        !cli_choice(cli, "format", formats, &only, error) ||
        !cli_choice(cli, "device", devices, &only, error))
        return false;
    struct text *text = text_open(cli->operands[1], error);
    if (!text)
        return false;
    bool ok = measured_read(measured, text, (struct measured_units){time_ns[time], address}, error);
    text_close(text);
    return ok;
}

static bool replay(const struct cli *cli, struct measured *measured, struct error *error)
{
    struct device_options options = {.engine = cli->engine};
    struct simulator *simulator = simulator_open(cli->settings, &options, error);
    if (!simulator)
        return false;
    bool ok = accuracy_replay(simulator, measured, cli->operands[1], error);
    simulator_close(simulator);
    return ok;
}

static bool write_requests(const struct measured *measured, const char *path, struct error *error)
{
    char *table;
    size_t size;
    FILE *out = open_memstream(&table, &size);
    if (!out)
        return error_set(error, "%s: out of memory", path);
    fputs("line,op,lba,sectors,measured_ns,simulated_ns\n", out);
    for (size_t i = 0; i < measured->count; i++) {
        const struct measured_request *request = &measured->requests[i];
        fprintf(out, "%" PRIu64 ",%s,%" PRIu64 ",%u,%" PRIu64 ",%" PRIu64 "\n", request->line,
                request->write ? "write" : "read", request->lba, request->sectors,
                request->service_ns, request->simulated_ns);
    }
    fclose(out);
    bool ok = files_write(path, table, error);
    free(table);
    return ok;
}

static bool report(const struct cli *cli, const struct measured *measured, struct error *error)
{
    cJSON *result = result_new("validate");
    result_text(result, "drive", cli->operands[0]);
    result_text(result, "trace", cli->operands[1]);
    accuracy_report(measured, result);
    settings_report(cli->settings, result);
    cli_print(cli, result);

    const char *requests = cli_text(cli, "requests"), *plot = cli_text(cli, "plot");
    return (!requests || write_requests(measured, requests, error)) &&
           (!plot || accuracy_plot(measured, basename(cli->operands[0]), plot, error));
}

static bool run(const struct cli *cli, struct error *error)
{
    struct measured measured = {0};
    bool ok = choose_drive(cli, error) && outputs_spare_all(cli, "requests", "plot", error) &&
              read_trace(cli, &measured, error) && replay(cli, &measured, error) &&
              report(cli, &measured, error);
    free(measured.requests);
    return ok;
}

static const struct cli_option options[] = {
    {"bus-read-ms", "X", "a sector's time to the host, where the drive file lacks it", 0},
    {"bus-write-ms", "X", "a sector's time from the host", 0},
    {"plot", "FILE.svg", "draw the measured and the simulated distribution", 0},
    {"requests", "FILE.csv", "write both times for every request", 0},
    {"time-unit", "UNIT", "of the trace's times: us (the default), s, ms or ns", 0},
    {"address-unit", "UNIT", "of its addresses and sizes: sectors (the default) or bytes", 0},
    {"format", "NAME", "disksim-validation, the only one that it reads", 0},
    {"device", "N", "0, the only device in that format", 0},
    {0},
};

const struct cli_command cmd_validate = {
    .name = "validate",
    .summary = "Replay a measured trace, and compare each response time with the real drive's",
    .description = "SPEC is a drive, as --drive takes it. Each line of TRACE is\n"
                   "  R|W action address size service_time gap_to_the_next",
    .operands = "SPEC TRACE",
    .min_operands = 2,
    .max_operands = 2,
    .groups = CLI_SETTINGS | CLI_ENGINE | CLI_JSON,
    .options = options,
    .run = run,
};
