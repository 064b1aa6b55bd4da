/* Seeded workloads that need no file, named as in "synthetic:zipf,requests=1000000,seed=2". */
#ifndef PLATTER_TRACE_SYNTHETIC_H
#define PLATTER_TRACE_SYNTHETIC_H

#include "trace/reader.h"

#define SYNTHETIC_PREFIX "synthetic:"

struct reader *synthetic_open(const char *name, struct error *error);

#endif
