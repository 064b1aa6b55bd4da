/* Opens a waveform's draft, and keeps it only if it is a whole FST file. */
#include "sim/wave_file.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/drafts.h"
#include "sim/fst_check.h"

#define EXIT_BAD_INPUT 2

/* Global for the signal handlers' sake. */
static struct {
    struct error no_room;
    volatile sig_atomic_t too_large;
    struct sigaction bus_error_before, too_large_before;
} guard;

static void note_too_large(int signal)
{
    (void)signal;
    guard.too_large = true;
}

static void end_for_lack_of_room(int signal)
{
    (void)signal;
    drafts_remove_all();
    const char *const parts[] = {isatty(STDERR_FILENO) ? "\n" : "", "platter: ", guard.no_room.text,
                                 "\n"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
            break;
    _exit(EXIT_BAD_INPUT);
}

struct output *wave_file_open(const char *path, struct error *error)
{
    struct output *wave = output_open_by_name(path, error);
    if (!wave)
        return NULL;
    error_set(&guard.no_room,
              "%s: cannot write it: no room for the waveform there, or for scratch files in /tmp; "
              "free some space, or record fewer requests",
              path);
    sigaction(SIGBUS, &(struct sigaction){.sa_handler = end_for_lack_of_room},
              &guard.bus_error_before);
    guard.too_large = false;
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = note_too_large}, &guard.too_large_before);
    return wave;
}

bool wave_file_close(struct output *wave, bool keep, struct error *error)
{
    sigaction(SIGBUS, &guard.bus_error_before, NULL);
    sigaction(SIGXFSZ, &guard.too_large_before, NULL);
    if (keep && (guard.too_large || !fst_is_whole(output_draft_path(wave)))) {
        *error = guard.no_room;
        keep = false;
    }
    return output_close(wave, keep, error);
}
