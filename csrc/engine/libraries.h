/* Finds, or builds, the shared libraries that Verilator makes of the RTL. */
#ifndef PLATTER_ENGINE_LIBRARIES_H
#define PLATTER_ENGINE_LIBRARIES_H

#include "base/error.h"

struct library {
    const char *name;   /* of its file, which tells the script what to build */
    const char *script; /* as path_of_shipped takes it */
    const char *symbol;
    const char *what;    /* "the core for 512 pages" */
    const char *instead; /* what a user can do without it */
};

/* NULL on an error, such as RTL that has been edited since this program was built. */
void *library_symbol(const struct library *library, struct error *error);

#endif
