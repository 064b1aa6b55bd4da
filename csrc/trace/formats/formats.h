/* The readers of formats that are not tables. Each takes its source or text over. */
#ifndef PLATTER_TRACE_FORMATS_FORMATS_H
#define PLATTER_TRACE_FORMATS_FORMATS_H

#include "trace/sample.h"

bool blktrace_recognize(const struct source *source);
struct reader *blktrace_open(struct source *source, struct notes *notes, struct error *error);

bool vscsi_recognize(const struct source *source);
struct reader *vscsi_open(struct source *source, const struct choices *choices,
                          struct notes *notes);

bool blkparse_recognize(const struct sample *sample);
struct reader *blkparse_open(struct text *text, const struct sample *sample,
                             const struct choices *choices, struct notes *notes);

bool fio_recognize(const struct sample *sample);
struct reader *fio_open(struct text *text, const struct sample *sample,
                        const struct choices *choices, struct notes *notes);

#endif
