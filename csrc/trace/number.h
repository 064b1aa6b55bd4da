/* Numbers and times in the fields of a trace, read exactly: no value passes through a float. */
#ifndef PLATTER_TRACE_NUMBER_H
#define PLATTER_TRACE_NUMBER_H

#include "trace/reader.h"

/*
 * Each returns NULL, or what is wrong with the field, in words that follow its name and text.
 * `decimal` is '.' or ','; the other mark, a space or an apostrophe may group thousands.
 */

/* The number, decimal or 0x hexadecimal, times `unit`. The product must be whole. */
const char *number_whole(struct span field, char decimal, uint64_t unit, uint64_t *value);

/* A number of units, a clock time ("13:04:05.25") or an ISO 8601 date and time. */
const char *number_time(struct span field, char decimal, uint64_t unit_ns, uint64_t *ns);

/* Hexadecimal, with or without 0x. */
const char *number_hex(struct span field, uint64_t *value);

#endif
