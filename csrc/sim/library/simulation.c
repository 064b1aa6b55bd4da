/* `platter run`, for a C program to call. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/version.h"
#include "device/policy_load.h"
#include "device/soc_settings.h"
#include "sim/catalogue.h"
#include "sim/library/platter.h"
#include "sim/replay.h"

#define ORIGIN "platter_set"

enum flag {
    FLAG_ENGINE,
    FLAG_REPLAY,
    FLAG_QUEUE_DEPTH,
    FLAG_FIT,
    FLAG_SKIP_BAD,
    FLAG_FORMAT,
    FLAG_TIME_UNIT,
    FLAG_ADDRESS_UNIT,
    FLAG_SIZE_UNIT,
    FLAG_DEVICE,
    FLAG_COLUMNS,
    FLAG_DECIMAL,
    FLAG_WHERE,
    FLAG_READS,
    FLAG_WRITES,
    FLAGS
};

/* The flags that platter_set takes. Each is 0, or NULL, until it is set. */
static const struct setting flags[FLAGS] = {
    [FLAG_ENGINE] = {"engine", VALUE_CHOICE, .choices = engine_names},
    [FLAG_REPLAY] = {"replay", VALUE_CHOICE, .choices = replay_mode_names},
    [FLAG_QUEUE_DEPTH] = {"queue-depth", VALUE_COUNT, .min = 1, .max = REPLAY_MAX_QUEUE_DEPTH},
    [FLAG_FIT] = {"fit", VALUE_CHOICE, .choices = address_fit_names},
    [FLAG_SKIP_BAD] = {"skip-bad", VALUE_SWITCH},
    [FLAG_FORMAT] = {"format", VALUE_TEXT},
    [FLAG_TIME_UNIT] = {"time-unit", VALUE_TEXT},
    [FLAG_ADDRESS_UNIT] = {"address-unit", VALUE_TEXT},
    [FLAG_SIZE_UNIT] = {"size-unit", VALUE_TEXT},
    [FLAG_DEVICE] = {"device", VALUE_TEXT},
    [FLAG_COLUMNS] = {"columns", VALUE_TEXT},
    [FLAG_DECIMAL] = {"decimal", VALUE_TEXT},
    [FLAG_WHERE] = {"where", VALUE_TEXT},
    [FLAG_READS] = {"reads", VALUE_TEXT},
    [FLAG_WRITES] = {"writes", VALUE_TEXT},
};

struct platter_simulation {
    struct settings *settings;
    const struct platter_policy *policy;
    uint64_t numbers[FLAGS];
    char *texts[FLAGS];

    cJSON *result;
    char *json;
    char message[8192];
};

/* The callback for the simulator's notes has no context argument, so it finds its run here. */
static _Thread_local struct platter_simulation *running;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...)
{
    struct error line;
    va_list args;
    va_start(args, format);
    vsnprintf(line.text, sizeof line.text, format, args);
    va_end(args);
    size_t used = strlen(running->message);
    snprintf(running->message + used, sizeof running->message - used, "%s\n", line.text);
}

static bool conclude(struct platter_simulation *simulation, bool ok, const struct error *error)
{
    if (!ok)
        snprintf(simulation->message, sizeof simulation->message, "%s", error->text);
    return ok;
}

static void forget_result(struct platter_simulation *simulation)
{
    cJSON_Delete(simulation->result);
    free(simulation->json);
    simulation->result = NULL;
    simulation->json = NULL;
    *simulation->message = '\0';
}

const char *platter_version(void)
{
    return PLATTER_VERSION;
}

struct platter_simulation *platter_new(void)
{
    struct platter_simulation *simulation = must_allocate(1, sizeof *simulation);
    simulation->settings = settings_new(&catalogue);
    return simulation;
}

void platter_free(struct platter_simulation *simulation)
{
    if (!simulation)
        return;
    forget_result(simulation);
    for (enum flag flag = 0; flag < FLAGS; flag++)
        free(simulation->texts[flag]);
    settings_free(simulation->settings);
    free(simulation);
}

static bool set_flag(struct platter_simulation *simulation, enum flag flag, const char *value,
                     struct error *error)
{
    struct error cause;
    uint64_t number = 0;
    if (flags[flag].type != VALUE_TEXT && !setting_parse(&flags[flag], value, &number, &cause))
        return error_set(error, ORIGIN ": %s: %.900s", flags[flag].key, cause.text);
    if (flag == FLAG_ENGINE && number == ENGINE_BOARD)
        return error_set(error, ORIGIN ": engine: a board is run from the command line");
    simulation->numbers[flag] = number;
    free(simulation->texts[flag]);
    simulation->texts[flag] = must_copy(value);
    return true;
}

