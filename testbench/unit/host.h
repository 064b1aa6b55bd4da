/* A host for tests: a simulator built from settings, with the oracle watching every sector. */
#ifndef PLATTER_TESTBENCH_HOST_H
#define PLATTER_TESTBENCH_HOST_H

#include "base/random.h"
#include "oracle.h"

struct host {
    char name[1024]; /* its settings, for messages */
    struct settings *settings;
    struct oracle *oracle;
    struct simulator *simulator;
};

/* `words` holds assignments and preset names, with spaces between: "textbook cache.pages=4". */
struct settings *settings_of(const char *words);

__attribute__((format(printf, 2, 3))) struct host *host_open(enum engine_kind engine,
                                                             const char *words, ...);

/* Waits for what is outstanding, and fails the test if the oracle saw anything wrong. */
void host_close(struct host *host);

struct request *host_submit(struct host *host, struct request request);
void host_wait(struct host *host);                           /* until nothing is outstanding */
void host_wait_for_depth(struct host *host, uint64_t depth); /* until at most so many are */
void host_idle(struct host *host, uint64_t ns);

/* These submit a request, wait for it, and expect it to succeed. */
const struct request *host_serve(struct host *host, struct request request);
const struct request *host_read(struct host *host, uint64_t lba, uint64_t sectors);
const struct request *host_write(struct host *host, uint64_t lba, uint64_t sectors);
void host_flush(struct host *host);

/* A number in the report as it stands now: "destage.jobs", or "array.disks.2.reads". */
double host_result(struct host *host, const char *path);

/* Where random requests fall: a few small zones, far apart, so that they overlap often. */
struct workload {
    struct random random;
    uint32_t zone_sectors, max_sectors;
    uint32_t luns, files; /* either may be 0 */
    uint64_t next_lba;
};

struct request workload_next(struct workload *workload);

/* Random requests of every kind, at varying depth and with pauses. */
void host_stress(struct host *host, struct workload *workload, unsigned requests);

/* Flushes, then reads every zone back. */
void host_read_back(struct host *host, const struct workload *workload);

#endif
