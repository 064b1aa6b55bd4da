/* Quantities as people write them ("16 KiB", "4,2ms", "600MB/s"), read and written exactly. */
#ifndef PLATTER_BASE_UNITS_H
#define PLATTER_BASE_UNITS_H

#include <stdint.h>

#include "base/error.h"

#define NS_PER_US 1000u
#define NS_PER_MS 1000000u
#define NS_PER_S  1000000000u

#define UNITS_TEXT_SIZE 40

/* The kinds of value that a user can write, with the unit that each is stored in. */
enum value_type {
    VALUE_SWITCH,      /* on, off */
    VALUE_CHOICE,      /* one of `choices`; its index is stored */
    VALUE_COUNT,       /* 512 */
    VALUE_BYTES,       /* 16KiB, 8TB; a bare number is bytes */
    VALUE_SECTORS,     /* 128KiB; a bare number is sectors, and sectors are stored */
    VALUE_TIME,        /* 4.2ms; nanoseconds are stored */
    VALUE_RATE,        /* 600MB/s; bytes a second are stored */
    VALUE_FREQUENCY,   /* 100MHz; hertz are stored */
    VALUE_PERCENT,     /* 75%; whole percent are stored */
    VALUE_THOUSANDTHS, /* 1.5; 1500 is stored */
    VALUE_TEXT,        /* a `const char *`, which lives as long as the settings do */
};

/* Both take the types from VALUE_COUNT to VALUE_THOUSANDTHS. */
bool units_parse(enum value_type type, const char *text, uint64_t *value, struct error *error);
const char *units_format(enum value_type type, uint64_t value, char text[UNITS_TEXT_SIZE]);

/* Cuts off the spaces and tabs at the end, and returns the text after those at the start. */
char *trim_blanks(char *text);

#endif
