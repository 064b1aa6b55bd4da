/* Tells a whole FST waveform from one that lost bytes while it was written. */
#ifndef PLATTER_BASE_FST_CHECK_H
#define PLATTER_BASE_FST_CHECK_H

#include <stdbool.h>

bool fst_is_whole(const char *path);

#endif
