/* Keeps only the rows that --where asks for. */
#ifndef PLATTER_TRACE_FILTER_H
#define PLATTER_TRACE_FILTER_H

#include "trace/fields.h"

/* A row must match in every column named. Several values for a column are alternatives. */
struct filter {
    unsigned count;
    struct condition {
        int column;
        struct span value;
    } conditions[TRACE_MAX_WHERE];
};

/*
 * From the COLUMN=VALUE texts of trace_options, which must outlive the filter. A column is a number
 * from 1, or a title in `header`. The header may be NULL.
 */
bool filter_parse(struct filter *filter, const char *const *where, const struct fields *header,
                  struct error *error);

bool filter_keeps(const struct filter *filter, const struct fields *row);
bool filter_tests_column(const struct filter *filter, int column);

#endif
