#include "settings/settings.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/nearest.h"

#define PRESET_ORIGIN "--preset "
#define LIST_SIZE     400

static void list_append(char list[LIST_SIZE], const char *name)
{
    size_t length = strlen(list);
    snprintf(list + length, LIST_SIZE - length, "%s%s", length ? ", " : "", name);
}

const char *setting_choice(const struct setting *setting, unsigned i)
{
    return setting->choice ? setting->choice(i) : setting->choices[i];
}

static bool parse_switch(const char *text, uint64_t *number, struct error *error)
{
    static const char *const words[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *number = i % 2;
            return true;
        }
    }
    return error_set(error, "'%.80s' is neither on nor off", text);
}

static bool parse_choice(const struct setting *setting, const char *text, uint64_t *number,
                         struct error *error)
{
    char list[LIST_SIZE] = "";
    const char *name;
    for (unsigned i = 0; (name = setting_choice(setting, i)); i++) {
        if (strcasecmp(text, name) == 0) {
            *number = i;
            return true;
        }
        list_append(list, name);
    }
    return error_set(error, "'%.80s' is not one of %s", text, list);
}

static bool parse_quantity(const struct setting *setting, const char *text, uint64_t *number,
                           struct error *error)
{
    if (!units_parse(setting->type, text, number, error))
        return false;
    uint64_t max = setting->max ? setting->max : UINT64_MAX >> (64 - 8 * setting->width);
    if (*number >= setting->min && *number <= max)
        return true;
    char low[UNITS_TEXT_SIZE], high[UNITS_TEXT_SIZE];
    return error_set(error, "%.80s is out of range; use %s to %s", text,
                     units_format(setting->type, setting->min, low),
                     units_format(setting->type, max, high));
}

bool setting_parse(const struct setting *setting, const char *text, uint64_t *number,
                   struct error *error)
{
    switch (setting->type) {
    case VALUE_TEXT:
        return true;
    case VALUE_SWITCH:
        return parse_switch(text, number, error);
    case VALUE_CHOICE:
        return parse_choice(setting, text, number, error);
    default:
        return parse_quantity(setting, text, number, error);
    }
}

static char *standard_spelling(const struct setting *setting, const char *text, uint64_t number)
{
    char buffer[UNITS_TEXT_SIZE];
    switch (setting->type) {
    case VALUE_TEXT:
        return must_copy(text);
    case VALUE_SWITCH:
        return must_copy(number ? "on" : "off");
    case VALUE_CHOICE:
        return must_copy(setting_choice(setting, number));
    default:
        return must_copy(units_format(setting->type, number, buffer));
    }
}

static bool set_value(struct setting_value *value, enum settings_layer layer, const char *origin,
                      const char *text, struct error *error)
{
    uint64_t number = 0;
    struct error cause;
    if (!setting_parse(value->setting, text, &number, &cause))
        return error_set(error, "%s: %s: %s", origin ? origin : "default", value->setting->key,
                         cause.text);
    if (layer < value->layer)
        return true;
    struct setting_value old = *value;
    *value = (struct setting_value){old.setting, layer, number,
                                    standard_spelling(old.setting, text, number),
                                    origin ? must_copy(origin) : NULL};
    free(old.text);
    free(old.origin);
    return true;
}

static void add_key(struct settings *settings, const struct setting *setting)
{
    struct setting_value *value = &settings->values[settings->count++];
    value->setting = setting;
    struct error error;
    if (!set_value(value, LAYER_DEFAULT, NULL, setting->initial, &error)) {
        fprintf(stderr, "platter: %s\n", error.text);
        abort();
    }
}

struct settings *settings_new(const struct catalogue *catalogue)
{
    size_t count = 0;
    for (const struct setting_table *const *table = catalogue->tables; *table; table++)
        count += (*table)->count;
    struct settings *settings = must_allocate(1, sizeof *settings);
    settings->catalogue = catalogue;
    settings->values = must_allocate(count, sizeof *settings->values);
    for (const struct setting_table *const *table = catalogue->tables; *table; table++)
        for (size_t i = 0; i < (*table)->count; i++)
            add_key(settings, &(*table)->settings[i]);
    return settings;
}

struct settings *settings_copy(const struct settings *settings)
{
    struct settings *copy = must_allocate(1, sizeof *copy);
    *copy = *settings;
    copy->values = must_allocate(copy->count, sizeof *copy->values);
    for (size_t i = 0; i < copy->count; i++) {
        struct setting_value *value = &copy->values[i];
        *value = settings->values[i];
        value->text = must_copy(value->text);
        value->origin = value->origin ? must_copy(value->origin) : NULL;
    }
    return copy;
}

void settings_free(struct settings *settings)
{
    if (!settings)
        return;
    for (size_t i = 0; i < settings->count; i++) {
        free(settings->values[i].text);
        free(settings->values[i].origin);
    }
    free(settings->values);
    free(settings);
}

