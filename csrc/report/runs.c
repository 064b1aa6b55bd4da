/* Reads results from their files, or from a sweep's folder. */
#include "report/runs.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/flatten.h"
#include "base/memory.h"
#include "base/version.h"
#include "base/warnings.h"
#include "sweep/plan.h"

static bool is_latency(const cJSON *result)
{
    const char *command = cJSON_GetStringValue(cJSON_GetObjectItem(result, "command"));
    return command && strcmp(command, "latency") == 0;
}

static bool is_a_run(const cJSON *result, const char *path, struct error *error)
{
    const cJSON *version = cJSON_GetObjectItem(result, "format_version");
    if (!cJSON_IsNumber(version) ||
        !(is_latency(result) || cJSON_IsObject(cJSON_GetObjectItem(result, "response_ms"))))
        return error_set(error,
                         "%s: it has no response times; give what `platter run --json` or "
                         "`platter latency --json` printed, or a sweep's CSV",
                         path);
    if (version->valuedouble > RESULT_FORMAT_VERSION)
        return error_set(error,
                         "%s: its format is version %g, and this release reads up to %d; "
                         "use a later release",
                         path, version->valuedouble, RESULT_FORMAT_VERSION);
    return true;
}

static bool add_run(struct runs *runs, const cJSON *result, const char *path, const char *label,
                    struct error *error)
{
    if (runs->count == MAX_RUNS)
        return error_set(error, "a report holds at most %d results; choose fewer", MAX_RUNS);
    if (!is_a_run(result, path, error))
        return false;
    if (runs->count && runs->of_latency != is_latency(result))
        return error_set(error, "%s: a report is of runs or of `platter latency`, and not of both",
                         path);
    cJSON *copy = cJSON_Duplicate(result, true);
    runs->of_latency = is_latency(result);
    runs->items = must_resize(runs->items, runs->count + 1, sizeof *runs->items);
    runs->items[runs->count++] = (struct run){must_copy(label), must_copy(path), copy,
                                              flatten_result(copy), .warnings = warnings_of(copy)};
    return true;
}

/* What `platter latency --vary` printed stands for all its points. */
static bool add_result(struct runs *runs, const char *path, const char *label, struct error *error)
{
    cJSON *result = files_read_json(path, error);
    const cJSON *points = cJSON_GetObjectItem(cJSON_GetObjectItem(result, "detail"), "points");
    const cJSON *point = is_latency(result) && points ? points->child : NULL;
    bool ok = result && (point || add_run(runs, result, path, label, error));
    for (; ok && point; point = point->next) {
        const char *own_label = cJSON_GetStringValue(cJSON_GetObjectItem(point, "label"));
        ok = add_run(runs, point, path, own_label ? own_label : label, error);
    }
    cJSON_Delete(result);
    return ok;
}

/* `sweep` is a name to put first, or NULL. */
static char *label_of(const struct plan *plan, uint32_t point, const cJSON *left_out,
                      const char *sweep)
{
    char *values = plan_label(plan, point, left_out);
    char *label = text_format("%s%s%s", sweep ? sweep : "", sweep && *values ? ": " : "", values);
    free(values);
    return label;
}

static void locate(struct run *run, const struct plan *plan, uint32_t point, const char *sweep)
{
    run->coordinates = must_allocate(cJSON_GetArraySize(plan->axes), sizeof *run->coordinates);
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (plan_axis_has_several(axis))
            run->coordinates[run->coordinate_count++] = (struct coordinate){
                must_copy(plan_axis_name(axis)), must_copy(plan_value(plan, point, axis)),
                label_of(plan, point, axis, sweep)};
}

static bool add_point(struct runs *runs, const struct plan *plan, uint32_t point, const char *sweep,
                      struct error *error)
{
    char *path = plan_path(plan, point, "json"), *label = label_of(plan, point, NULL, sweep);
    bool added = add_result(runs, path, label, error);
    if (added)
        locate(&runs->items[runs->count - 1], plan, point, sweep);
    free(path);
    free(label);
    return added;
}

static bool add_sweep(struct runs *runs, const char *csv_path, bool named, struct error *error)
{
    struct plan plan;
    size_t before = runs->count;
    bool ok = plan_load(&plan, csv_path, error);
    for (uint32_t point = 0; ok && point < plan.count; point++) {
        if (plan_state(&plan, point) == POINT_DONE)
            ok = add_point(runs, &plan, point, named ? basename(csv_path) : NULL, error);
        else
            runs->missing_points++;
    }
    plan_free(&plan);
    return ok && (runs->count > before ||
                  error_set(error, "%s: none of the sweep's points has a result", csv_path));
}

static bool ends_with(const char *text, const char *ending)
{
    return strlen(text) > strlen(ending) &&
           strcasecmp(text + strlen(text) - strlen(ending), ending) == 0;
}

bool runs_add(struct runs *runs, const char *path, bool alone, struct error *error)
{
    if (ends_with(path, ".csv") || plan_exists(path))
        return add_sweep(runs, path, !alone, error);
    char *label = must_copy(strcmp(path, "-") == 0 ? "run" : basename(path));
    if (ends_with(label, ".json"))
        *strrchr(label, '.') = '\0';
    bool added = add_result(runs, path, label, error);
    free(label);
    return added;
}

void runs_distinguish(struct runs *runs)
{
    bool clashes[MAX_RUNS] = {0};
    for (size_t i = 0; i < runs->count; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(runs->items[i].label, runs->items[j].label) == 0)
                clashes[i] = clashes[j] = true;
    for (size_t i = 0; i < runs->count; i++) {
        if (clashes[i]) {
            free(runs->items[i].label);
            runs->items[i].label = must_copy(runs->items[i].path);
        }
    }
}

size_t runs_count_warnings(const struct runs *runs)
{
    size_t count = 0;
    for (size_t i = 0; i < runs->count; i++)
        count += cJSON_GetArraySize(runs->items[i].warnings);
    return count;
}

static void free_coordinates(struct run *run)
{
    for (size_t i = 0; i < run->coordinate_count; i++) {
        free(run->coordinates[i].axis);
        free(run->coordinates[i].value);
        free(run->coordinates[i].others);
    }
    free(run->coordinates);
}

void runs_free(struct runs *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        free(runs->items[i].label);
        free(runs->items[i].path);
        free_coordinates(&runs->items[i]);
        cJSON_Delete(runs->items[i].result);
        cJSON_Delete(runs->items[i].figures);
    }
    free(runs->items);
}

double run_figure(const struct run *run, const char *name)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(run->figures, name));
}

const struct coordinate *run_coordinate(const struct run *run, const char *axis)
{
    for (size_t i = 0; i < run->coordinate_count; i++)
        if (strcmp(run->coordinates[i].axis, axis) == 0)
            return &run->coordinates[i];
    return NULL;
}
