/* How a part of the program declares its settings: a table of keys over its own config struct. */
#ifndef PLATTER_SETTINGS_SETTING_H
#define PLATTER_SETTINGS_SETTING_H

#include <stddef.h>
#include <stdint.h>

#include "base/units.h"

/* Describes one key. A number is stored in an unsigned, bool or enum field of any width. */
struct setting {
    const char *key; /* "section.name" */
    enum value_type type;
    uint16_t offset, width; /* SETTING_FIELD fills in both */
    const char *initial;    /* the default, as a user would write it */
    uint64_t min, max;      /* as stored; a `max` of 0 allows whatever fits the field */
    const char *meaning;
    const char *const *choices;        /* ends with NULL */
    const char *(*choice)(unsigned i); /* instead of `choices`: the i-th name, or NULL */
};

#define SETTING_FIELD(type, member) offsetof(type, member), sizeof(((type *)0)->member)

/* Every table is listed in sim/catalogue.c. */
struct setting_table {
    const struct setting *settings;
    size_t count;
};

#define SETTING_TABLE(array)                                                                       \
    {                                                                                              \
        array, sizeof(array) / sizeof *(array)                                                     \
    }

/* A named group of settings. A list of them ends with a NULL name. */
struct preset {
    const char *name;
    const char *meaning;
    const char *const *assignments; /* "cache.policy=lru"; ends with NULL */
};

/* Every key and every preset of a program. */
struct catalogue {
    const struct setting_table *const *tables; /* ends with NULL */
    const struct preset *presets;
};

#endif
