/* Replacement: which page should go next. Every call takes amortized O(1) or O(log n). */
#ifndef PLATTER_FIRMWARE_POLICY_POLICY_H
#define PLATTER_FIRMWARE_POLICY_POLICY_H

#include "lib/arena.h"
#include "lib/index.h"

#define NO_PAGE          NO_INDEX
#define POLICY_INTERFACE 1 /* a later one only adds members at the ends of these structures */

struct page_access {
    uint64_t tag;
    uint64_t access_ns; /* what the page's fetch took; 0 if there was none, or it is yet to come */
    bool stream;        /* part of a sequential stream */
    bool prefetch;      /* the host has not asked for it */
};

struct policy_config {
    uint32_t pages;           /* 1 to MAX_INDICES */
    uint64_t worst_access_ns; /* the medium's longest access */
    bool static_max;          /* scale classes by worst_access_ns, not by recent accesses */
};

/* What a policy provides. Hooks marked optional may be NULL. */
struct policy_type {
    uint32_t interface; /* POLICY_INTERFACE */
    const char *name;
    const char *summary;

    /* The private state, or NULL if the arena is exhausted. `held` is by page, and kept current. */
    void *(*create)(struct arena *arena, const struct policy_config *config, const bool *held);
    void (*insert)(void *state, uint32_t page, const struct page_access *access);
    /* Optional. `repeat` is false for a prefetch, and for the host's first use of one. */
    void (*use)(void *state, uint32_t page, const struct page_access *access, bool repeat);
    /* A page that is not held, or NO_PAGE if all are. It stays in until `remove`. */
    uint32_t (*victim)(void *state);
    /* Any page may go. `evicted` is false when it goes for a reason other than lack of room. */
    void (*remove)(void *state, uint32_t page, bool evicted);
    /* Optional. The page is no longer held. */
    void (*release)(void *state, uint32_t page);
    /* Optional: see policy_observe and policy_fetched. */
    void (*observe)(void *state, uint64_t access_ns);
    void (*fetched)(void *state, uint32_t page, uint64_t access_ns);
};

/* The built-in policies: by name, or by number from 0. NULL if there is no such policy. */
const struct policy_type *policy_named(const char *name);
const struct policy_type *policy_numbered(size_t number);

/* Whether it is a built-in one that ranks a new page below those that have been hit. */
bool policy_has_probation(const struct policy_type *type);

struct policy;

/* NULL if the arena is exhausted. A built-in policy needs under 4 KiB plus 128 bytes a page. */
struct policy *policy_create(struct arena *arena, const struct policy_type *type,
                             const struct policy_config *config);

/* A page joins the cache, not held. The calls below that take a page need one that has joined. */
void policy_insert(struct policy *policy, uint32_t page, const struct page_access *access);
/* A page joins for a write: the same as an insert that nobody asked for, a use and a hold. */
void policy_insert_written(struct policy *policy, uint32_t page, uint64_t tag);
void policy_use(struct policy *policy, uint32_t page, const struct page_access *access);

/* Reports the access time of a read from the medium: once, however many pages the read fills. */
void policy_observe(struct policy *policy, uint64_t access_ns);
/* The access time of a page that was inserted before its fetch had ended. This is not a use. */
void policy_fetched(struct policy *policy, uint32_t page, uint64_t access_ns);

/*
 * A held page (dirty, being filled, pinned) is never named as the victim, and keeps its rank.
 * Holds do not nest, and saying the same twice is harmless.
 */
void policy_hold(struct policy *policy, uint32_t page, bool held);

/* Until the page is used again it is evicted before all others, whatever the policy. */
void policy_demote(struct policy *policy, uint32_t page);
bool policy_is_demoted(const struct policy *policy, uint32_t page);

/* Names the page that should go, or NO_PAGE. Asking again names the same one. */
uint32_t policy_victim(struct policy *policy);

/* Both remove the page, held or not: the first to make room, the second for a discard. */
void policy_evict(struct policy *policy, uint32_t page);
void policy_forget(struct policy *policy, uint32_t page);

#endif
