/* Names of hosts and devices that hold odd bytes: of a legacy code page, or that do not show. */
#ifndef PLATTER_TRACE_NAMES_H
#define PLATTER_TRACE_NAMES_H

#include "trace/reader.h"

/* Copies a host's name in lower case, and returns the copy's end. */
char *name_copy_lowered(char *to, struct span name);

/*
 * The name as a person would see it, to be freed: in UTF-8, with stray bytes taken as Latin-1, and
 * without control codes and characters of no width.
 */
char *name_as_seen(const char *name);

/* Whether they are the same once all but ASCII is left out. */
bool names_share_ascii(const char *a, const char *b);

/* Whether any of its bytes is a control code, or no part of a character of UTF-8. */
bool name_has_stray_bytes(const char *name);

#define NAME_ESCAPED_BYTES 200

/* For a message: shortened, and with \xNN for all but printable ASCII. */
const char *name_escaped(const char *name, char escaped[NAME_ESCAPED_BYTES]);

#endif
