#include "report/runs.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/flatten.h"
#include "base/memory.h"
#include "base/version.h"
#include "sweep/plan.h"

static bool is_a_run(const cJSON *result, const char *path, struct error *error)
{
    const cJSON *version = cJSON_GetObjectItem(result, "format_version");
    if (!cJSON_IsNumber(version) || !cJSON_IsObject(cJSON_GetObjectItem(result, "response_ms")))
        return error_set(error,
                         "%s: it has no response times; give what `platter run --json` "
                         "printed, or a sweep's CSV",
                         path);
    if (version->valuedouble > RESULT_FORMAT_VERSION)
        return error_set(error,
                         "%s: its format is version %g, and this release reads up to %d; "
                         "use a later release",
                         path, version->valuedouble, RESULT_FORMAT_VERSION);
    return true;
}

static bool add_result(struct runs *runs, const char *path, const char *label, struct error *error)
{
    if (runs->count == MAX_RUNS)
        return error_set(error, "a report holds at most %d results; choose fewer", MAX_RUNS);
    cJSON *result = files_read_json(path, error);
    if (!result || !is_a_run(result, path, error)) {
        cJSON_Delete(result);
        return false;
    }
    runs->items = must_resize(runs->items, runs->count + 1, sizeof *runs->items);
    runs->items[runs->count++] =
        (struct run){must_copy(label), must_copy(path), result, flatten_result(result)};
    return true;
}

static bool add_sweep(struct runs *runs, const char *csv_path, bool named, struct error *error)
{
    struct plan plan;
    size_t before = runs->count;
    bool ok = plan_load(&plan, csv_path, error);
    for (uint32_t point = 0; ok && point < plan.count; point++) {
        char *path = plan_path(&plan, point, "json"), *values = plan_label(&plan, point);
        char *label = named ? text_format("%s: %s", basename(csv_path), values) : must_copy(values);
        if (plan_state(&plan, point) == POINT_DONE)
            ok = add_result(runs, path, label, error);
        free(path);
        free(values);
        free(label);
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

void runs_free(struct runs *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        free(runs->items[i].label);
        free(runs->items[i].path);
        cJSON_Delete(runs->items[i].result);
        cJSON_Delete(runs->items[i].figures);
    }
    free(runs->items);
}

double run_figure(const struct run *run, const char *name)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(run->figures, name));
}
