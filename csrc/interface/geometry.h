/* The parameters that a core is built with. */
#ifndef PLATTER_INTERFACE_GEOMETRY_H
#define PLATTER_INTERFACE_GEOMETRY_H

#include <stdbool.h>
#include <stdint.h>

#define GEOMETRY_MIN_PAGES       2u
#define GEOMETRY_MAX_PAGES       65536u
#define GEOMETRY_MIN_INDEX_BITS  1u
#define GEOMETRY_MAX_INDEX_BITS  5u
#define GEOMETRY_MIN_HASH_BITS   2u
#define GEOMETRY_MAX_HASH_BITS   18u
#define GEOMETRY_MIN_CHAIN_LIMIT 2u
#define GEOMETRY_MAX_CHAIN_LIMIT 255u

struct geometry {
    uint32_t pages;
    uint8_t index_bits; /* a page holds 2^index_bits sectors */
    uint8_t hash_bits;
    bool hash_mix;       /* the mixing hash, rather than the tag's low bits */
    uint8_t chain_limit; /* the most pages in a chain; 0 for any number */
    bool any_limit;      /* nobody asked for that limit, so a core already built may have another */
};

/* Four chain heads to a page, which makes the mean hit 1.125 entries deep. */
static inline uint8_t geometry_default_hash_bits(uint32_t pages)
{
    uint8_t bits = GEOMETRY_MIN_HASH_BITS;
    while (bits < GEOMETRY_MAX_HASH_BITS && (1u << bits) < 4 * pages)
        bits++;
    return bits;
}

/*
 * A limit that a random tag meets less than once in 10^9 inserts into a full cache. There is none
 * where ordinary work makes long chains, since it would shrink the cache: with the low-bits hash,
 * or with fewer than two chains to a page.
 */
static inline uint8_t geometry_default_chain_limit(const struct geometry *geometry)
{
    uint32_t chains_per_page = (1u << geometry->hash_bits) / geometry->pages;
    if (!geometry->hash_mix || chains_per_page < 2)
        return 0;
    return chains_per_page < 4 ? 10 : 8;
}

static inline bool geometry_fits(const struct geometry *wanted, const struct geometry *built)
{
    return wanted->pages == built->pages && wanted->index_bits == built->index_bits &&
           wanted->hash_bits == built->hash_bits && wanted->hash_mix == built->hash_mix &&
           (wanted->any_limit || wanted->chain_limit == built->chain_limit);
}

#endif
