/* Reads --vary as a sweep does, and measures the points one after another. */
#include "cli/latency_points.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/flatten.h"
#include "base/memory.h"
#include "cli/sweep_axes.h"
#include "device/hardware.h"
#include "sim/catalogue.h"

#define MAX_POINTS 1000

struct study {
    latency_measurement *measure;
    cJSON *result;
    uint64_t points;
};

static bool is_for_runs(const char *name)
{
    static const char *const names[] = {"replay", "queue-depth", "fit", "device"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static bool read_axes(const struct cli *cli, struct plan *plan, uint64_t *points,
                      struct error *error)
{
    bool ok = plan_init(plan, "latency.csv", error); /* nothing is written */
    for (int i = 0; ok && i < cli->given_count; i++) {
        char *assignment = must_copy(cli->given[i].value);
        ok = strcmp(cli->given[i].option->name, "vary") != 0 ||
             sweep_add_axis(plan, assignment, error);
        free(assignment);
    }
    *points = 1;
    for (const cJSON *axis = ok ? plan->axes->child : NULL; axis; axis = axis->next) {
        if (is_for_runs(plan_axis_name(axis)))
            return error_set(error, "--vary %s: latency replays no trace", plan_axis_name(axis));
        *points *= cJSON_GetArraySize(cJSON_GetObjectItem(axis, "values"));
        if (*points > MAX_POINTS)
            return error_set(error, "--vary gives more than %d points", MAX_POINTS);
    }
    return ok;
}

static void add_point(struct study *study, const cJSON *values, cJSON *result)
{
    static const char *const headlines[][2] = {{"hit_mean", "hit_cycles.mean"},
                                               {"hit_worst", "worst_case.hit_cycles"},
                                               {"first_byte", "quickest.first_byte"},
                                               {"completion", "quickest.completion"},
                                               {"hits_per_s", "saturation.hits_per_s"}};
    cJSON *row = result_row(study->result, "points"), *figures = flatten_result(result);
    char *label = must_copy("");
    for (const cJSON *value = values->child; value; value = value->next) {
        cJSON_AddStringToObject(row, value->string, value->valuestring);
        char *longer =
            text_format("%s%s%s=%s", label, *label ? ", " : "", value->string, value->valuestring);
        free(label);
        label = longer;
    }
    for (size_t i = 0; i < sizeof headlines / sizeof *headlines; i++)
        result_number(row, headlines[i][0],
                      cJSON_GetNumberValue(cJSON_GetObjectItem(figures, headlines[i][1])));
    result_text(result, "label", label);
    cJSON_AddItemToArray(result_array(study->result, "detail.points"), result);
    cJSON_Delete(figures);
    free(label);
}

static bool apply(struct cli *point, const char *name, const char *value, struct error *error)
{
    struct cli_given given = {&(struct cli_option){.name = name}, value};
    return sweep_apply_value(point->settings, name, value, error) &&
           cli_choice(&(struct cli){.given = &given, .given_count = 1}, "engine", engine_names,
                      &point->engine.kind, error);
}

/* The last axis changes fastest. */
static bool measure_point(struct study *study, const struct cli *cli, const cJSON *axes,
                          uint64_t number, struct error *error)
{
    struct cli point = *cli;
    struct hardware hardware;
    cJSON *values = cJSON_CreateObject(), *result = NULL;
    uint64_t stride = study->points;
    bool ok = true;
    point.settings = settings_copy(cli->settings);
    for (const cJSON *axis = axes->child; ok && axis; axis = axis->next) {
        const cJSON *list = cJSON_GetObjectItem(axis, "values");
        uint64_t count = (uint64_t)cJSON_GetArraySize(list);
        stride /= count;
        const char *value = cJSON_GetArrayItem(list, (int)(number / stride % count))->valuestring;
        cJSON_AddStringToObject(values, plan_axis_name(axis), value);
        ok = apply(&point, plan_axis_name(axis), value, error);
    }
    if (ok && settings_finish(point.settings, error) &&
        hardware_from_settings(point.settings, &hardware, error)) {
        point.engine.geometry = hardware.geometry;
        result = study->measure(&point, error);
    }
    if (result)
        add_point(study, values, result);
    cJSON_Delete(values);
    settings_free(point.settings);
    return result != NULL;
}

cJSON *latency_points(const struct cli *cli, latency_measurement *measure, struct error *error)
{
    struct plan plan = {0};
    struct study study = {measure, .result = result_new("latency")};
    bool ok = read_axes(cli, &plan, &study.points, error);
    for (uint64_t number = 0; ok && number < study.points; number++) {
        cli_progress((double)number / (double)study.points, number, "points");
        ok = measure_point(&study, cli, plan.axes, number, error);
    }
    cli_progress_clear();
    plan_free(&plan);
    if (ok)
        return study.result;
    cJSON_Delete(study.result);
    return NULL;
}
