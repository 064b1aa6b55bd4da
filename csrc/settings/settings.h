/* The value of every key, gathered from defaults, a drive file, presets, files and flags. */
#ifndef PLATTER_SETTINGS_SETTINGS_H
#define PLATTER_SETTINGS_SETTINGS_H

#include <stdio.h>

#include "base/error.h"
#include "base/result.h"
#include "base/units.h"
#include "settings/setting.h"

/* A higher layer wins whenever it was set. Within a layer, the later value wins. */
enum settings_layer { LAYER_DEFAULT, LAYER_DRIVE, LAYER_USER };

struct setting_value {
    const struct setting *setting;
    enum settings_layer layer;
    uint64_t number;
    char *text;   /* in its standard spelling, which settings_set reads back */
    char *origin; /* "FILE:LINE", "-s" or the like; NULL for a default */
};

struct settings {
    const struct catalogue *catalogue;
    struct setting_value *values; /* in the catalogue's order */
    size_t count;
};

/* Every key at its default. */
struct settings *settings_new(const struct catalogue *catalogue);
struct settings *settings_copy(const struct settings *settings);
void settings_free(struct settings *settings);

/* Sets one key in one layer. `origin` says where the value was written, and starts any error. */
bool settings_set(struct settings *settings, enum settings_layer layer, const char *origin,
                  const char *key, const char *text, struct error *error);

/* These two write to the user's layer. An assignment is "section.key=value". */
bool settings_assign(struct settings *settings, const char *origin, const char *assignment,
                     struct error *error);
bool settings_apply_preset(struct settings *settings, const char *name, struct error *error);

bool settings_read_file(struct settings *settings, enum settings_layer layer, const char *path,
                        struct error *error);

struct text;
bool settings_read_text(struct settings *settings, enum settings_layer layer, struct text *text,
                        struct error *error);

/* Writes every key with its meaning, as a file that settings_read_file reads back. */
void settings_write(const struct settings *settings, FILE *out);

/* Adds "config" to a result: every key, with its value as -s takes it. */
void settings_report(const struct settings *settings, cJSON *result);

/* Stores the values of a table's keys in the config struct that it describes. */
void settings_fill(const struct settings *settings, const struct setting_table *table,
                   void *config);

/* NULL if there is no such key. */
const struct setting_value *settings_find(const struct settings *settings, const char *key);

/*
 * Reports that a key's value cannot be, or that two contradict each other, with the values and
 * where each was set. `other_key` may be NULL. Returns false.
 */
__attribute__((format(printf, 5, 6))) bool settings_refuse(const struct settings *settings,
                                                           const char *key, const char *other_key,
                                                           struct error *error, const char *format,
                                                           ...);

/* Reads one value and checks its range. */
bool setting_parse(const struct setting *setting, const char *text, uint64_t *number,
                   struct error *error);

/* The i-th name that a choice may take; NULL past the last. */
const char *setting_choice(const struct setting *setting, unsigned i);

#endif
