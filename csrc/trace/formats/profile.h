/* What the values in each column of a sample are like: the evidence for or against a format. */
#ifndef PLATTER_TRACE_FORMATS_PROFILE_H
#define PLATTER_TRACE_FORMATS_PROFILE_H

#include "trace/fields.h"

#define PROFILE_VALUES 12 /* a column with more distinct values than this is no set of codes */

/* Each count is of rows. */
struct column_profile {
    unsigned numbers;   /* clock times too */
    unsigned wholes;    /* 8 or 8.0 */
    unsigned fractions; /* written with a decimal mark */
    unsigned hex;       /* written with 0x */
    unsigned zeros;
    unsigned small;        /* whole, and under 2^16 */
    unsigned aligned;      /* multiples of 512, from 512 up */
    unsigned rises, falls; /* against the number before */
    double first, last, max;
    unsigned distinct; /* stops at PROFILE_VALUES + 1 */
    struct span values[PROFILE_VALUES];
};

struct profile {
    unsigned rows;
    unsigned width; /* of the widest row */
    struct column_profile columns[MAX_FIELDS];
};

/* The profile must begin zeroed. It points into the rows' lines. */
void profile_add(struct profile *profile, const struct fields *row, char decimal);

/* Whether a count is at least half of the rows, so that a few broken rows decide nothing. */
static inline bool profile_most(const struct profile *profile, unsigned count)
{
    return count > 0 && 2 * count >= profile->rows;
}

/* Whether a column rises and never falls. */
bool profile_is_ascending(const struct profile *profile, unsigned column);

/* Whether a column goes up by one in each row. */
bool profile_is_row_number(const struct profile *profile, unsigned column);

/* Whether a column falls so often that it can hardly be a time. */
bool profile_is_unordered(const struct profile *profile, unsigned column);

/* The fields of a row that are numbers or clock times. */
unsigned count_numbers(const struct fields *row, char decimal);

/* Whether a row is mostly numbers, and so neither a title nor a header. */
bool looks_like_data(const struct fields *row, char decimal);

#endif
