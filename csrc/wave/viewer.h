/* Opens a waveform in GTKWave. */
#ifndef PLATTER_WAVE_VIEWER_H
#define PLATTER_WAVE_VIEWER_H

#include "base/error.h"

/* Returns when the user closes the window. GTKWave's own messages are shown only if it fails. */
bool viewer_show(const char *wave_path, const char *view_path, struct error *error);

#endif
