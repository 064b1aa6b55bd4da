/*
 * Sorts records that are nearly in order of time, in bounded memory. Those in order wait in a ring,
 * at no cost; those that step back wait in a heap. Equal times keep their order.
 */
#ifndef PLATTER_TRACE_REORDER_H
#define PLATTER_TRACE_REORDER_H

#include "trace/trace.h"

#define REORDER_WINDOW 65536

struct straggler {
    struct trace_record record;
    uint64_t serial;
};

struct reorder {
    uint32_t first, in_ring, in_heap;
    uint64_t serial;
    uint64_t latest_ns;
    struct trace_record ring[REORDER_WINDOW];
    struct straggler heap[REORDER_WINDOW];
};

static inline uint32_t reorder_count(const struct reorder *reorder)
{
    return reorder->in_ring + reorder->in_heap;
}

void reorder_clear(struct reorder *reorder);

/* There must be room for it, and there must be one to take. */
void reorder_put(struct reorder *reorder, const struct trace_record *record);
void reorder_take(struct reorder *reorder, struct trace_record *record);

#endif
