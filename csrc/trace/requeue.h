/*
 * Finds the second issue of a Linux request that its driver handed back: the last event of D, R, D.
 *
 * The kernel also records a requeue when a busy driver declines a request before its first issue
 * (R, D), and that issue must count. So a requeue matters only if its request is in flight.
 */
#ifndef PLATTER_TRACE_REQUEUE_H
#define PLATTER_TRACE_REQUEUE_H

#include "trace/reader.h"

#define REQUEUE_HISTORY 4096 /* how many issues and completions back a requeue looks */
#define REQUEUE_WAITING 1024 /* how many requeued requests may await their next issue */

/* A request is known by its end, since one that partly completes is requeued from its middle. */
struct request_mark {
    uint64_t end_bytes;
    uint32_t device;
    uint8_t op;
    int8_t in_flight; /* +1 for an issue; -1 for a completion or a requeue */
};

struct requeues {
    uint64_t recorded;
    uint32_t waiting_count;
    struct request_mark history[REQUEUE_HISTORY]; /* a ring */
    struct request_mark waiting[REQUEUE_WAITING];
};

/* Takes every event in the file's order. Returns true for an issue that repeats an earlier one. */
bool requeues_follow(struct requeues *requeues, uint32_t device, const struct event *event);

#endif
