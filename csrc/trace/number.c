/* Parses numbers in the forms that programs and spreadsheets write them, and clock times. */
#include "trace/number.h"

#include <time.h>

#include "base/units.h"
#include "trace/fields.h"

#define MAX_DIGITS 24 /* this many, times any unit, fit in 128 bits */

/* Below 10^6 no program rounds a whole number when it shortens it to 1e+05. */
#define EXACT_EXPONENT 5

static const char not_a_number[] = "is not a number";
static const char too_large[] = "is too large";

/* digits * 10^exponent */
struct decimal {
    __uint128_t digits;
    int exponent;
    unsigned length;
};

struct cursor {
    const char *next, *end;
};

static bool take(struct cursor *cursor, char c)
{
    bool found = cursor->next < cursor->end && *cursor->next == c;
    cursor->next += found;
    return found;
}

static bool take_text(struct cursor *cursor, const char *text)
{
    size_t length = strlen(text);
    bool found =
        (size_t)(cursor->end - cursor->next) >= length && memcmp(cursor->next, text, length) == 0;
    cursor->next += found ? length : 0;
    return found;
}

/* Returns how many digits it took. More than SAFE_DIGITS leave the value meaningless. */
static unsigned take_integer(struct cursor *cursor, uint64_t *value)
{
    const char *start = cursor->next, *next = start;
    uint64_t sum = 0;
    for (unsigned digit; next < cursor->end && (digit = (unsigned char)*next - '0') <= 9; next++)
        sum = sum * 10 + digit;
    *value = sum;
    cursor->next = next;
    return (unsigned)(next - start);
}

static unsigned take_digits(struct cursor *cursor, struct decimal *number, bool fraction)
{
    const char *start = cursor->next;
    for (; cursor->next < cursor->end && is_digit(*cursor->next); cursor->next++) {
        bool kept = number->length < MAX_DIGITS;
        if (kept) {
            number->digits = number->digits * 10 + (unsigned)(*cursor->next - '0');
            number->length += number->digits > 0;
        }
        number->exponent += !kept - fraction;
    }
    return (unsigned)(cursor->next - start);
}

static bool take_group_mark(struct cursor *cursor, char decimal)
{
    return take(cursor, decimal == '.' ? ',' : '.') || take(cursor, ' ') || take(cursor, '\'') ||
           take_text(cursor, "\u00a0") || take_text(cursor, "\u202f") ||
           take_text(cursor, "\u2019") || take(cursor, '\xa0');
}

static const char *take_exponent(struct cursor *cursor, struct decimal *number, bool *rounded)
{
    uint64_t size;
    bool negative = take(cursor, '-');
    if (!negative)
        take(cursor, '+');
    unsigned digits = take_integer(cursor, &size);
    if (digits == 0 || digits > 3)
        return not_a_number;
    number->exponent += negative ? -(int)size : (int)size;
    *rounded = number->exponent > 0 && size > EXACT_EXPONENT;
    return NULL;
}

static const char *parse_decimal(struct span field, char decimal, struct decimal *number)
{
    struct cursor cursor = {field.text, field.text + field.length};
    bool negative = take(&cursor, '-'), rounded = false;
    if (!negative)
        take(&cursor, '+');
    unsigned digits = take_digits(&cursor, number, false);
    if (digits <= 3 && digits > 0 && digits == number->length)
        while (take_group_mark(&cursor, decimal))
            if (take_digits(&cursor, number, false) != 3)
                return not_a_number;
    if (take(&cursor, decimal))
        digits += take_digits(&cursor, number, true);
    if ((take(&cursor, 'e') || take(&cursor, 'E')) && take_exponent(&cursor, number, &rounded))
        return not_a_number;
    if (digits == 0 || cursor.next != cursor.end)
        return not_a_number;
    if (rounded)
        return "has lost its last digits, as happens in a spreadsheet";
    return negative && number->digits > 0 ? "is negative" : NULL;
}

/* Rounds to the nearest, and tells whether it had to. */
static const char *scale(struct decimal number, uint64_t unit, uint64_t *value, bool *exact)
{
    __uint128_t product = number.digits * unit;
    unsigned dropped = 0;
    *exact = true;
    for (; number.exponent < 0; number.exponent++) {
        dropped = (unsigned)(product % 10);
        *exact &= dropped == 0;
        product /= 10;
    }
    for (; number.exponent > 0 && product <= UINT64_MAX; number.exponent--)
        product *= 10;
    product += dropped >= 5;
    *value = (uint64_t)product;
    return product > UINT64_MAX ? too_large : NULL;
}

static const char *parse_scaled(struct span field, char decimal, uint64_t unit, uint64_t *value,
                                bool *exact)
{
    struct decimal number = {0};
    const char *problem = parse_decimal(field, decimal, &number);
    return problem ? problem : scale(number, unit, value, exact);
}

static bool has_hex_prefix(struct span field)
{
    return field.length > 2 && field.text[0] == '0' && (field.text[1] | 0x20) == 'x';
}

