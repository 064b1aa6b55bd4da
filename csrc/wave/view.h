/* Writes a GTKWave save file for a waveform. */
#ifndef PLATTER_WAVE_VIEW_H
#define PLATTER_WAVE_VIEW_H

#include <stdio.h>

#include "base/error.h"

struct view_options {
    const char *wave_path, *view_path; /* as the user will know the two files */
    const char *readable_path;         /* where the waveform is now */
    bool close_up;                     /* open on the cycles before the first byte */
    __attribute__((format(printf, 1, 2))) void (*note)(const char *format, ...);
};

/* The widths, times and markers all come from the waveform. A row that it lacks gets a note. */
bool view_write(const struct view_options *options, FILE *out, struct error *error);

/* Whether there is a file at the path that view_write did not make, as when GTKWave saved it. */
bool view_is_users_own(const char *path);

#endif
