/* Which column of a table holds what, and in which units. */
#ifndef PLATTER_TRACE_LAYOUT_H
#define PLATTER_TRACE_LAYOUT_H

#include "trace/fields.h"
#include "trace/operation.h"

enum role {
    ROLE_TIME,
    ROLE_OP,
    ROLE_OFFSET,
    ROLE_SIZE,
    ROLE_DEVICE,
    ROLE_HOST,
    ROLE_MAJOR,
    ROLE_FILE,
    ROLE_HINT,
    ROLE_FUA,
    ROLE_SERVICE, /* with ROLE_GAP, the time to the next request of a table that has no times */
    ROLE_GAP,
    ROLES
};

#define NO_COLUMN (-1)
#define TICK_NS   100 /* Windows counts time in these */

struct layout {
    const char *format;
    int column[ROLES];
    uint64_t unit[ROLES]; /* in nanoseconds or bytes; 0 if nothing says */
    enum op_coding coding;
    unsigned columns;
    bool open_ended; /* more columns may follow */
    bool numbered;   /* a device is a number */
    int elastic;     /* a column of text that may hold delimiters, or NO_COLUMN */
    char delimiter;
    char decimal;
};

/* Whether the fields name an operation, an offset and a size. The layout has what they do name. */
bool layout_from_header(const struct fields *header, struct layout *layout);

/*
 * From a list as --columns takes it: names in order ("time_us,-,op,lba,sectors"), or each with its
 * column's number or title ("time_us=1,op=Kind"). Titles are looked for in `header`, if not NULL.
 */
bool layout_from_list(const char *list, const struct fields *header, struct layout *layout,
                      struct error *error);

/* NO_COLUMN if there is none. Case, spaces and punctuation do not count. */
int layout_column_titled(const struct fields *header, struct span title);

static inline bool layout_has(const struct layout *layout, enum role role)
{
    return layout->column[role] != NO_COLUMN;
}

/* An empty span if the layout lacks the role. The row must be wide enough. */
static inline struct span layout_field(const struct layout *layout, const struct fields *row,
                                       enum role role)
{
    int column = layout->column[role];
    if (column == NO_COLUMN)
        return (struct span){"", 0};
    if (column > layout->elastic && layout->elastic != NO_COLUMN)
        column += (int)(row->filled - layout->columns);
    return row->at[column];
}

/* The nanoseconds or bytes in a unit, or 0 if there is none of that name. */
uint64_t time_unit_named(const char *name);
uint64_t size_unit_named(const char *name);

/* For messages: "milliseconds", "sectors". */
const char *time_unit_name(uint64_t ns);
const char *size_unit_name(uint64_t bytes);

#endif
