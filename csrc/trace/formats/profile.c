/* Counts the kinds of value in each column. */
#include "trace/formats/profile.h"

#include "base/units.h"
#include "trace/number.h"

#define FEWEST_ROWS_FOR_ORDER 8 /* fewer may rise or fall by chance */

/* A double is close enough to compare values by. */
static bool value_of(struct span field, char decimal, double *value, bool *whole)
{
    uint64_t number;
    *whole = !number_whole(field, decimal, 1, &number);
    if (!*whole && !number_time(field, decimal, NS_PER_S, &number)) {
        *value = (double)number / NS_PER_S;
        return true;
    }
    if (!*whole && number_time(field, decimal, 1, &number))
        return false;
    *value = (double)number;
    return true;
}

static void add_distinct(struct column_profile *column, struct span field)
{
    if (column->distinct > PROFILE_VALUES)
        return;
    for (unsigned i = 0; i < column->distinct; i++)
        if (column->values[i].length == field.length &&
            memcmp(column->values[i].text, field.text, field.length) == 0)
            return;
    if (column->distinct < PROFILE_VALUES)
        column->values[column->distinct] = field;
    column->distinct++;
}

static void add_field(struct column_profile *column, struct span field, char decimal)
{
    double value;
    bool whole;
    add_distinct(column, field);
    if (!value_of(field, decimal, &value, &whole))
        return;
    if (column->numbers++ == 0)
        column->first = column->last = value;
    column->rises += value > column->last;
    column->falls += value < column->last;
    column->last = value;
    column->max = value > column->max ? value : column->max;
    column->wholes += whole;
    column->fractions += memchr(field.text, decimal, field.length) != NULL;
    column->zeros += value == 0;
    column->small += whole && value <= UINT16_MAX;
    column->aligned += whole && value > 0 && value < 0x1p64 && (uint64_t)value % SECTOR_BYTES == 0;
    column->hex += span_take_prefix(&field, "0x");
}

void profile_add(struct profile *profile, const struct fields *row, char decimal)
{
    profile->rows++;
    profile->width = row->filled > profile->width ? row->filled : profile->width;
    for (unsigned i = 0; i < row->filled; i++)
        add_field(&profile->columns[i], row->at[i], decimal);
}

bool profile_is_ascending(const struct profile *profile, unsigned column)
{
    const struct column_profile *values = &profile->columns[column];
    return profile->rows >= FEWEST_ROWS_FOR_ORDER && values->falls == 0 &&
           profile_most(profile, values->rises);
}

bool profile_is_row_number(const struct profile *profile, unsigned column)
{
    const struct column_profile *values = &profile->columns[column];
    return values->wholes == profile->rows && values->rises + 1 == profile->rows &&
           values->last - values->first == values->rises;
}

bool profile_is_unordered(const struct profile *profile, unsigned column)
{
    return profile->rows >= FEWEST_ROWS_FOR_ORDER &&
           3 * profile->columns[column].falls > profile->rows;
}

unsigned count_numbers(const struct fields *row, char decimal)
{
    unsigned numbers = 0;
    for (unsigned i = 0; i < row->filled; i++) {
        double value;
        bool whole;
        numbers += value_of(row->at[i], decimal, &value, &whole);
    }
    return numbers;
}

bool looks_like_data(const struct fields *row, char decimal)
{
    unsigned numbers = count_numbers(row, decimal);
    return numbers >= 2 && 2 * numbers > row->filled;
}
