/* How a part of the program declares its settings: a table of keys over its own config struct. */
#ifndef PLATTER_SIM_SETTING_H
#define PLATTER_SIM_SETTING_H

#include <stddef.h>
#include <stdint.h>

/* A number goes to an unsigned, bool or enum field of any width. */
enum setting_type {
    SETTING_SWITCH,      /* on, off */
    SETTING_CHOICE,      /* one of `choices`; its index is stored */
    SETTING_COUNT,       /* 512 */
    SETTING_BYTES,       /* 16KiB, 8TB; a bare number is bytes */
    SETTING_SECTORS,     /* 128KiB; a bare number is sectors, and sectors are stored */
    SETTING_TIME,        /* 4.2ms; nanoseconds are stored */
    SETTING_RATE,        /* 600MB/s; bytes a second are stored */
    SETTING_FREQUENCY,   /* 100MHz; hertz are stored */
    SETTING_PERCENT,     /* 75%; whole percent are stored */
    SETTING_THOUSANDTHS, /* 1.5; 1500 is stored */
    SETTING_TEXT,        /* a `const char *`, which lives as long as the settings do */
};

struct setting {
    const char *key; /* "section.name" */
    enum setting_type type;
    uint16_t offset, width; /* SETTING_FIELD fills in both */
    const char *initial;    /* the default, as a user would write it */
    uint64_t min, max;      /* as stored; a `max` of 0 allows whatever fits the field */
    const char *meaning;
    const char *const *choices;        /* ends with NULL */
    const char *(*choice)(unsigned i); /* or, in its place: the i-th name, NULL past the last */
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

#endif
