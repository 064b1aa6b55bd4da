/* Parses a synthetic workload's name and parameters, and reads it as a trace. */
#include "trace/synthetic.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/units.h"
#include "trace/fields.h"
#include "trace/workloads.h"

#define FIELD(name) offsetof(struct workload_parameters, name)

static const struct parameter {
    const char *name;
    size_t offset;
    enum value_type type;
    uint64_t min, max;
} parameters[] = {
    {"requests", FIELD(requests), VALUE_COUNT, 1, UINT64_C(1000000000000)},
    {"seed", FIELD(seed), VALUE_COUNT, 0, UINT64_MAX},
    {"rate", FIELD(rate), VALUE_COUNT, 1, NS_PER_S},
    {"reads", FIELD(reads), VALUE_PERCENT, 0, 100},
    {"size", FIELD(size_bytes), VALUE_BYTES, SECTOR_BYTES, TRACE_MAX_REQUEST_BYTES},
    {"span", FIELD(span_bytes), VALUE_BYTES, SECTOR_BYTES, (uint64_t)SECTOR_BYTES << LBA_BITS},
    {"streams", FIELD(streams), VALUE_COUNT, 1, 1000000},
    {"skew", FIELD(skew), VALUE_THOUSANDTHS, 0, 3000},
    {"burst", FIELD(burst), VALUE_COUNT, 1, 1000000},
};

struct synthetic_reader {
    struct reader reader;
    const struct workload_kind *kind;
    struct workload workload;
};

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    (void)error;
    struct synthetic_reader *self = (struct synthetic_reader *)reader;
    struct workload *workload = &self->workload;
    if (workload->made == workload->parameters.requests)
        return READ_END;
    self->kind->make(workload, event);
    event->time_ns = workload->now_ns;
    event->line = ++workload->made;
    return READ_EVENT;
}

static double progress(const struct reader *reader)
{
    const struct workload *workload = &((const struct synthetic_reader *)reader)->workload;
    return (double)workload->made / (double)workload->parameters.requests;
}

static void close_reader(struct reader *reader)
{
    free(reader);
}

static const struct parameter *parameter_named(const struct workload_kind *kind, const char *name)
{
    for (size_t i = 0; i < sizeof parameters / sizeof *parameters; i++)
        if (strcmp(name, parameters[i].name) == 0 && strstr(kind->parameters, name))
            return &parameters[i];
    return NULL;
}

static bool assign(struct synthetic_reader *self, const char *name, char *item, struct error *error)
{
    const char *key = strsep(&item, "=");
    const struct parameter *parameter = parameter_named(self->kind, key);
    if (!parameter || !item)
        return error_set(error, "%s: '%s' is not NAME=VALUE with one of these names: %s", name, key,
                         self->kind->parameters);

    uint64_t value;
    struct error cause;
    char min[UNITS_TEXT_SIZE], max[UNITS_TEXT_SIZE];
    if (!units_parse(parameter->type, item, &value, &cause))
        return error_set(error, "%s: %s: %.600s", name, key, cause.text);
    if (value < parameter->min || value > parameter->max)
        return error_set(error, "%s: %s must be from %s to %s", name, key,
                         units_format(parameter->type, parameter->min, min),
                         units_format(parameter->type, parameter->max, max));
    memcpy((char *)&self->workload.parameters + parameter->offset, &value, sizeof value);
    return true;
}

static bool configure(struct synthetic_reader *self, const char *name, char *items,
                      struct error *error)
{
    const char *wanted = strsep(&items, ",");
    for (self->kind = workload_kinds; strcmp(self->kind->name, wanted) != 0;)
        if (!(++self->kind)->name)
            return error_set(error,
                             "%s: there is no such workload; choose random, sequential, "
                             "zipf, desktop or bursty",
                             name);

    struct workload_parameters *chosen = &self->workload.parameters;
    *chosen = self->kind->defaults;
    chosen->seed = 1;
    while (items)
        if (!assign(self, name, strsep(&items, ","), error))
            return false;
    self->workload.random = (struct random){chosen->seed};
    return chosen->size_bytes <= chosen->span_bytes ||
           error_set(error, "%s: the span is smaller than a request; raise it", name);
}

struct reader *synthetic_open(const char *name, struct error *error)
{
    struct synthetic_reader *self = must_allocate(1, sizeof *self);
    self->reader = (struct reader){.next = next,
                                   .progress = progress,
                                   .close = close_reader,
                                   .format = "synthetic",
                                   .sorted = true};
    char *items = must_copy(name + strlen(SYNTHETIC_PREFIX));
    bool ok = configure(self, name, items, error);
    free(items);
    if (ok)
        return &self->reader;
    free(self);
    return NULL;
}
