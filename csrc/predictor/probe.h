/* Runs the monitor on a real block device or file. It only reads, and bypasses the page cache. */
#ifndef PLATTER_PREDICTOR_PROBE_H
#define PLATTER_PREDICTOR_PROBE_H

#include "predictor/monitor.h"

/* `progress` is told the number of reads so far. */
bool probe_path(const char *path, const struct monitor_options *options,
                void (*progress)(double fraction, uint64_t count, const char *things),
                struct profile *profile, struct error *error);

#endif
