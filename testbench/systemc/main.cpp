// The example's program: a trace, played to the platform.
#define SC_INCLUDE_DYNAMIC_PROCESSES
#include <filesystem>
#include <fstream>
#include <getopt.h>
#include <verilated_fst_sc.h>

#include "platform.h"
#include "traffic.h"

extern "C" {
#include "base/drafts.h"
#include "base/wave_file.h"
}

namespace
{

using namespace platter;

constexpr char USAGE[] = "usage: platter-systemc TRACE [--preset NAME] [-c FILE.ini] "
                         "[-s KEY=VALUE] [--queue-depth N]\n"
                         "       [--memory-latency TIME] [--requests FILE.csv] [--wave FILE.fst]";

struct Options {
    settings *values = settings_new(&catalogue);
    const char *trace_name = nullptr, *requests_path = nullptr, *wave_path = nullptr;
    std::vector<std::string> inputs;
    uint64_t queue_depth = 4, memory_latency_ns = 0;
};

bool parse_number(value_type type, uint64_t min, uint64_t max, uint64_t &number, error *failure)
{
    setting rule{};
    rule.type = type;
    rule.width = sizeof number;
    rule.min = min;
    rule.max = max;
    return setting_parse(&rule, optarg, &number, failure);
}

bool take_option(int letter, Options &options, error *failure)
{
    switch (letter) {
    case 'p':
        return settings_apply_preset(options.values, optarg, failure);
    case 'c':
        options.inputs.emplace_back(optarg);
        return settings_read_file(options.values, LAYER_USER, optarg, failure);
    case 's':
        return settings_assign(options.values, "-s", optarg, failure);
    case 'q':
        return parse_number(VALUE_COUNT, 1, COMMAND_IDS, options.queue_depth, failure);
    case 'm':
        return parse_number(VALUE_TIME, 0, NS_PER_MS, options.memory_latency_ns, failure);
    case 'r':
        return (options.requests_path = optarg);
    case 'w':
        return (options.wave_path = optarg);
    default:
        return error_set(failure, USAGE);
    }
}

bool spares_inputs(const Options &options, const char *output, error *failure)
{
    std::error_code absent;
    for (const std::string &input : options.inputs)
        if (output &&
            std::filesystem::equivalent(input == "-" ? "/dev/stdin" : input, output, absent))
            return error_set(failure, "that would overwrite %s, which is being read", output);
    return true;
}

bool parse(int argc, char **argv, Options &options, error *failure)
{
    static const option longs[] = {{"preset", required_argument, nullptr, 'p'},
                                   {"queue-depth", required_argument, nullptr, 'q'},
                                   {"memory-latency", required_argument, nullptr, 'm'},
                                   {"requests", required_argument, nullptr, 'r'},
                                   {"wave", required_argument, nullptr, 'w'},
                                   {}};
    for (int letter; (letter = getopt_long(argc, argv, "c:s:", longs, nullptr)) != -1;)
        if (!take_option(letter, options, failure))
            return false;
    if (optind != argc - 1)
        return error_set(failure, USAGE);
    options.trace_name = argv[optind];
    options.inputs.emplace_back(options.trace_name);
    options.inputs.emplace_back(settings_find(options.values, "drive.name")->text);
    return spares_inputs(options, options.requests_path, failure) &&
           spares_inputs(options, options.wave_path, failure) &&
           settings_finish(options.values, failure);
}

struct Tally {
    std::ofstream log;
    uint64_t requests = 0, hits = 0, hit_cycles = 0;

    void add(const trace_record &record, const DiskCommand &done)
    {
        if (record.op != COMMAND_READ && record.op != COMMAND_WRITE)
            return;
        bool hit = record.op == COMMAND_READ && done.result.automated;
        requests++;
        hits += hit;
        hit_cycles += hit ? done.result.cycles : 0;
        log << (record.op == COMMAND_READ ? "read," : "write,") << record.lba << ','
            << record.sectors << ',' << done.result.automated << ',' << done.result.cycles << ','
            << done.data_cycles << ',' << done.first_byte_cycles << ',' << done.completion_cycles
            << '\n';
    }

    void print() const
    {
        printf("%lu requests in %.3f ms, with the right data", requests, now_ns() / 1e6);
        if (hits)
            printf("; %lu read hits in hardware, of %.2f cycles on average", hits,
                   static_cast<double>(hit_cycles) / static_cast<double>(hits));
        puts("");
    }
};

bool simulate(const Options &options, const PlatformConfig &config, trace *source,
              const wave_file *file, error *failure)
{
    Tally tally;
    tally.log.open(options.requests_path ? options.requests_path : "/dev/null");
    if (!(tally.log
          << "op,lba,sectors,automated,cycles,data_cycles,first_byte_cycles,completion_cycles\n"))
        return error_set(failure, "%s: %s", options.requests_path, strerror(errno));

    Verilated::traceEverOn(options.wave_path);
    Platform platform("platform", config);
    Traffic traffic("traffic", source, options.queue_depth,
                    [&](auto &record, auto &done) { tally.add(record, done); });
    traffic.socket.bind(platform.socket);

    sc_core::sc_start(sc_core::SC_ZERO_TIME); // a waveform can be opened only after elaboration
    VerilatedFstSc wave;
    if (file) {
        platform.controller.pins.rtl.trace(&wave, 0);
        wave.open(wave_file_draft(file));
        if (!wave.isOpen())
            return error_set(failure, "%s: %s", options.wave_path, strerror(errno));
    }
    sc_core::sc_start();
    wave.close();

    traffic.check(platform.disk);
    *failure = traffic.failure;
    if (!traffic.finished)
        return error_check_failed(failure, "the platform stopped with requests outstanding");
    if (!tally.log.flush())
        return error_set(failure, "%s: %s", options.requests_path, strerror(errno));
    if (!*failure->text)
        tally.print();
    return !*failure->text;
}

bool run(const Options &options, error *failure)
{
    static const trace_options detect{};
    std::unique_ptr<trace, decltype(&trace_close)> source(
        trace_open(options.trace_name, &detect, failure), trace_close);
    std::unique_ptr<struct drive, decltype(&drive_close)> spindle(
        source ? drive_open(options.values, failure) : nullptr, drive_close);

    PlatformConfig config;
    config.memory_latency = time_until(options.memory_latency_ns);
    config.original = [](uint64_t lba) { return Traffic::pattern(lba, 0); };
    if (!spindle || !config.read(options.values, spindle.get(), failure))
        return false;
    wave_file *file = options.wave_path ? wave_file_open(options.wave_path, failure) : nullptr;
    if (options.wave_path && !file)
        return false;
    bool ok = simulate(options, config, source.get(), file, failure);

    // After a failed check the waveform is kept too, since it shows what led there.
    error lesser{};
    ok = wave_file_close(file, ok || failure->check_failed, ok ? failure : &lesser) && ok;
    if (ok)
        fputs(trace_notes(source.get()), stderr);
    return ok;
}

} // namespace

int sc_main(int argc, char **argv)
{
    sc_core::sc_report_handler::set_actions(sc_core::SC_INFO, sc_core::SC_DO_NOTHING);
    drafts_remove_at_exit();
    Options options;
    error failure{};
    bool ok = parse(argc, argv, options, &failure) && run(options, &failure);
    settings_free(options.values);
    if (!ok)
        fprintf(stderr, "platter-systemc: %s\n", failure.text);
    return ok ? 0 : failure.check_failed ? 1 : 2;
}
