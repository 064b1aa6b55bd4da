/* What the tables hold and what each operation does to them, with no notion of time. */
#ifndef PLATTER_MODEL_TABLE_H
#define PLATTER_MODEL_TABLE_H

#include "interface/geometry.h"

#define MODEL_NO_PAGE UINT32_MAX

struct model_entry {
    uint64_t tag;  /* only while linked */
    uint32_t next; /* likewise */
    uint32_t valid, dirty;
    bool locked, linked;
};

struct model_table {
    struct geometry geometry;
    uint32_t *heads;
    struct model_entry *entries;
};

struct model_request {
    uint64_t tag;
    uint32_t sectors; /* a bitmap */
    uint32_t page;    /* offered; any number that is no page offers none */
    uint8_t op;       /* enum core_op */
    bool lock;
};

/* The page as it was before the operation. What does not apply is 0. */
struct model_answer {
    uint32_t page, valid, dirty;
    uint8_t outcome; /* enum core_outcome */
    bool locked;
};

struct model_walk {
    uint32_t *head;  /* of the tag's chain */
    uint32_t *link;  /* the pointer to the tag's page, or the null one at the chain's end */
    uint32_t visits; /* at least 1 */
};

enum model_pin { MODEL_UNPINNED, MODEL_PINNED_BY_READ, MODEL_PINNED_BY_WRITE };

uint32_t model_hash(const struct geometry *geometry, uint64_t tag);
uint64_t model_colliding_tag(const struct geometry *geometry, uint64_t n); /* the nth in chain 0 */
uint32_t model_sector_bitmap(const struct geometry *geometry, uint32_t first, uint32_t count);

void model_table_clear(struct model_table *table);
struct model_walk model_table_walk(struct model_table *table, uint64_t tag);
struct model_answer model_table_describe(const struct model_table *table, uint32_t page);

/* Carries out a change at the end of its walk. `pin` is that of the page that the walk found. */
struct model_answer model_table_change(struct model_table *table,
                                       const struct model_request *request, struct model_walk walk,
                                       enum model_pin pin);

struct model_answer model_table_find_dirty(const struct model_table *table, uint32_t page,
                                           uint32_t *examined);

#endif