static bool set(struct platter_simulation *simulation, const char *name, const char *value,
                struct error *error)
{
    for (enum flag flag = 0; flag < FLAGS; flag++)
        if (strcmp(name, flags[flag].key) == 0)
            return set_flag(simulation, flag, value, error);
    if (strcmp(name, "preset") == 0)
        return settings_apply_preset(simulation->settings, value, error);
    if (strcmp(name, "config") == 0)
        return settings_read_file(simulation->settings, LAYER_USER, value, error);
    const char *key = strcmp(name, "drive") == 0 ? "drive.name" : name;
    return settings_set(simulation->settings, LAYER_USER, ORIGIN, key, value, error);
}

bool platter_set(struct platter_simulation *simulation, const char *name, const char *value)
{
    struct error error;
    if (!set(simulation, name, value, &error))
        return conclude(simulation, false, &error);
    if (strcmp(name, "cache.policy") == 0)
        simulation->policy = NULL;
    return true;
}

bool platter_set_policy(struct platter_simulation *simulation, const struct platter_policy *policy)
{
    struct error error;
    if (!policy || !policy->name)
        return conclude(simulation, error_set(&error, "the policy needs a name"), &error);
    simulation->policy = policy;
    return true;
}

static bool replay(struct platter_simulation *simulation, const struct settings *settings,
                   const char *name, struct error *error)
{
    char *const *texts = simulation->texts;
    const uint64_t *numbers = simulation->numbers;
    struct trace_options reading = {
        .format = texts[FLAG_FORMAT],
        .time_unit = texts[FLAG_TIME_UNIT],
        .address_unit = texts[FLAG_ADDRESS_UNIT],
        .size_unit = texts[FLAG_SIZE_UNIT],
        .device = texts[FLAG_DEVICE],
        .columns = texts[FLAG_COLUMNS],
        .decimal = texts[FLAG_DECIMAL],
        .where = {texts[FLAG_WHERE]},
        .reads = texts[FLAG_READS],
        .writes = texts[FLAG_WRITES],
        .skip_bad = numbers[FLAG_SKIP_BAD],
    };
    enum replay_mode mode = (enum replay_mode)numbers[FLAG_REPLAY];
    struct replay_options options = {
        .mode = mode,
        .queue_depth = numbers[FLAG_QUEUE_DEPTH] ? (uint32_t)numbers[FLAG_QUEUE_DEPTH]
                                                 : replay_default_depth(mode),
        .fit = (enum address_fit)numbers[FLAG_FIT],
        .engine.kind = (enum engine_kind)numbers[FLAG_ENGINE],
        .note = note,
    };
    struct trace *trace = trace_open(name, &reading, error);
    if (!trace)
        return false;
    simulation->result = result_new("run");
    result_text(simulation->result, "trace", name);
    result_text(simulation->result, "engine", engine_names[options.engine.kind]);
    result_text(simulation->result, "replay", replay_mode_names[mode]);
    result_count(simulation->result, "queue_depth", options.queue_depth);
    running = simulation;
    bool ok = replay_trace(trace, settings, &options, simulation->result, error);
    trace_close(trace);
    return ok;
}

bool platter_run(struct platter_simulation *simulation, const char *trace)
{
    struct error error;
    struct settings *settings = settings_copy(simulation->settings);
    const struct platter_policy *policy = simulation->policy;
    forget_result(simulation);
    if (simulation->numbers[FLAG_ENGINE] == ENGINE_SOC)
        soc_lay_settings(settings);
    policy_offer((const struct policy_type *)policy);
    bool ok = (!policy || settings_set(settings, LAYER_USER, "platter_set_policy", "cache.policy",
                                       policy->name, &error)) &&
              settings_finish(settings, &error) && replay(simulation, settings, trace, &error);
    policy_offer(NULL);
    if (ok) {
        settings_report(settings, simulation->result);
        simulation->json = cJSON_Print(simulation->result);
    } else {
        forget_result(simulation);
    }
    settings_free(settings);
    return conclude(simulation, ok, &error);
}

double platter_result(const struct platter_simulation *simulation, const char *key)
{
    char *path = must_copy(key), *rest = path;
    const cJSON *item = simulation->result;
    while (item && rest)
        item = cJSON_GetObjectItemCaseSensitive(item, strsep(&rest, "."));
    free(path);
    return item && cJSON_IsRaw(item) ? strtod(item->valuestring, NULL) : cJSON_GetNumberValue(item);
}

const char *platter_json(const struct platter_simulation *simulation)
{
    return simulation->json;
}

const char *platter_message(const struct platter_simulation *simulation)
{
    return simulation->message;
}
