/* Every table of settings and every preset. */
#ifndef PLATTER_SIM_CATALOGUE_H
#define PLATTER_SIM_CATALOGUE_H

#include "sim/setting.h"

extern const struct setting_table *const catalogue_tables[]; /* ends with NULL */
extern const struct preset *const catalogue_presets;

#endif
