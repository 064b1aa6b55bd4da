/* For tests of one firmware technique at a time: the textbook drive, with a firmware of no cost. */
#ifndef PLATTER_TESTBENCH_PLAIN_DRIVE_H
#define PLATTER_TESTBENCH_PLAIN_DRIVE_H

#include "host.h"
#include "unit.h"

#define PAGE          UINT64_C(32) /* sectors */
#define FAR           UINT64_C(1000000000)
#define US            UINT64_C(1000)
#define MS            (1000 * US)
#define REVOLUTION_NS UINT64_C(8333333)

#define PREFETCHING_DRIVE(...) host_open(ENGINE_MODEL, "textbook firmware.timed=off " __VA_ARGS__)
#define PLAIN_DRIVE(...)       PREFETCHING_DRIVE("prefetch.enabled=off " __VA_ARGS__)

#define assert_result(host, path, value) assert_int_equal(host_result(host, path), value)

static inline uint64_t response_ns(const struct request *request)
{
    return request->done_ns - request->arrival_ns;
}

static inline const struct request *submit_read(struct host *host, uint64_t lba, uint64_t sectors)
{
    return host_submit(host, (struct request){lba, sectors, .op = COMMAND_READ});
}

static inline bool hits(struct host *host, uint64_t lba, uint64_t sectors)
{
    return host_read(host, lba, sectors)->outcome == REQUEST_HIT;
}

/* Long enough for any lookahead or destage to end. */
static inline void settle(struct host *host)
{
    host_idle(host, 200 * MS);
}

#endif
