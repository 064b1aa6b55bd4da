/*
 * Sorts records that are nearly in order of time, in bounded memory. Those in order wait in a ring,
 * at no cost; those that step back wait in a heap. Equal times keep their order.
 */
#ifndef PLATTER_TRACE_REORDER_H
#define PLATTER_TRACE_REORDER_H

#include "trace/trace.h"

#ifndef REORDER_WINDOW /* fuzzing sets a smaller one */
#define REORDER_WINDOW 65536
#endif

struct straggler {
    struct trace_record record;
    uint64_t serial;
};

struct reorder {
    uint32_t put, taken; /* the ring's ends; they wrap, as its size is a power of two */
    uint32_t count, in_heap;
    uint64_t serial;
    uint64_t latest_ns;
    struct trace_record ring[REORDER_WINDOW];
    struct straggler heap[REORDER_WINDOW];
};

void reorder_clear(struct reorder *reorder);
void reorder_put_straggler(struct reorder *reorder, const struct trace_record *record);
void reorder_take_straggler(struct reorder *reorder, struct trace_record *record);

/* Where to write the next record, before reorder_put. There must be room for it. */
static inline struct trace_record *reorder_slot(struct reorder *reorder)
{
    return &reorder->ring[reorder->put % REORDER_WINDOW];
}

static inline void reorder_put(struct reorder *reorder)
{
    const struct trace_record *record = reorder_slot(reorder);
    reorder->count++;
    if (record->time_ns < reorder->latest_ns) {
        reorder_put_straggler(reorder, record);
        return;
    }
    reorder->latest_ns = record->time_ns;
    reorder->put++;
}

/* There must be one to take. */
static inline void reorder_take(struct reorder *reorder, struct trace_record *record)
{
    /* On a tie the ring's came first: none of that time can enter it after a straggler. */
    const struct trace_record *oldest = &reorder->ring[reorder->taken % REORDER_WINDOW];
    reorder->count--;
    if (reorder->in_heap > 0 &&
        (reorder->put == reorder->taken || reorder->heap[0].record.time_ns < oldest->time_ns)) {
        reorder_take_straggler(reorder, record);
        return;
    }
    reorder->taken++;
    *record = *oldest;
}

#endif
