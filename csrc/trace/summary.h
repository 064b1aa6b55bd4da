/* What a workload is like: its totals, sizes, sequentiality and footprint, in bounded memory. */
#ifndef PLATTER_TRACE_SUMMARY_H
#define PLATTER_TRACE_SUMMARY_H

#include "base/result.h"
#include "trace/trace.h"

struct summary;

struct summary *summary_new(void);
void summary_add(struct summary *summary, const struct trace_record *record);
void summary_report(const struct summary *summary, const struct trace *trace, cJSON *result);
void summary_free(struct summary *summary);

#endif
