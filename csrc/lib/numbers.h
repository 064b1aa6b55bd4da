/* Small arithmetic on addresses, lengths and bitmaps. A range runs from `lba` up to `end`. */
#ifndef PLATTER_LIB_NUMBERS_H
#define PLATTER_LIB_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

static inline uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t most(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* How far `a` is above `b`, or 0. */
static inline uint64_t excess(uint64_t a, uint64_t b)
{
    return a > b ? a - b : 0;
}

/* How many sectors two ranges share. */
static inline uint64_t overlap(uint64_t lba, uint64_t end, uint64_t other_lba, uint64_t other_end)
{
    return excess(least(end, other_end), most(lba, other_lba));
}

static inline bool within(uint64_t value, uint64_t lba, uint64_t end)
{
    return value >= lba && value < end;
}

/* `count` bits from bit `first` on; `count` is at least 1. */
static inline uint32_t bit_run(uint32_t first, uint32_t count)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): it cannot see that a run is never empty */
    return UINT32_MAX >> (32 - count) << first;
}

/* The soft CPU has no instructions for these three, so they try the commonest bitmaps first. */
static inline uint32_t bit_count(uint32_t bits)
{
    return bits == UINT32_MAX ? 32 : bits ? __builtin_popcount(bits) : 0;
}

/* These two need a bit to be set. */
static inline uint32_t lowest_bit(uint32_t bits)
{
    return bits & 1 ? 0 : __builtin_ctz(bits);
}

static inline uint32_t highest_bit(uint32_t bits)
{
    return bits >> 31 ? 31 : 31 - __builtin_clz(bits);
}

/* How many bits are set in a row from bit `first` on. */
static inline uint32_t run_length(uint32_t bits, uint32_t first)
{
    uint32_t gaps = ~(bits >> first);
    return gaps ? lowest_bit(gaps) : 32;
}

#endif
