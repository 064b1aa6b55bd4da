#include "predictor/history.h"

#include <search.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/memory.h"

/* A decision crosses only so many neighbouring pairs, which bounds its cost. */
#define MOST_PAIRS_CROSSED 32

struct pair {
    uint64_t lba, end;
    TAILQ_ENTRY(pair) link;
};

/* Pairs that overlap compare equal, so a search finds one of those that overlap its key. */
static int by_address(const void *a, const void *b)
{
    const struct pair *first = a, *second = b;
    return (first->lba >= second->end) - (first->end <= second->lba);
}

static struct pair *overlapping(const struct history *history, uint64_t lba, uint64_t end)
{
    struct pair key = {.lba = lba, .end = end};
    struct pair **found = tfind(&key, &history->tree, by_address);
    return found ? *found : NULL;
}

static struct pair *plant(struct history *history, uint64_t lba, uint64_t end)
{
    struct pair *pair = must_allocate(1, sizeof *pair);
    *pair = (struct pair){.lba = lba, .end = end};
    if (!tsearch(pair, &history->tree, by_address))
        abort();
    history->sectors += end - lba;
    return pair;
}

static void drop(struct history *history, struct pair *pair)
{
    history->sectors -= pair->end - pair->lba;
    tdelete(pair, &history->tree, by_address);
    TAILQ_REMOVE(&history->by_use, pair, link);
    free(pair);
}

static void shrink(struct history *history, struct pair *pair, uint64_t lba, uint64_t end)
{
    history->sectors -= (pair->end - pair->lba) - (end - lba);
    pair->lba = lba;
    pair->end = end;
}

void history_init(struct history *history, uint64_t most_sectors)
{
    *history = (struct history){.most_sectors = most_sectors};
    TAILQ_INIT(&history->by_use);
}

void history_free(struct history *history)
{
    tdestroy(history->tree, free);
}

uint64_t history_pair_end(const struct history *history, uint64_t lba)
{
    const struct pair *pair = overlapping(history, lba, lba + 1);
    return pair ? pair->end : lba;
}

uint64_t history_reach(const struct history *history, uint64_t lba, uint64_t end)
{
    for (unsigned crossed = 0; crossed < MOST_PAIRS_CROSSED && lba < end; crossed++) {
        uint64_t next = history_pair_end(history, lba);
        if (next == lba)
            break;
        lba = next;
    }
    return MIN(lba, end);
}

void history_forget(struct history *history, uint64_t lba, uint64_t end)
{
    for (struct pair *pair; lba < end && (pair = overlapping(history, lba, end));) {
        uint64_t old_end = pair->end;
        if (pair->lba < lba) {
            shrink(history, pair, pair->lba, lba);
            if (old_end > end) {
                struct pair *rest = plant(history, end, old_end);
                TAILQ_INSERT_AFTER(&history->by_use, pair, rest, link);
            }
        } else if (old_end > end) {
            shrink(history, pair, end, old_end);
        } else {
            drop(history, pair);
        }
    }
}

void history_add(struct history *history, uint64_t lba, uint64_t end)
{
    lba = MAX(lba, end - MIN(end, history->most_sectors));
    if (lba >= end)
        return;
    history_forget(history, lba, end);
    struct pair *pair = plant(history, lba, end);
    TAILQ_INSERT_TAIL(&history->by_use, pair, link);
    while (history->sectors > history->most_sectors)
        drop(history, TAILQ_FIRST(&history->by_use));
}
