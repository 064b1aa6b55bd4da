/* Where the program's own files are, in a checkout or installed. */
#ifndef PLATTER_BASE_PATHS_H
#define PLATTER_BASE_PATHS_H

#include <limits.h>
#include <stdbool.h>

/*
 * Finds a shipped file by its name in the checkout ("rtl/core"): under $PLATTER_HOME if that is
 * set, else in the checkout or the PREFIX/share/platter above the running code.
 */
bool path_of_shipped(const char *name, char path[PATH_MAX]);

/* Finds a built file by its name under build/, which is PREFIX/lib/platter once installed. */
bool path_of_built(const char *name, char path[PATH_MAX]);

#endif
