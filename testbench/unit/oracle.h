/*
 * A plain map from sector to version, which knows nothing of pages, queues or layouts.
 *
 * It stands in for every byte: a sector holds a stamp that names its address and the write that
 * made it. The stamps travel through the simulator's hooks as real data would. The oracle checks:
 *
 * - a read gets, for each sector, the last write issued before it, or one issued since;
 * - every sector of a request is moved once;
 * - a flush leaves all that was acknowledged before it stored and synced, and so does a FUA write
 *   for itself.
 */
#ifndef PLATTER_TESTBENCH_ORACLE_H
#define PLATTER_TESTBENCH_ORACLE_H

#include "sim/simulator.h"

struct oracle_tally {
    uint64_t outstanding;
    uint64_t sectors_checked;
    uint64_t sectors_overtaken; /* a read got a write that was issued after it */
    uint64_t failed_requests;
    uint64_t loads, stores;
    uint64_t violations;
    char first_violation[200];
};

struct oracle;

/* `index_bits` says where a descriptor points in cache memory. */
struct oracle *oracle_new(unsigned index_bits);
void oracle_free(struct oracle *oracle);

struct device_hooks oracle_hooks(struct oracle *oracle);

/* A copy of the request, to submit at once. It lives as long as the oracle. */
struct request *oracle_issue(struct oracle *oracle, const struct request *request);

const struct oracle_tally *oracle_tally(const struct oracle *oracle);

/* What a drive's sector holds: 0 if it was never written, and equal only for equal data. */
uint64_t oracle_stamp_on_drive(struct oracle *oracle, unsigned drive, uint64_t lba);

/* The stamp that the newest write gave a sector. */
uint64_t oracle_newest_stamp(struct oracle *oracle, uint32_t lun, uint64_t lba);

/* After that time on the simulator's clock, the drive gives garbage and takes nothing new. */
void oracle_destroy_drive(struct oracle *oracle, unsigned drive, const struct simulator *simulator,
                          uint64_t at_ns);

/* Drive 0 loses what it has stored since its last sync, and says so by failing the next. */
void oracle_lose_unsynced(struct oracle *oracle);

/* Fails the running test on any violation. */
void oracle_assert_clean(const struct oracle *oracle, const char *case_name);

#endif
