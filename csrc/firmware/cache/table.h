/*
 * The page table: the core's, or with automation off one in software that answers alike. The
 * operations and their refusals are those of docs/design/core.md.
 */
#ifndef PLATTER_FIRMWARE_CACHE_TABLE_H
#define PLATTER_FIRMWARE_CACHE_TABLE_H

#include "interface/registers.h"
#include "lib/tagmap.h"

struct firmware;

struct table_entry {
    uint32_t valid, dirty;
    uint32_t write_ticket; /* of the latest descriptor that writes to the page */
};

struct table {
    struct table_entry *entries; /* NULL where the table is the core's */
    struct tagmap tags;
    uint32_t result, valid, dirty; /* in place of the core's result registers */
};

struct table_request {
    uint64_t tag;
    uint16_t page; /* offered to INSERT; WRITE is used only on a tag that is present */
    uint8_t first, count;
    uint8_t op; /* enum core_op */
    bool lock;
};

struct table_result {
    uint32_t page;
    enum core_outcome outcome;
};

bool table_create(struct firmware *firmware, struct arena *arena);

void table_operate(struct firmware *firmware, struct table_request request);

/* The same, at no cost: for what a run that only keeps time leaves out, and for observers. */
void table_operate_uncharged(struct firmware *firmware, struct table_request request);

/* Of the last operation, until the next or a descriptor. Each is a register read: ask sparingly. */
struct table_result table_result(const struct firmware *firmware);
uint32_t table_valid(const struct firmware *firmware);
uint32_t table_dirty(const struct firmware *firmware);

#endif
