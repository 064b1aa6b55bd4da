/* The fields that blkparse and the block tracepoints print alike. */
#ifndef PLATTER_TRACE_FORMATS_LINUX_TEXT_H
#define PLATTER_TRACE_FORMATS_LINUX_TEXT_H

#include "trace/filter.h"

/* "8,16", or "8:16". */
bool linux_is_device(struct span field);

enum reading linux_parse_time(struct span field, uint64_t unit_ns, struct event *event,
                              struct error *error);

/* These two need the event's operation. Without an extent, only a flush is a request. */
enum reading linux_parse_extent(struct span sector, struct span count, struct event *event,
                                struct error *error);
enum reading linux_without_extent(const struct event *event);

/* The name in the brackets that end an event, given the text from anywhere before them. */
struct span linux_process(const char *text);

/* `titles` are the columns that --where may name, between spaces. */
bool linux_parse_filter(struct filter *filter, const char *titles, const struct choices *choices,
                        struct error *error);

#endif
