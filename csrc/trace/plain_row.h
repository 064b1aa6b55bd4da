/*
 * Reads a row in one pass, if it is as plain as nearly all are: bare digits, no quotes, no padding.
 * It is only a short cut. Whatever it declines goes to table_parse_row, which gives the same event
 * for all that it accepts.
 */
#ifndef PLATTER_TRACE_PLAIN_ROW_H
#define PLATTER_TRACE_PLAIN_ROW_H

#include "trace/layout.h"

struct plain_row {
    const struct layout *layout; /* NULL if its rows are never plain */
    uint8_t roles[MAX_FIELDS];   /* by column; ROLES for one that is left out */
};

/* The layout must outlive the plan. */
void plain_row_plan(struct plain_row *plan, const struct layout *layout);

/* On false, the event may be partly written. */
bool plain_row_parse(const struct plain_row *plan, const char *line, struct event *event);

#endif
