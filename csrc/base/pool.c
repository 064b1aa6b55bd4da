/* Hands out items of one size, and reuses those that are given back. */
#include "base/pool.h"

#include <stdlib.h>

#include "base/memory.h"

/* The record follows it. */
struct pool_item {
    struct pool_item *next_spare, *next;
};

void *pool_take(struct pool *pool, size_t size)
{
    struct pool_item *item = pool->spare;
    if (item) {
        pool->spare = item->next_spare;
    } else {
        item = must_allocate(1, sizeof *item + size);
        item->next = pool->all;
        pool->all = item;
    }
    return item + 1;
}

void pool_give(struct pool *pool, void *record)
{
    struct pool_item *item = (struct pool_item *)record - 1;
    item->next_spare = pool->spare;
    pool->spare = item;
}

void pool_free(struct pool *pool)
{
    for (struct pool_item *item; (item = pool->all); free(item))
        pool->all = item->next;
}
