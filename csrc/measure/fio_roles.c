/* The limits here need no simulation. calibration.c refuses what no fit comes near. */
#include "measure/fio_roles.h"

#include <stdlib.h>

#include "interface/command.h"

#define LEAST_DEEP_DEPTH     16
#define LEAST_STREAM_BYTES   (64 << 10)
#define MOST_RANDOM_BYTES    (128 << 10) /* longer requests time the transfer, not the arm */
#define LEAST_REQUESTS       100
#define LEAST_IOPS           5
#define MOST_BYTES_PER_S     700e6
#define LEAST_STREAM_PER_S   1e6
#define LEAST_SHARE_OF_READS 0.25
#define LEAST_SHARE_QUEUED   0.7

bool fio_test_refuse(const struct fio_test *test, const char *reason, struct error *error)
{
    char title[FIO_TITLE_SIZE];
    return error_set(error, "%s: %s ran at %.1f IOPS, %s%s", test->file,
                     fio_test_title(test, title), test->iops, reason,
                     test->direct ? "" : "; the job lacks direct=1");
}

static int distance(const struct fio_test *test, uint32_t depth)
{
    return abs((int)test->depth - (int)depth);
}

static bool is_better(const struct fio_test *test, const struct fio_test *best, uint32_t depth)
{
    if (distance(test, depth) != distance(best, depth))
        return distance(test, depth) < distance(best, depth);
    if (test->span_bytes != best->span_bytes)
        return test->span_bytes > best->span_bytes;
    return test->request_bytes < best->request_bytes;
}

static const struct fio_test *find_random(const struct fio_tests *tests, bool write, uint32_t depth)
{
    const struct fio_test *best = NULL;
    for (const struct fio_test *test = tests->list; test < tests->list + tests->count; test++)
        if (test->random && test->write == write && test->request_bytes <= MOST_RANDOM_BYTES &&
            (depth < LEAST_DEEP_DEPTH ? test->depth == depth : test->depth >= LEAST_DEEP_DEPTH) &&
            (!best || is_better(test, best, depth)))
            best = test;
    return best;
}

static double bytes_per_s(const struct fio_test *test)
{
    return test->iops * test->request_bytes;
}

static const struct fio_test *find_stream(const struct fio_tests *tests)
{
    const struct fio_test *best = NULL;
    for (const struct fio_test *test = tests->list; test < tests->list + tests->count; test++)
        if (!test->random && test->request_bytes >= LEAST_STREAM_BYTES &&
            (!best || bytes_per_s(test) > bytes_per_s(best)))
            best = test;
    return best;
}

static bool require(const struct fio_test *test, const char *what, const char *options,
                    struct error *error)
{
    if (!test)
        return error_set(error, "no file has %s; add a run of fio with --bs=4k %s", what, options);
    if (test->iops < LEAST_IOPS)
        return fio_test_refuse(test, "which is slower than any sound disk", error);
    return test->requests >= LEAST_REQUESTS ||
           fio_test_refuse(test, "but for under 100 requests; use --runtime=60", error);
}

static bool check_rates(const struct fio_roles *roles, uint32_t rpm, struct error *error)
{
    double half_turns_per_s = rpm / 30.0;
    if (roles->read->iops >= half_turns_per_s)
        return fio_test_refuse(roles->read,
                               "which leaves a read less than half a revolution; check --rpm, and "
                               "that this is one disk and not flash, an array or a cache",
                               error);
    if (roles->deep_read->span_bytes <= roles->read->span_bytes &&
        roles->deep_read->iops < LEAST_SHARE_QUEUED * roles->read->iops)
        return fio_test_refuse(roles->deep_read,
                               "far slower than at depth 1; check that both are of one idle drive",
                               error);
    if (roles->write->iops < LEAST_SHARE_OF_READS * roles->read->iops)
        return fio_test_refuse(roles->write,
                               "under a quarter of the reads' rate; a shingled drive does that, "
                               "and Platter has no model of one",
                               error);
    return !roles->stream ||
           (bytes_per_s(roles->stream) >= LEAST_STREAM_PER_S &&
            bytes_per_s(roles->stream) <= MOST_BYTES_PER_S) ||
           fio_test_refuse(roles->stream, "and no disk streams at under 1MB/s or over 700MB/s",
                           error);
}

bool fio_roles_find(const struct fio_tests *tests, uint32_t rpm, struct fio_roles *roles,
                    struct error *error)
{
    *roles = (struct fio_roles){
        .read = find_random(tests, false, 1),
        .write = find_random(tests, true, 1),
        .deep_read = find_random(tests, false, COMMAND_IDS),
        .paired_read = find_random(tests, false, 2),
        .deep_write = find_random(tests, true, COMMAND_IDS),
        .stream = find_stream(tests),
    };
    if (!require(roles->read, "random reads at depth 1", "--rw=randread --iodepth=1", error) ||
        !require(roles->deep_read, "random reads at depth 32",
                 "--rw=randread --iodepth=32 --ioengine=libaio --direct=1", error) ||
        !require(roles->write, "random writes at depth 1", "--rw=randwrite --iodepth=1", error))
        return false;
    const struct fio_test *paired = roles->paired_read;
    if (paired && (paired->span_bytes != roles->read->span_bytes ||
                   paired->request_bytes != roles->read->request_bytes))
        roles->paired_read = NULL;
    return check_rates(roles, rpm, error);
}
