/* The one message that a failed call leaves for the user. */
#ifndef PLATTER_BASE_ERROR_H
#define PLATTER_BASE_ERROR_H

#include <stdbool.h>

struct error {
    char text[1024];   /* "FILE:LINE: the cause; the cure" */
    bool check_failed; /* the input was fine and a check was not: exit 1 rather than 2 */
};

/* Both record a message and return false, so that a caller can `return error_set(...)`. */
__attribute__((format(printf, 2, 3))) bool error_set(struct error *error, const char *format, ...);
__attribute__((format(printf, 2, 3))) bool error_check_failed(struct error *error,
                                                              const char *format, ...);

#endif
