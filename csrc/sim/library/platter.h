/*
 * libplatter: write a replacement or prefetch policy, and run simulations from C or C++.
 * All that is declared here keeps working in later releases. Build with
 * `pkg-config --cflags --libs platter`.
 */
#ifndef PLATTER_H
#define PLATTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release, as "1.0.0". */
const char *platter_version(void);

/* ---- Replacement policies ---- */

#define PLATTER_POLICY_INTERFACE 1 /* a later one only adds members at the ends of structures */
#define PLATTER_NO_PAGE          UINT32_MAX

/* A cache's memory. What is taken from it is freed with the cache. */
struct platter_arena;

/* Zeroed room for `count` items, or NULL. */
void *platter_allocate(struct platter_arena *arena, size_t count, size_t item_bytes);

struct platter_cache {
    uint32_t pages;           /* they are numbered from 0; there are at most 65,536 */
    uint64_t worst_access_ns; /* the longest that the medium takes to reach a sector */
};

struct platter_access {
    uint64_t tag;       /* the sector's number over the sectors in a page */
    uint64_t access_ns; /* what the page's fetch took; 0 if there was none, or it is yet to come */
    bool stream;        /* part of a sequential stream */
    bool prefetch;      /* the host has not asked for it */
};

/* Hooks marked optional may be NULL. There may be several caches, each with a state of its own. */
struct platter_policy {
    uint32_t interface; /* PLATTER_POLICY_INTERFACE */
    const char *name;
    const char *summary; /* optional */

    /*
     * Returns the state, or NULL if memory ran out. held[page] is kept current: it is true while
     * the page cannot go, because it is dirty, being filled or being sent.
     */
    void *(*create)(struct platter_arena *arena, const struct platter_cache *cache,
                    const bool *held);
    /* A page joins the cache. */
    void (*insert)(void *state, uint32_t page, const struct platter_access *access);
    /* Optional. `repeat` is false for a prefetch, and for the host's first use of one. */
    void (*use)(void *state, uint32_t page, const struct platter_access *access, bool repeat);
    /* Names a page that is not held, or PLATTER_NO_PAGE if all are. It stays until `remove`. */
    uint32_t (*victim)(void *state);
    /* Any page may go. `evicted` is false when it goes for a reason other than lack of room. */
    void (*remove)(void *state, uint32_t page, bool evicted);
    /* Optional. The page is no longer held. */
    void (*release)(void *state, uint32_t page);
    /* Optional. What a read from the medium took, once for each, however many pages it fills. */
    void (*observe)(void *state, uint64_t access_ns);
    /* Optional. The access time of a page that joined before its fetch had ended. */
    void (*fetched)(void *state, uint32_t page, uint64_t access_ns);
};

/* A shared object that defines this can be named on the command line: cache.policy=./mine.so. */
extern const struct platter_policy platter_policy;

/* Pages in the order in which they should go: the least worth first, the oldest among equals. */
struct platter_order;

/* NULL if memory ran out. `held` is the array that `create` was given. */
struct platter_order *platter_order_create(struct platter_arena *arena, uint32_t pages,
                                           const bool *held);
/* Adds a page, or moves it, as the newest of its worth. */
void platter_order_put(struct platter_order *order, uint32_t page, uint64_t worth);
/* The first page that is not held, or PLATTER_NO_PAGE. */
uint32_t platter_order_first(struct platter_order *order);
/* Call these from the hooks of the same names. They pass over a page that is not in the order. */
void platter_order_remove(struct platter_order *order, uint32_t page);
void platter_order_release(struct platter_order *order, uint32_t page);

/* ---- Prefetch policies ---- */

#define PLATTER_PREFETCH_INTERFACE 1 /* a later one only adds members at the ends of structures */

/* The settings prefetch.lookahead, look_behind, minimum and adaptive. Lengths are in sectors. */
struct platter_prefetch_limits {
    uint32_t lookahead, look_behind, minimum;
    bool adaptive;
};

struct platter_read {
    uint64_t lba;
    uint32_t sectors;
    /* Its stream's totals, with this read. They are 0 if streams are not followed. */
    uint32_t stream_reads, stream_sectors;
    bool promised; /* the host has hinted that it streams */
};

/* In sectors. All start at 0. The firmware cuts them to the room that the cache has. */
struct platter_advice {
    uint32_t ahead, behind; /* to read after the request, and to keep of what passes before it */
    uint32_t minimum;       /* of the lookahead, which no other command may cut short */
};

struct platter_prefetch {
    uint32_t interface; /* PLATTER_PREFETCH_INTERFACE */
    const char *name;
    const char *summary; /* optional */

    /* Returns the state, or NULL if memory ran out. It may take up to 60 KiB. */
    void *(*create)(struct platter_arena *arena, const struct platter_prefetch_limits *limits);
    /* For each read as it arrives, hit or miss. Adjacent reads of a stream may come as one. */
    void (*advise)(void *state, const struct platter_read *read, struct platter_advice *advice);
    /* Optional. The medium has set out to read these sectors, because a command needs them. */
    void (*missed)(void *state, uint64_t lba, uint32_t sectors);
};

/* A shared object that defines this can be named on the command line: prefetch.policy=./mine.so. */
extern const struct platter_prefetch platter_prefetch;

/* ---- Simulations ---- */

/* What `platter run` does. Use one from one thread at a time. */
struct platter_simulation;

struct platter_simulation *platter_new(void);
void platter_free(struct platter_simulation *simulation);

/*
 * `name` is a setting ("cache.pages"), or one of these flags of `platter run`, without its dashes:
 * preset, config, drive, engine, replay, queue-depth, fit, format, time-unit, address-unit,
 * size-unit, device, columns, decimal, where (one condition), reads, writes, and skip-bad ("on" or
 * "off").
 */
bool platter_set(struct platter_simulation *simulation, const char *name, const char *value);

/* The policy must outlive the simulation. Setting cache.policy afterwards undoes this. */
bool platter_set_policy(struct platter_simulation *simulation, const struct platter_policy *policy);

/* `trace` is a path, "-" or "synthetic:NAME". Each run starts from an empty cache. */
bool platter_run(struct platter_simulation *simulation, const char *trace);

/* A number from the last run, by its JSON key ("response_ms.mean"); NaN if there is none. */
double platter_result(const struct platter_simulation *simulation, const char *key);

/* The last run's whole result, or NULL. It lasts until the next run. */
const char *platter_json(const struct platter_simulation *simulation);

/* After a call that returned false, why. After a run that succeeded, its notes and warnings. */
const char *platter_message(const struct platter_simulation *simulation);

#ifdef __cplusplus
}
#endif

#endif
