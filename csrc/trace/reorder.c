/* The heap of records whose times step back. */
#include "trace/reorder.h"

static bool is_before(const struct straggler *a, const struct straggler *b)
{
    return a->record.time_ns != b->record.time_ns ? a->record.time_ns < b->record.time_ns
                                                  : a->serial < b->serial;
}

void reorder_put_straggler(struct reorder *reorder, const struct trace_record *record)
{
    struct straggler added = {*record, reorder->serial++};
    uint32_t at = reorder->in_heap++;
    for (; at > 0 && is_before(&added, &reorder->heap[(at - 1) / 2]); at = (at - 1) / 2)
        reorder->heap[at] = reorder->heap[(at - 1) / 2];
    reorder->heap[at] = added;
}

void reorder_take_straggler(struct reorder *reorder, struct trace_record *record)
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
    reorder->put = reorder->taken = reorder->count = reorder->in_heap = 0;
    reorder->latest_ns = 0;
}
