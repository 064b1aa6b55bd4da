/* Finds the known name that a mistyped one was most likely meant to be. */
#ifndef PLATTER_BASE_NEAREST_H
#define PLATTER_BASE_NEAREST_H

struct nearest {
    const char *typed;
    const char *name; /* the best so far; NULL at first */
    unsigned distance;
};

void nearest_consider(struct nearest *nearest, const char *name);

#endif
