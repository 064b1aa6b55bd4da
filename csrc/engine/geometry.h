/* The parameters that a core is built with. */
#ifndef PLATTER_ENGINE_GEOMETRY_H
#define PLATTER_ENGINE_GEOMETRY_H

#include <stdbool.h>
#include <stdint.h>

#define GEOMETRY_MIN_PAGES      2u
#define GEOMETRY_MAX_PAGES      65536u
#define GEOMETRY_MIN_INDEX_BITS 1u
#define GEOMETRY_MAX_INDEX_BITS 5u
#define GEOMETRY_MIN_HASH_BITS  2u
#define GEOMETRY_MAX_HASH_BITS  18u

struct geometry {
    uint32_t pages;
    uint8_t index_bits; /* a page holds 2^index_bits sectors */
    uint8_t hash_bits;
    bool hash_mix; /* the mixing hash, rather than the tag's low bits */
};

/* Four chain heads to a page, which makes the mean hit 1.125 entries deep. */
static inline uint8_t geometry_default_hash_bits(uint32_t pages)
{
    uint8_t bits = GEOMETRY_MIN_HASH_BITS;
    while (bits < GEOMETRY_MAX_HASH_BITS && (1u << bits) < 4 * pages)
        bits++;
    return bits;
}

#endif
