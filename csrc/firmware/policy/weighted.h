/* What ATCA and FAC share: an order of pages, each with a class that ranks its access time. */
#ifndef PLATTER_FIRMWARE_POLICY_WEIGHTED_H
#define PLATTER_FIRMWARE_POLICY_WEIGHTED_H

#include "firmware/policy/order.h"

#define ACCESS_CLASSES 10

struct weighted {
    struct order *order;
    uint8_t *classes; /* by page, from 1 to ACCESS_CLASSES */
    uint64_t floor;   /* the greatest worth yet evicted */
    uint64_t max_ns;  /* the access time of the highest class */
    uint64_t window_max_ns;
    uint8_t window_accesses;
    bool static_max;
};

/* ceil(ACCESS_CLASSES * access_ns / max_ns), held to 1..ACCESS_CLASSES. */
uint8_t weighted_class(const struct weighted *weighted, uint64_t access_ns);

/* Puts the page in a new class, and returns its worth with that class in place of the old. */
uint64_t weighted_reclass(struct weighted *weighted, uint32_t page, uint64_t access_ns);

/* Hooks for a policy_type. */
void *weighted_create(struct arena *arena, const struct policy_config *config, const bool *held);
void weighted_observe(void *state, uint64_t access_ns);
uint32_t weighted_victim(void *state);
void weighted_remove(void *state, uint32_t page, bool evicted);
void weighted_release(void *state, uint32_t page);

#endif