static struct setting_value *find(const struct settings *settings, const char *key)
{
    for (size_t i = 0; i < settings->count; i++)
        if (strcasecmp(settings->values[i].setting->key, key) == 0)
            return &settings->values[i];
    return NULL;
}

const struct setting_value *settings_find(const struct settings *settings, const char *key)
{
    return find(settings, key);
}

bool settings_set(struct settings *settings, enum settings_layer layer, const char *origin,
                  const char *key, const char *text, struct error *error)
{
    struct setting_value *value = find(settings, key);
    if (value)
        return set_value(value, layer, origin, text, error);
    struct nearest nearest = {.typed = key};
    for (size_t i = 0; i < settings->count; i++)
        nearest_consider(&nearest, settings->values[i].setting->key);
    return error_set(
        error, "%s: unknown setting '%.80s'; did you mean %s? `platter config` lists them all",
        origin, key, nearest.name);
}

bool settings_assign(struct settings *settings, const char *origin, const char *assignment,
                     struct error *error)
{
    size_t key_length = strcspn(assignment, "=");
    if (!assignment[key_length])
        return error_set(error, "%s: '%.80s' has no value; write section.key=value", origin,
                         assignment);
    char *key = must_copy(assignment);
    key[key_length] = '\0';
    bool ok = settings_set(settings, LAYER_USER, origin, trim_blanks(key),
                           trim_blanks(key + key_length + 1), error);
    free(key);
    return ok;
}

static bool is_users_own(const struct setting_value *value)
{
    return value->layer == LAYER_USER &&
           strncmp(value->origin, PRESET_ORIGIN, strlen(PRESET_ORIGIN)) != 0;
}

/*
 * Returns every key that any preset sets to its default, unless the user set it. So nothing is left
 * of an earlier preset, or of a drive file's values for those keys.
 */
static bool reset_preset_keys(struct settings *settings, const char *origin, struct error *error)
{
    for (const struct preset *preset = settings->catalogue->presets; preset->name; preset++) {
        for (const char *const *assignment = preset->assignments; *assignment; assignment++) {
            char key[80];
            snprintf(key, sizeof key, "%.*s", (int)strcspn(*assignment, "="), *assignment);
            struct setting_value *value = find(settings, key);
            if (!is_users_own(value) &&
                !set_value(value, LAYER_USER, origin, value->setting->initial, error))
                return false;
        }
    }
    return true;
}

bool settings_apply_preset(struct settings *settings, const char *name, struct error *error)
{
    char list[LIST_SIZE] = "";
    const struct preset *preset = settings->catalogue->presets;
    for (; preset->name && strcasecmp(name, preset->name) != 0; preset++)
        list_append(list, preset->name);
    if (!preset->name)
        return error_set(error, "unknown preset '%.80s'; use one of %s", name, list);

    char origin[80];
    snprintf(origin, sizeof origin, PRESET_ORIGIN "%s", preset->name);
    if (!reset_preset_keys(settings, origin, error))
        return false;
    for (const char *const *assignment = preset->assignments; *assignment; assignment++)
        if (!settings_assign(settings, origin, *assignment, error))
            return false;
    return true;
}

static void store(void *field, const struct setting_value *value)
{
    if (value->setting->type == VALUE_TEXT)
        *(const char **)field = value->text;
    else if (value->setting->width == sizeof(uint8_t))
        *(uint8_t *)field = (uint8_t)value->number;
    else if (value->setting->width == sizeof(uint16_t))
        *(uint16_t *)field = (uint16_t)value->number;
    else if (value->setting->width == sizeof(uint32_t))
        *(uint32_t *)field = (uint32_t)value->number;
    else
        *(uint64_t *)field = value->number;
}

void settings_fill(const struct settings *settings, const struct setting_table *table, void *config)
{
    for (size_t i = 0; i < table->count; i++)
        store((char *)config + table->settings[i].offset, find(settings, table->settings[i].key));
}

void settings_report(const struct settings *settings, cJSON *result)
{
    cJSON *config = result_object(result, "config");
    for (size_t i = 0; i < settings->count; i++)
        cJSON_AddStringToObject(config, settings->values[i].setting->key, settings->values[i].text);
}

static void describe(const struct settings *settings, const char *key, char text[LIST_SIZE])
{
    const struct setting_value *value = find(settings, key);
    snprintf(text, LIST_SIZE, "%s = %.80s (%.240s)", key, value->text,
             value->origin ? value->origin : "the default");
}

bool settings_refuse(const struct settings *settings, const char *key, const char *other_key,
                     struct error *error, const char *format, ...)
{
    char reason[LIST_SIZE], first[LIST_SIZE], second[LIST_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(reason, sizeof reason, format, args);
    va_end(args);
    describe(settings, key, first);
    if (!other_key)
        return error_set(error, "%s: %s", first, reason);
    describe(settings, other_key, second);
    return error_set(error, "%s and %s: %s", first, second, reason);
}
