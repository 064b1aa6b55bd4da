/* Traces with one request to a row: the published formats, and any CSV. */
#ifndef PLATTER_TRACE_FORMATS_TABLE_H
#define PLATTER_TRACE_FORMATS_TABLE_H

#include "trace/layout.h"
#include "trace/sample.h"

/* How a file is to be read. */
struct table {
    struct layout layout;             /* with every unit filled in */
    const struct sample_line *header; /* or NULL */
    uint64_t first_line;
    bool time_unit_guessed;
};

/* In table_detect.c and table_units.c: they work the table out from the sample. */
bool table_detect(const struct sample *sample, const struct choices *choices, struct notes *notes,
                  struct table *table, struct error *error);
bool table_settle_units(const struct sample *sample, const struct choices *choices,
                        const struct layout *usual, struct notes *notes, struct table *table,
                        struct error *error);
bool table_knows_format(const char *format);

/* The event's time is the row's own; or, where rows give gaps instead, the time to the next. */
enum reading table_parse_row(const struct layout *layout, const struct fields *row,
                             struct event *event, struct error *error);

/* Takes the text over. */
struct reader *table_open(struct text *text, const struct table *table);

#endif
