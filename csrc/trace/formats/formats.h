/*
 * The readers of formats that are not tables. Each _open takes its source or text over; but one
 * that is given a text and returns NULL leaves the text to its caller.
 */
#ifndef PLATTER_TRACE_FORMATS_FORMATS_H
#define PLATTER_TRACE_FORMATS_FORMATS_H

#include "base/text_list.h"
#include "trace/sample.h"

bool blktrace_recognize(const struct source *source);
struct reader *blktrace_open(struct source *source, struct notes *notes, struct error *error);

/* If nothing is called `stem`, finds the first file STEM.blktrace.N, as `blkparse -i STEM` does. */
bool blktrace_find_first_file(const char *stem, char *path, size_t size);

/* Every CPU's file, given a stem or any one of them. Any other name lists itself alone. */
struct text_list blktrace_files(const char *name);

bool vscsi_recognize(const struct source *source);
struct reader *vscsi_open(struct source *source, const struct choices *choices,
                          struct notes *notes);

/* Whether the source is binary data of some other format. If so, it records the refusal. */
bool binary_refuse(const struct source *source, struct error *error);

typedef bool text_recognizer(const struct sample *sample);
typedef struct reader *text_opener(struct text *text, const struct sample *sample,
                                   const struct choices *choices, struct notes *notes,
                                   struct error *error);

text_recognizer blkparse_recognize, fio_recognize, ftrace_recognize, xperf_recognize;
text_opener blkparse_open, fio_open, ftrace_open, xperf_open;

#endif
