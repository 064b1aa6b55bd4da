/* One test that fio ran on a drive: what it asked for, and how fast the drive was. */
#ifndef PLATTER_MEASURE_FIO_TEST_H
#define PLATTER_MEASURE_FIO_TEST_H

#include "base/text.h"

#define FIO_MAX_TESTS         64
#define FIO_MAX_DEPTH         4096
#define FIO_MAX_REQUEST_BYTES (64u << 20)

struct fio_test {
    const char *file; /* the name of the text that it came from; the caller's */
    bool write, random;
    bool direct; /* it went past the host's page cache */
    bool warm;   /* fio left the start of the run out of its figures */
    uint32_t depth;
    uint32_t request_bytes; /* the mean, in whole sectors */
    uint64_t span_bytes;    /* it kept to so much of the drive */
    uint64_t requests;
    double iops;
    double quickest_ns; /* the first percentile of its latency; 0 if the file has none */
};

struct fio_tests {
    struct fio_test list[FIO_MAX_TESTS];
    unsigned count;
    char left_out[200]; /* why the latest job that is of no use was passed over, or "" */
};

/*
 * Adds the tests in the output of `fio --output-format=json`. Jobs that ran side by side make one
 * test. The capacity is that of the drive, for a job that covers all of it or a percentage.
 */
bool fio_tests_read(struct fio_tests *tests, struct text *text, const char *name,
                    uint64_t capacity_bytes, struct error *error);

/* Such as "random 4KiB reads at depth 32". */
#define FIO_TITLE_SIZE 96
const char *fio_test_title(const struct fio_test *test, char title[FIO_TITLE_SIZE]);

#endif
