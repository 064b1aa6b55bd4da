/*
 * Reads a row in one pass, if it is as plain as nearly all are: bare digits, no quotes, no padding.
 * It is only a short cut. Whatever it declines goes to table_parse_row, which gives the same event
 * for all that it accepts.
 */
#ifndef PLATTER_TRACE_FORMATS_PLAIN_ROW_H
#define PLATTER_TRACE_FORMATS_PLAIN_ROW_H

#include "trace/layout.h"

/* A short field and the byte that ended it, as the first bytes of a word. */
struct spelling {
    uint64_t bytes, mask;
    size_t length;
};

struct plain_row {
    const struct layout *layout; /* NULL if its rows are never plain */
    uint8_t roles[MAX_FIELDS];   /* by column; ROLES for one that is left out */
    char decimal;
    char stops[5];                          /* what ends a field that is left out */
    struct spelling ops[COMMAND_WRITE + 1]; /* how the last bare read and write were spelled */
};

/* The layout must outlive the plan. */
void plain_row_plan(struct plain_row *plan, const struct layout *layout);

/*
 * Reads a row from text_ahead. Returns where it stopped, which must be the line's end for the event
 * to hold; or NULL. The event may be partly written either way.
 */
const char *plain_row_parse(struct plain_row *plan, const char *row, struct event *event);

#endif
