/* Quantities as people write them ("16 KiB", "4,2ms", "600MB/s"), read and written exactly. */
#ifndef PLATTER_SIM_UNITS_H
#define PLATTER_SIM_UNITS_H

#include "sim/error.h"
#include "sim/setting.h"

#define NS_PER_US 1000u
#define NS_PER_MS 1000000u
#define NS_PER_S  1000000000u

#define UNITS_TEXT_SIZE 40

/* Both take the types from SETTING_COUNT to SETTING_THOUSANDTHS. */
bool units_parse(enum setting_type type, const char *text, uint64_t *value, struct error *error);
const char *units_format(enum setting_type type, uint64_t value, char text[UNITS_TEXT_SIZE]);

/* Cuts off the spaces and tabs at the end, and returns the text after those at the start. */
char *trim_blanks(char *text);

#endif
