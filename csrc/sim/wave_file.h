/*
 * Guards the user's waveform file from Verilator's FST writer.
 *
 * That writer unlinks whatever has the name it is given, keeps a side file beside it and others in
 * /tmp, ignores failed writes, and maps files into memory, so that a full disk raises SIGBUS. It
 * therefore writes to a draft, which is checked before it takes the real name.
 */
#ifndef PLATTER_SIM_WAVE_FILE_H
#define PLATTER_SIM_WAVE_FILE_H

#include "base/output.h"

/*
 * Give the engine output_draft_path(). Until the file is closed, SIGBUS ends the process with a
 * message and exit status 2, so only one may be open. NULL on an error.
 */
struct output *wave_file_open(const char *path, struct error *error);

/* As output_close(), once the engine is closed. A damaged draft is an error. */
bool wave_file_close(struct output *wave, bool keep, struct error *error);

#endif
