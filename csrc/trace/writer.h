/* Writes records as a trace that this program, or fio, reads back. */
#ifndef PLATTER_TRACE_WRITER_H
#define PLATTER_TRACE_WRITER_H

#include <stdio.h>

#include "trace/trace.h"

/*
 * CSV keeps all that a record holds. The caller opens the file, and learns of any failure from
 * ferror() and fclose(). Only time_ns, op, lba, sectors, fua and hint need be set.
 */
void trace_csv_begin(FILE *out, bool names_files);
void trace_csv_add(FILE *out, const struct trace_record *record, const char *device);

/* A fio log, version 3, of one file. It has no way to say FUA or a hint. */
bool trace_fio_can_name(const char *file);
bool trace_fio_can_hold(const struct trace *trace, const struct trace_record *record,
                        struct error *error);
void trace_fio_begin(FILE *out, const char *file);
void trace_fio_add(FILE *out, const struct trace_record *record, const char *file);
void trace_fio_end(FILE *out, uint64_t time_ns, const char *file);

#endif
