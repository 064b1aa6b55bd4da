/* The signals that a view shows, in its order. */
#ifndef PLATTER_WAVE_ROWS_H
#define PLATTER_WAVE_ROWS_H

#include <stdbool.h>

#define CORE_SCOPE "platter.platter_cache"

enum row_style { ROW_PLAIN, ROW_DECIMAL, ROW_HEX, ROW_ANALOG };

struct row {
    const char *signal; /* within the group's scope, and without its width */
    enum row_style style;
    const char *label;  /* NULL for the signal's own name */
    const char *filter; /* the file in waves/filters that names its values, or NULL */
};

struct row_group {
    const char *title; /* empty for no heading */
    const char *scope;
    bool optional;          /* only some waveforms have it */
    const struct row *rows; /* ends with a NULL signal */
};

extern const struct row_group row_groups[]; /* ends with a NULL title */

/* For each further drive of an array or of tiers. Its scope is that of the drive. */
extern const struct row arm_rows[];

/* The filter of the signal with this full name, or NULL. */
const char *rows_filter_of(const char *signal);

#endif
