/*
 * Guards the user's waveform file from the FST writer.
 *
 * That writer unlinks whatever has the name it is given, keeps a side file beside it and others in
 * /tmp, ignores failed writes, and maps files into memory, so that a full disk raises SIGBUS. It
 * therefore writes to a draft, which is checked before it takes the real name.
 */
#ifndef PLATTER_BASE_WAVE_FILE_H
#define PLATTER_BASE_WAVE_FILE_H

#include "base/error.h"

struct wave_file;

/*
 * Until the file is closed, SIGBUS ends the process with a message and exit status 2. Close files
 * in the reverse order of opening. NULL on an error.
 */
struct wave_file *wave_file_open(const char *path, struct error *error);

/* The name to give the writer. Other files may be put beside it, and go when the draft does. */
const char *wave_file_draft(const struct wave_file *wave);

/* Whether the draft is a whole FST file. Its writer must have closed it. */
bool wave_file_check(const struct wave_file *wave, struct error *error);

/* Reports that there was no room for the waveform, and returns false. */
bool wave_file_lacks_room(const struct wave_file *wave, struct error *error);

/* As output_close(), once the writer has closed the draft. A damaged draft is an error. */
bool wave_file_close(struct wave_file *wave, bool keep, struct error *error);

#endif