const char *number_hex(struct span field, uint64_t *value)
{
    *value = 0;
    for (size_t i = has_hex_prefix(field) ? 2 : 0; i < field.length; i++) {
        char c = field.text[i], letter = (char)(c | 0x20);
        if (!is_digit(c) && (letter < 'a' || letter > 'f'))
            return "is not a hexadecimal number";
        if (*value >> 60)
            return too_large;
        *value = *value << 4 | (unsigned)(is_digit(c) ? c - '0' : letter - 'a' + 10);
    }
    return field.length > 0 ? NULL : not_a_number;
}

const char *number_whole(struct span field, char decimal, uint64_t unit, uint64_t *value)
{
    struct cursor cursor = {field.text, field.text + field.length};
    uint64_t count;
    unsigned digits = take_integer(&cursor, &count);
    if (digits > 0 && digits <= SAFE_DIGITS && cursor.next == cursor.end)
        return __builtin_mul_overflow(count, unit, value) ? too_large : NULL;
    if (has_hex_prefix(field)) {
        const char *problem = number_hex(field, &count);
        return problem ? problem : __builtin_mul_overflow(count, unit, value) ? too_large : NULL;
    }

    /* Half a KiB is a size; half a sector is a mistake. */
    bool exact;
    uint64_t whole_unit = unit == SECTOR_BYTES ? unit : 1;
    const char *problem = parse_scaled(field, decimal, unit, value, &exact);
    return problem ? problem : exact && *value % whole_unit == 0 ? NULL : "is not a whole number";
}

bool number_or_word_equals(struct span field, struct span typed)
{
    if (field.length == typed.length && strncasecmp(field.text, typed.text, field.length) == 0)
        return true;
    uint64_t one, another;
    return field.length > 0 && is_digit(*field.text) && !number_whole(typed, '.', 1, &another) &&
           !number_whole(field, '.', 1, &one) && one == another;
}

static bool take_part(struct cursor *cursor, unsigned max_digits, unsigned max, int *part)
{
    uint64_t value;
    unsigned digits = take_integer(cursor, &value);
    *part = (int)(value & 0xffff);
    return digits > 0 && digits <= max_digits && value <= max;
}

static bool take_date(struct cursor *cursor, int64_t *seconds)
{
    struct tm date = {0};
    if (!(take_part(cursor, 4, 9999, &date.tm_year) && (take(cursor, '-') || take(cursor, '/')) &&
          take_part(cursor, 2, 12, &date.tm_mon) && (take(cursor, '-') || take(cursor, '/')) &&
          take_part(cursor, 2, 31, &date.tm_mday) &&
          (take(cursor, 'T') || take(cursor, 't') || take(cursor, ' '))))
        return false;
    date.tm_year -= 1900;
    int month = --date.tm_mon;
    *seconds = timegm(&date);
    return *seconds >= 0 && date.tm_mon == month;
}

static bool take_zone(struct cursor *cursor, int64_t *seconds)
{
    take(cursor, ' ');
    int sign = take(cursor, '+') ? 1 : take(cursor, '-') ? -1 : 0, hours, minutes = 0;
    if (sign == 0) {
        (void)(take(cursor, 'Z') || take(cursor, 'z') || take_text(cursor, "UTC"));
        return true;
    }
    if (!take_part(cursor, 4, 2359, &hours) ||
        (take(cursor, ':') && !take_part(cursor, 2, 59, &minutes)))
        return false;
    *seconds -= sign * 60 * (hours >= 100 ? hours / 100 * 60 + hours % 100 : hours * 60 + minutes);
    return true;
}

static const char *parse_clock(struct span field, uint64_t *ns)
{
    static const char not_a_time[] =
        "is neither a number nor a time such as 2024-01-31 13:04:05.25";
    struct cursor cursor = {field.text, field.text + field.length}, undated = cursor;
    int64_t seconds;
    if (!take_date(&cursor, &seconds)) {
        cursor = undated;
        seconds = 0;
    }
    int hour, minute, second;
    if (!(take_part(&cursor, 4, 9999, &hour) && take(&cursor, ':') &&
          take_part(&cursor, 2, 59, &minute) && take(&cursor, ':') &&
          take_part(&cursor, 2, 60, &second)))
        return not_a_time;
    struct decimal fraction = {0};
    if (take(&cursor, '.') || take(&cursor, ','))
        take_digits(&cursor, &fraction, true);
    seconds += hour * 3600 + minute * 60 + second;
    if (!take_zone(&cursor, &seconds) || cursor.next != cursor.end || seconds < 0)
        return not_a_time;

    bool exact;
    scale(fraction, NS_PER_S, ns, &exact);
    *ns += (uint64_t)seconds * NS_PER_S;
    return (uint64_t)seconds >= UINT64_MAX / NS_PER_S ? too_large : NULL;
}

const char *number_time(struct span field, char decimal, uint64_t unit_ns, uint64_t *ns)
{
    if (field.length > 0 && is_digit(*field.text) &&
        number_plain_time(field.text, decimal, unit_ns, ns) == field.text + field.length)
        return NULL;
    if (memchr(field.text, ':', field.length))
        return parse_clock(field, ns);
    bool exact;
    const char *problem = parse_scaled(field, decimal, unit_ns, ns, &exact);
    return problem == too_large ? "is too large for its unit, which --time-unit sets" : problem;
}
