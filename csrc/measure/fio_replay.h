/* Runs one of fio's tests on a simulated drive. */
#ifndef PLATTER_MEASURE_FIO_REPLAY_H
#define PLATTER_MEASURE_FIO_REPLAY_H

#include "measure/fio_test.h"
#include "settings/settings.h"

/*
 * Simulates the first `requests` of the test, from an empty cache. The rest are taken to go at the
 * rate of the second half of those, so the cache should be full by half way.
 */
bool fio_replay(const struct fio_test *test, const struct settings *settings, uint64_t requests,
                double *iops, struct error *error);

#endif
