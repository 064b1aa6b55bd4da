/* Every table of settings and every preset, and the checks that span several tables. */
#ifndef PLATTER_SIM_CATALOGUE_H
#define PLATTER_SIM_CATALOGUE_H

#include "settings/settings.h"

extern const struct catalogue catalogue;

/* Once the user has spoken: lays the drive's values beneath theirs, and checks the whole. */
bool settings_finish(struct settings *settings, struct error *error);

#endif
