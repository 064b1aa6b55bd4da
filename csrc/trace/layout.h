/* Which column of a table holds what, and in which units. */
#ifndef PLATTER_TRACE_LAYOUT_H
#define PLATTER_TRACE_LAYOUT_H

#include "trace/filter.h"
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
    ROLE_STAGE, /* the stage of a Linux request that the row records */
    ROLES
};

#define NO_COLUMN (-1)
#define TICK_NS   100 /* Windows counts time in these */

/* Peculiarities of published formats. */
enum {
    TRAIT_NAMED_DEVICES = 1 << 0, /* its devices are not numbers */
    TRAIT_PROSE = 1 << 1,         /* lines of text stand among the rows */
    TRAIT_NO_SECTOR = 1 << 2, /* a command that is no request has sector -1, and may lack a disk */
    TRAIT_PARTS_FOLLOW = 1 << 3, /* the times of a joined file may begin again */
    TRAIT_COMPLETION_TIMES = 1 << 4,
};

struct layout {
    const char *format;
    int column[ROLES];
    uint64_t unit[ROLES]; /* in nanoseconds or bytes; 0 if nothing says */
    enum op_coding coding;
    struct op_codes codes;
    struct filter filter;
    unsigned traits;
    unsigned columns;
    bool open_ended; /* more columns may follow */
    bool numbered;   /* a device is a number */
    int elastic;     /* a column of text that may hold delimiters, or NO_COLUMN */
    char delimiter;
    char decimal;
};

/* Gives a role to each column whose title is known. */
void layout_from_header(const struct fields *header, struct layout *layout);

/* ROLES if the title is not known. */
enum role layout_role_of_title(struct span title);

/*
 * From a list as --columns takes it: names in order ("time_us,-,op,lba,sectors"), or each with its
 * column's number or title ("time_us=1,op=Kind"). Titles are looked for in `header`, if not NULL.
 */
bool layout_from_list(const char *list, const struct fields *header, struct layout *layout,
                      struct error *error);

/* The first of the operation, the offset and the size that it needs and lacks; or ROLES. */
enum role layout_lack(const struct layout *layout);

/* ROLES for a column that is left out. */
enum role layout_role_of_column(const struct layout *layout, unsigned column);

/* NO_COLUMN if there is none. Case, spaces and punctuation do not count. */
int layout_column_titled(const struct fields *header, struct span title);

/* The same, for a title or a number from 1. */
int layout_column_named(const struct fields *header, struct span name);

/* Splits a line so that each field is at its column's index, whatever the elastic column holds. */
void layout_split(const struct layout *layout, const char *line, struct fields *row);

static inline bool layout_has(const struct layout *layout, enum role role)
{
    return layout->column[role] != NO_COLUMN;
}

/* An empty span if the layout lacks the role. The row must be wide enough. */
static inline struct span layout_field(const struct layout *layout, const struct fields *row,
                                       enum role role)
{
    int column = layout->column[role];
    return column == NO_COLUMN ? (struct span){"", 0} : row->at[column];
}

/* The nanoseconds or bytes in a unit, or 0 if there is none of that name. */
uint64_t time_unit_named(const char *name);
uint64_t size_unit_named(const char *name);

/* For messages: "milliseconds", "sectors". */
const char *time_unit_name(uint64_t ns);
const char *size_unit_name(uint64_t bytes);

#endif
