/* The patterns of the synthetic workloads. */
#ifndef PLATTER_TRACE_WORKLOADS_H
#define PLATTER_TRACE_WORKLOADS_H

#include "base/random.h"
#include "trace/reader.h"

struct workload_parameters {
    uint64_t requests; /* reads and writes */
    uint64_t seed;
    uint64_t rate;  /* requests a second, on average */
    uint64_t reads; /* percent */
    uint64_t size_bytes;
    uint64_t span_bytes; /* every request lies below this */
    uint64_t streams;
    uint64_t skew;  /* Zipf's exponent, in thousandths */
    uint64_t burst; /* requests */
};

struct workload {
    struct workload_parameters parameters;
    struct random random;
    uint64_t made;
    uint64_t now_ns;
    uint64_t positions[2];

    /* The burst, or the activity at the desktop, that is under way. */
    unsigned activity;
    uint64_t length, left;
    struct random script; /* the same for each repeat of an activity */
};

struct workload_kind {
    const char *name;
    const char *parameters; /* the names of the parameters that it takes */
    struct workload_parameters defaults;
    /* Fills in the operation and the extent, and moves `now_ns` to the request's arrival. */
    void (*make)(struct workload *workload, struct event *event);
};

/* It ends with a NULL name. */
extern const struct workload_kind workload_kinds[];

#endif
