/*
 * The ranges that the host believes are cached. Each is a pair: the address of a read that missed
 * (its anchor), and the window that the miss fetched. Pairs do not overlap. They are kept in a
 * balanced tree, and dropped in LRU order once they add up to more than the cache.
 */
#ifndef PLATTER_PREDICTOR_HISTORY_H
#define PLATTER_PREDICTOR_HISTORY_H

#include <stdint.h>
#include <sys/queue.h>

struct pair;

struct history {
    void *tree;
    TAILQ_HEAD(, pair) by_use; /* the least recent first */
    uint64_t sectors, most_sectors;
};

void history_init(struct history *history, uint64_t most_sectors);
void history_free(struct history *history);

/* How far from `lba` towards `end` the pairs reach without a gap. O(log n). */
uint64_t history_reach(const struct history *history, uint64_t lba, uint64_t end);

/* Both take O(log n), plus O(log n) for each older pair that they replace or drop. */
void history_add(struct history *history, uint64_t lba, uint64_t end);
void history_forget(struct history *history, uint64_t lba, uint64_t end);

/* Where the pair that holds `lba` ends; `lba` itself if there is none. */
uint64_t history_pair_end(const struct history *history, uint64_t lba);

#endif
