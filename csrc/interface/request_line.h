/* Requests in line, first come first served. All zeros is an empty line. */
#ifndef PLATTER_INTERFACE_REQUEST_LINE_H
#define PLATTER_INTERFACE_REQUEST_LINE_H

#include <stddef.h>

#include "interface/request.h"

struct request_line {
    struct request *first, *last;
};

static inline void line_push(struct request_line *line, struct request *request)
{
    request->next = NULL;
    *(line->first ? &line->last->next : &line->first) = request;
    line->last = request;
}

/* The line must not be empty. */
static inline struct request *line_pop(struct request_line *line)
{
    struct request *request = line->first;
    line->first = request->next;
    return request;
}

#endif
