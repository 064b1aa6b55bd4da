/*
 * Counts the distinct 4 KiB blocks that a trace touches, in bounded memory. It keeps a bitmap for
 * each 256 KiB chunk. When they fill the table it keeps only half of the chunks, chosen by hash,
 * and from then on the count is an estimate.
 */
#ifndef PLATTER_TRACE_FOOTPRINT_H
#define PLATTER_TRACE_FOOTPRINT_H

#include "trace/trace.h"

struct footprint {
    struct chunk *chunks;
    uint32_t count;
    unsigned halvings; /* 0 while the count is exact */
};

void footprint_add(struct footprint *footprint, const struct trace_record *record);
uint64_t footprint_bytes(const struct footprint *footprint);
void footprint_release(struct footprint *footprint);

#endif
