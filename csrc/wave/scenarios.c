/* The table of scenarios, and the plain cache on which they run. */
#include "wave/scenarios.h"

#include <string.h>

#include "base/paths.h"
#include "sim/catalogue.h"

/* The low-bits hash makes it plain which tags collide. */
static const struct scenario scenarios[] = {
    {"hit", {.first = 2, .last = 2}, .close_up = true},
    {"chain", {.first = 5, .last = 5}, .close_up = true, .setting = "cache.hash=low"},
    {"miss", {.first = 2, .last = 2}, .close_up = false},
    {"write", {.first = 2, .last = 3}, .close_up = false},
    {"flush", {.first = 2, .last = 4}, .close_up = false},
};

const struct scenario *scenario_named(const char *name)
{
    for (size_t i = 0; i < sizeof scenarios / sizeof *scenarios; i++)
        if (strcmp(name, scenarios[i].name) == 0)
            return &scenarios[i];
    return NULL;
}

bool scenario_prepare(const struct scenario *scenario, struct settings *settings,
                      char trace_path[PATH_MAX], struct error *error)
{
    char name[NAME_MAX];
    snprintf(name, sizeof name, "waves/%s.csv", scenario->name);
    if (!path_of_shipped(name, trace_path))
        return error_set(error, "cannot find %s; set PLATTER_HOME", name);

    const char *origin = "the scenario";
    struct settings *own = settings_new(settings->catalogue);
    bool ok = settings_apply_preset(own, "textbook", error) &&
              settings_assign(own, origin, "prefetch.enabled=off", error) &&
              (!scenario->setting || settings_assign(own, origin, scenario->setting, error));
    for (size_t i = 0; ok && i < own->count; i++) {
        const struct setting_value *value = &own->values[i];
        if (value->layer == LAYER_USER && settings->values[i].layer != LAYER_USER)
            ok =
                settings_set(settings, LAYER_USER, origin, value->setting->key, value->text, error);
    }
    settings_free(own);
    return ok && settings_finish(settings, error);
}
