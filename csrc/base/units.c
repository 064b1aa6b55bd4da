/* Parses and prints numbers with units. */
#include "base/units.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "interface/command.h"

#define KIB  (UINT64_C(1) << 10)
#define MIB  (UINT64_C(1) << 20)
#define GIB  (UINT64_C(1) << 30)
#define TIB  (UINT64_C(1) << 40)
#define KILO UINT64_C(1000)
#define MEGA (KILO * KILO)
#define GIGA (KILO * MEGA)
#define TERA (KILO * GIGA)

#define MAX_DIGITS 20

typedef unsigned __int128 wide;

struct unit {
    const char *name;
    uint64_t scale;
    bool printed; /* the others are spellings that are only read */
};

/* Each list runs from large to small, and ends with a NULL name. */
static const struct unit size_units[] = {
    {"TiB", TIB, true},
    {"TB", TERA, true},
    {"GiB", GIB, true},
    {"GB", GIGA, true},
    {"MiB", MIB, true},
    {"MB", MEGA, true},
    {"KiB", KIB, true},
    {"B", 1, true},
    {"kB", KILO, false},
    {"T", TIB, false},
    {"G", GIB, false},
    {"M", MIB, false},
    {"K", KIB, false},
    {"bytes", 1, false},
    {"sectors", SECTOR_BYTES, false},
    {0},
};
static const struct unit time_units[] = {
    {"s", GIGA, true},         {"ms", MEGA, true},
    {"us", KILO, true},        {"ns", 1, true},
    {"µs", KILO, false},       {"μs", KILO, false},
    {"sec", GIGA, false},      {"min", 60 * GIGA, false},
    {"h", 3600 * GIGA, false}, {0},
};
static const struct unit rate_units[] = {
    {"GB/s", GIGA, true},  {"MB/s", MEGA, true},  {"kB/s", KILO, true},  {"B/s", 1, true},
    {"GiB/s", GIB, false}, {"MiB/s", MIB, false}, {"KiB/s", KIB, false}, {0},
};
static const struct unit frequency_units[] = {
    {"GHz", GIGA, true}, {"MHz", MEGA, true}, {"kHz", KILO, true}, {"Hz", 1, true}, {0},
};
static const struct unit percent_units[] = {{"%", 1, true}, {0}};
static const struct unit no_units[] = {{0}};

static const struct quantity {
    const struct unit *units;
    uint64_t bare; /* the scale of a number with no unit; 0 if it needs one */
    uint64_t step; /* what one of the stored value is worth */
    const char *wanted;
} quantities[] = {
    [VALUE_COUNT] = {no_units, 1, 1, "a whole number"},
    [VALUE_BYTES] = {size_units, 1, 1, "a size such as 16KiB or 8TB"},
    [VALUE_SECTORS] = {size_units, SECTOR_BYTES, SECTOR_BYTES,
                       "a whole number of 512-byte sectors, such as 256 or 128KiB"},
    [VALUE_TIME] = {time_units, 0, 1, "a time in s, ms, us or whole ns, such as 4.2ms"},
    [VALUE_RATE] = {rate_units, 0, 1, "a rate such as 600MB/s"},
    [VALUE_FREQUENCY] = {frequency_units, 0, 1, "a frequency such as 100MHz"},
    [VALUE_PERCENT] = {percent_units, 1, 1, "a whole percentage such as 75%"},
    [VALUE_THOUSANDTHS] = {no_units, KILO, 1, "a number with up to three decimals"},
};

struct decimal {
    wide digits, divisor;
    bool ambiguous; /* "1,024": a decimal comma, or a thousands separator? */
    const char *rest;
};

static bool read_decimal(const char *text, struct decimal *number)
{
    *number = (struct decimal){.divisor = 1};
    unsigned count = 0;
    char mark = 0;
    bool whole_part = false;
    for (text += *text == '+';; text++) {
        if (isdigit((unsigned char)*text)) {
            if (++count > MAX_DIGITS)
                return false;
            number->digits = number->digits * 10 + (unsigned)(*text - '0');
            number->divisor *= mark ? 10 : 1;
        } else if (!mark && (*text == '.' || *text == ',')) {
            mark = *text;
            whole_part = number->digits > 0;
        } else {
            break;
        }
    }
    number->ambiguous = mark == ',' && whole_part && number->divisor == 1000;
    number->rest = text + strspn(text, " \t");
    return count > 0;
}

static uint64_t scale_of(const struct quantity *quantity, const char *name)
{
    if (!*name)
        return quantity->bare;
    for (const struct unit *unit = quantity->units; unit->name; unit++)
        if (strcasecmp(name, unit->name) == 0)
            return unit->scale;
    return 0;
}

bool units_parse(enum value_type type, const char *text, uint64_t *value, struct error *error)
{
    const struct quantity *quantity = &quantities[type];
    struct decimal number;
    if (!read_decimal(text, &number))
        return error_set(error, "'%.80s' is not %s", text, quantity->wanted);
    /* In a count, "1.000" is more likely a thousand than one. */
    if (number.ambiguous || (type == VALUE_COUNT && number.divisor == 1000))
        return error_set(error, "'%.80s' is ambiguous; write it with no thousands separator", text);

    if (type == VALUE_RATE && strstr(number.rest, "b/s") && !islower((unsigned char)*number.rest))
        return error_set(error, "'%.80s' looks like bits; give bytes a second, such as 600MB/s",
                         text);

    uint64_t scale = scale_of(quantity, number.rest);
    wide scaled = number.digits * scale, divisor = number.divisor * quantity->step;
    bool bare_zero = number.digits == 0 && !*number.rest;
    if ((!scale && !bare_zero) || scaled % divisor)
        return error_set(error, "'%.80s' is not %s", text, quantity->wanted);
    if (scaled / divisor > UINT64_MAX)
        return error_set(error, "'%.80s' is too large", text);
    *value = (uint64_t)(scaled / divisor);
    return true;
}

/* Writes value / scale, which has three decimals at most, with no trailing zeros. */
static const char *write_decimal(uint64_t value, uint64_t scale, const char *unit, char *text)
{
    unsigned thousandths = (unsigned)(value % scale * KILO / scale);
    int length = sprintf(text, "%" PRIu64 ".%03u", value / scale, thousandths);
    while (text[length - 1] == '0')
        length--;
    length -= text[length - 1] == '.';
    snprintf(text + length, UNITS_TEXT_SIZE - length, "%s", unit);
    return text;
}

const char *units_format(enum value_type type, uint64_t value, char text[UNITS_TEXT_SIZE])
{
    const struct quantity *quantity = &quantities[type];
    if (type == VALUE_SECTORS)
        return write_decimal(value, 1, "", text);
    for (const struct unit *unit = quantity->units; unit->printed; unit++) {
        bool decimals = type != VALUE_BYTES && unit->scale >= KILO;
        uint64_t finest = decimals ? unit->scale / KILO : unit->scale;
        if (unit->scale == 1 || (value >= unit->scale && value % finest == 0))
            return write_decimal(value, unit->scale, unit->name, text);
    }
    return write_decimal(value, quantity->bare, "", text);
}

char *trim_blanks(char *text)
{
    text += strspn(text, " \t");
    for (size_t length = strlen(text); length && strchr(" \t", text[length - 1]);)
        text[--length] = '\0';
    return text;
}
