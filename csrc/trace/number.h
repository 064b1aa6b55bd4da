/* Numbers and times in the fields of a trace, read exactly: no value passes through a float. */
#ifndef PLATTER_TRACE_NUMBER_H
#define PLATTER_TRACE_NUMBER_H

#include "base/text.h"
#include "trace/reader.h"

/*
 * Each returns NULL, or what is wrong with the field, in words that follow its name and text.
 * `decimal` is '.' or ','; the other mark, a space or an apostrophe may group thousands.
 * A time that begins with a digit must lie within a text_line, since it is read a word at a time.
 */

/* The number, decimal or 0x hexadecimal, times `unit`. The product must be whole. */
const char *number_whole(struct span field, char decimal, uint64_t unit, uint64_t *value);

/* A number of units, a clock time ("13:04:05.25") or an ISO 8601 date and time. */
const char *number_time(struct span field, char decimal, uint64_t unit_ns, uint64_t *ns);

/* Hexadecimal, with or without 0x. */
const char *number_hex(struct span field, uint64_t *value);

/* Whether a field is a value that the user typed: the same whole number, or word in either case. */
bool number_or_word_equals(struct span field, struct span typed);

#define SAFE_DIGITS 19 /* any number of this many fits in 64 bits */

/* Eight digits, one to a byte and the first in the lowest: joined into pairs, fours and one. */
static inline uint64_t number_of_digit_bytes(uint64_t bytes)
{
    uint64_t pairs = bytes * (1 + (10 << 8)) >> 8 & 0x00ff00ff00ff00ff;
    uint64_t fours = pairs * (1 + (100 << 16)) >> 16 & 0x0000ffff0000ffff;
    return fours * (1 + (UINT64_C(10000) << 32)) >> 32;
}

/* Appends a run of digits to the value, and returns its end. It suits a short run. */
static inline const char *number_more_digits(const char *next, uint64_t *value)
{
    for (uint64_t digit; (digit = (uint64_t)(unsigned char)*next - '0') <= 9; next++)
        *value = *value * 10 + digit;
    return next;
}

/* Returns the end of a run of digits. None, or over SAFE_DIGITS, leave the value meaningless. */
static inline const char *number_digits(const char *next, uint64_t *value)
{
    const uint64_t each = 0x0101010101010101;
    uint64_t bytes = text_word_at(next) ^ '0' * each;
    uint64_t over_nine = (bytes | (bytes + (0x7f - 9) * each)) & 0x80 * each;
    if (!over_nine) {
        *value = number_of_digit_bytes(bytes);
        return number_more_digits(next + sizeof bytes, value);
    }
    unsigned digit_bits = (unsigned)__builtin_ctzll(over_nine) - 7;
    *value = number_of_digit_bytes(bytes << -digit_bits % 64);
    return next + digit_bits / 8;
}

/* The common time: digits, and perhaps a fraction no finer than 1 ns. Returns its end, or NULL. */
static inline const char *number_plain_time(const char *start, char decimal, uint64_t unit_ns,
                                            uint64_t *ns)
{
    static const uint32_t powers[] = {1,      10,      100,      1000,      10000,
                                      100000, 1000000, 10000000, 100000000, 1000000000};
    uint64_t whole, fraction;
    const char *mark = number_digits(start, &whole);
    if ((size_t)(mark - start - 1) >= SAFE_DIGITS || __builtin_mul_overflow(whole, unit_ns, ns))
        return NULL;
    if (*mark != decimal)
        return mark;
    const char *end = number_digits(mark + 1, &fraction);
    size_t places = (size_t)(end - mark - 1);
    return places >= 1 && places <= 9 && powers[places] <= unit_ns &&
                   !__builtin_add_overflow(*ns, fraction * (unit_ns / powers[places]), ns)
               ? end
               : NULL;
}

#endif
