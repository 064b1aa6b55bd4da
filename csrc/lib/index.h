/* The index type that the containers store: a position in the caller's array, such as a page. */
#ifndef PLATTER_LIB_INDEX_H
#define PLATTER_LIB_INDEX_H

#include <stdint.h>

/* An index is stored in 16 bits and passed in 32, which leaves room for "none". */
#define MAX_INDICES 65536u
#define NO_INDEX    UINT32_MAX

#endif
