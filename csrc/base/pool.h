/* Records of one size, reused as they are given back, and all freed at the end. */
#ifndef PLATTER_BASE_POOL_H
#define PLATTER_BASE_POOL_H

#include <stddef.h>

/* All zeros is an empty pool. */
struct pool {
    struct pool_item *spare, *all;
};

/* Every take from a pool is of the same size. What the record holds is not defined. */
__attribute__((returns_nonnull)) void *pool_take(struct pool *pool, size_t size);
void pool_give(struct pool *pool, void *record);
void pool_free(struct pool *pool);

#endif
