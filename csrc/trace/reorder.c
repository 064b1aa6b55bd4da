#include "trace/reorder.h"

static bool is_before(const struct straggler *a, const struct straggler *b)
{
    return a->record.time_ns != b->record.time_ns ? a->record.time_ns < b->record.time_ns
                                                  : a->serial < b->serial;
}

static void heap_put(struct reorder *reorder, const struct trace_record *record)
{
    struct straggler added = {*record, reorder->serial++};
    uint32_t at = reorder->in_heap++;
    for (; at > 0 && is_before(&added, &reorder->heap[(at - 1) / 2]); at = (at - 1) / 2)
        reorder->heap[at] = reorder->heap[(at - 1) / 2];
    reorder->heap[at] = added;
}

static void heap_take(struct reorder *reorder, struct trace_record *record)
{
    struct straggler *heap = reorder->heap;
    *record = heap[0].record;
    struct straggler moved = heap[--reorder->in_heap];
    uint32_t at = 0;
    for (uint32_t child; (child = 2 * at + 1) < reorder->in_heap; at = child) {
        child += child + 1 < reorder->in_heap && is_before(&heap[child + 1], &heap[child]);
        if (!is_before(&heap[child], &moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

void reorder_clear(struct reorder *reorder)
{
    reorder->first = reorder->in_ring = reorder->in_heap = 0;
    reorder->latest_ns = 0;
}

void reorder_put(struct reorder *reorder, const struct trace_record *record)
{
    if (record->time_ns < reorder->latest_ns) {
        heap_put(reorder, record);
        return;
    }
    reorder->latest_ns = record->time_ns;
    reorder->ring[(reorder->first + reorder->in_ring++) % REORDER_WINDOW] = *record;
}

void reorder_take(struct reorder *reorder, struct trace_record *record)
{
    /* On a tie the ring's came first: none of that time can enter it after a straggler. */
    const struct trace_record *oldest = &reorder->ring[reorder->first];
    if (reorder->in_heap > 0 &&
        (reorder->in_ring == 0 || reorder->heap[0].record.time_ns < oldest->time_ns)) {
        heap_take(reorder, record);
        return;
    }
    *record = *oldest;
    reorder->first = (reorder->first + 1) % REORDER_WINDOW;
    reorder->in_ring--;
}
