/* Chooses a reader: by --format if that is given, and else by what the file holds. */
#include "trace/reader.h"

#include "trace/formats/formats.h"
#include "trace/formats/table.h"

bool reader_wanted(const struct choices *choices, const char *format, bool seems)
{
    return choices->format ? strcasecmp(choices->format, format) == 0 : seems && !choices->columns;
}

bool reader_takes_no_filter(const struct choices *choices, const char *format, struct error *error)
{
    return !*choices->where ||
           error_set(error,
                     "--where: a %s trace has no columns to choose by; use --device, or "
                     "convert it with `platter trace --to csv` first",
                     format);
}

/* The formats of text that are not tables, in the order in which they are tried. */
static const struct {
    const char *format;
    text_recognizer *recognize;
    text_opener *open;
} text_formats[] = {
    {"fio", fio_recognize, fio_open},
    {"blkparse", blkparse_recognize, blkparse_open},
    {"xperf", xperf_recognize, xperf_open},
    {"ftrace", ftrace_recognize, ftrace_open},
};

static bool choose_format(const char *given, struct choices *choices, struct error *error)
{
    static const char *const aliases[][2] = {
        {"auto", NULL},           {"mqsim", "disksim"}, {"ascii", "disksim"},
        {"umass", "spc"},         {"iolog", "fio"},     {"systor17", "systor"},
        {"fio", "fio"},           {"vscsi", "vscsi"},   {"blkparse", "blkparse"},
        {"blktrace", "blktrace"}, {"ftrace", "ftrace"}, {"trace-cmd", "ftrace"},
        {"perf", "ftrace"},       {"xperf", "xperf"},
    };
    choices->format = given;
    if (!given || table_knows_format(given))
        return true;
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++) {
        choices->format = aliases[i][1];
        if (strcasecmp(given, aliases[i][0]) == 0)
            return true;
    }
    return error_set(
        error,
        "--format: there is no format '%s'; choose msr, spc, systor, cloudphysics, "
        "vscsi, alibaba, tencent, disksim, mqsim, disksim-validation, fiu, arc, "
        "blkreplay, blkparse, blktrace, ftrace, perf, biosnoop, iosnoop, fio, fio-lat, "
        "xperf, wpa, diskmon or csv",
        given);
}

static bool choose_size_unit(const char *flag, const char *given, uint64_t *bytes,
                             struct error *error)
{
    return !given || (*bytes = size_unit_named(given)) ||
           error_set(error, "%s: there is no unit '%s'; choose sectors, bytes, KiB or 4K", flag,
                     given);
}

static bool choose_decimal(const char *given, char *mark, struct error *error)
{
    if (!given)
        return true;
    if (strcmp(given, ".") == 0 || strcmp(given, "point") == 0)
        *mark = '.';
    if (strcmp(given, ",") == 0 || strcmp(given, "comma") == 0)
        *mark = ',';
    return *mark ||
           error_set(error, "--decimal: there is no mark '%s'; choose point or comma", given);
}

static bool choose(const struct trace_options *options, struct choices *choices,
                   struct error *error)
{
    *choices = (struct choices){.columns = options->columns,
                                .where = options->where,
                                .codes = {options->reads, options->writes}};
    if (options->time_unit && !(choices->time_unit_ns = time_unit_named(options->time_unit)))
        return error_set(error,
                         "--time-unit: there is no unit '%s'; choose s, ms, us, ns, ticks or days",
                         options->time_unit);
    if (!choose_format(options->format, choices, error))
        return false;
    /* MQSim's files are DiskSim's, in nanoseconds. */
    if (options->format && strcasecmp(options->format, "mqsim") == 0 && !options->time_unit)
        choices->time_unit_ns = 1;
    if (choices->columns && choices->format && strcasecmp(choices->format, "csv") != 0)
        return error_set(error, "--columns and --format %s both describe the trace; give only one",
                         options->format);
    return choose_size_unit("--address-unit", options->address_unit, &choices->address_unit_bytes,
                            error) &&
           choose_size_unit("--size-unit", options->size_unit, &choices->size_unit_bytes, error) &&
           choose_decimal(options->decimal, &choices->decimal, error) &&
           op_codes_check(&choices->codes, error);
}

/* Only a table leaves its units and the spelling of its operations to the user. */
static bool check_fixed_format(const struct choices *choices, const char *format,
                               struct notes *notes, struct error *error)
{
    bool time_too = strcmp(format, "blktrace") == 0;
    if (choices->address_unit_bytes || choices->size_unit_bytes ||
        (time_too && choices->time_unit_ns))
        notes_add(notes, "warning: its format fixes the units, so --address-unit%s have no effect",
                  time_too ? ", --size-unit and --time-unit" : " and --size-unit");
    return !op_codes_given(&choices->codes) ||
           error_set(error,
                     "--reads and --writes are for tables, and %s is read as %s, which has "
                     "its own names for operations; leave them out",
                     notes->name, format);
}

static struct reader *open_sampled(struct text *text, const struct sample *sample,
                                   const struct choices *choices, struct notes *notes,
                                   struct error *error)
{
    for (size_t i = 0; i < sizeof text_formats / sizeof *text_formats; i++)
        if (reader_wanted(choices, text_formats[i].format, text_formats[i].recognize(sample)))
            return check_fixed_format(choices, text_formats[i].format, notes, error)
                       ? text_formats[i].open(text, sample, choices, notes, error)
                       : NULL;
    struct table table;
    return table_detect(sample, choices, notes, &table, error) ? table_open(text, &table) : NULL;
}

static struct reader *open_text(struct source *source, const struct choices *choices,
                                struct notes *notes, struct error *error)
{
    struct text *text = text_open_source(source, error);
    if (!text)
        return NULL;
    struct sample sample;
    struct reader *reader = NULL;
    if (sample_take(&sample, text, error))
        reader = open_sampled(text, &sample, choices, notes, error);
    sample_release(&sample);
    if (!reader)
        text_close(text);
    return reader;
}

/* NULL if the source is not in a binary format that is read. */
static const char *binary_format(const struct source *source, const struct choices *choices)
{
    if (reader_wanted(choices, "blktrace", blktrace_recognize(source)))
        return "blktrace";
    return reader_wanted(choices, "vscsi", vscsi_recognize(source)) ? "vscsi" : NULL;
}

struct reader *reader_open(struct source *source, const struct trace_options *options,
                           struct notes *notes, struct error *error)
{
    struct choices choices;
    bool ok = choose(options, &choices, error);
    const char *binary = ok ? binary_format(source, &choices) : NULL;
    if (binary && check_fixed_format(&choices, binary, notes, error) &&
        reader_takes_no_filter(&choices, binary, error))
        return strcmp(binary, "vscsi") == 0 ? vscsi_open(source, &choices, notes)
                                            : blktrace_open(source, notes, error);
    if (ok && !binary && !binary_refuse(source, error))
        return open_text(source, &choices, notes, error);
    source_close(source);
    return NULL;
}
