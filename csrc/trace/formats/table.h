/* Traces with one request to a row: the published formats, and any CSV. */
#ifndef PLATTER_TRACE_FORMATS_TABLE_H
#define PLATTER_TRACE_FORMATS_TABLE_H

#include "trace/layout.h"
#include "trace/sample.h"

/* How a file is to be read. */
struct table {
    struct layout layout; /* with every unit filled in */
    const struct sample_line
        *header; /* the header, or else the last title above the rows, or NULL */
    uint64_t first_line;
    bool titled; /* the layout came from the header */
    bool time_unit_guessed;
};

/* Works the table out from the sample. */
bool table_detect(const struct sample *sample, const struct choices *choices, struct notes *notes,
                  struct table *table, struct error *error);

/* Steps of table_detect. `usual` is the published layout, if any; `titles` may be NULL. */
bool table_settle_units(const struct sample *sample, const struct choices *choices,
                        const struct layout *usual, struct notes *notes, struct table *table,
                        struct error *error);
void table_review_ignored(const struct sample *sample, const struct fields *titles,
                          struct notes *notes, struct table *table);

bool table_knows_format(const char *format);

/* From layout_split's fields. Where rows give gaps, the event's time is the gap to the next row. */
enum reading table_parse_row(const struct layout *layout, const struct fields *row,
                             struct event *event, struct error *error);

/* Takes the text over. */
struct reader *table_open(struct text *text, const struct table *table);

#endif
