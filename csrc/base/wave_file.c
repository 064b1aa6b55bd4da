/* Opens a waveform's draft, and keeps it only if it is a whole FST file. */
#include "base/wave_file.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/drafts.h"
#include "base/fst_check.h"
#include "base/memory.h"
#include "base/output.h"

#define EXIT_BAD_INPUT 2

struct wave_file {
    struct output *output;
    struct error no_room;
    volatile sig_atomic_t too_large;
    struct sigaction bus_error_before, too_large_before;
    struct wave_file *outer; /* the one that was open before this */
};

/* Global for the signal handlers' sake. */
static struct wave_file *latest;

static void note_too_large(int signal)
{
    (void)signal;
    latest->too_large = true;
}

static void end_for_lack_of_room(int signal)
{
    (void)signal;
    drafts_remove_all();
    const char *const parts[] = {isatty(STDERR_FILENO) ? "\n" : "",
                                 "platter: ", latest->no_room.text, "\n"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
            break;
    _exit(EXIT_BAD_INPUT);
}

struct wave_file *wave_file_open(const char *path, struct error *error)
{
    struct output *output = output_open_by_name(path, error);
    if (!output)
        return NULL;
    struct wave_file *wave = must_allocate(1, sizeof *wave);
    wave->output = output;
    wave->outer = latest;
    error_set(&wave->no_room,
              "%s: cannot write it: no room for the waveform there, or for scratch files in /tmp; "
              "free some space, or record fewer requests",
              path);
    latest = wave;
    sigaction(SIGBUS, &(struct sigaction){.sa_handler = end_for_lack_of_room},
              &wave->bus_error_before);
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = note_too_large}, &wave->too_large_before);
    return wave;
}

const char *wave_file_draft(const struct wave_file *wave)
{
    return output_draft_path(wave->output);
}

bool wave_file_lacks_room(const struct wave_file *wave, struct error *error)
{
    *error = wave->no_room;
    return false;
}

bool wave_file_check(const struct wave_file *wave, struct error *error)
{
    return (!wave->too_large && fst_is_whole(wave_file_draft(wave))) ||
           wave_file_lacks_room(wave, error);
}

bool wave_file_close(struct wave_file *wave, bool keep, struct error *error)
{
    if (!wave)
        return keep;
    sigaction(SIGBUS, &wave->bus_error_before, NULL);
    sigaction(SIGXFSZ, &wave->too_large_before, NULL);
    latest = wave->outer;
    bool kept = output_close(wave->output, keep && wave_file_check(wave, error), error);
    free(wave);
    return kept;
}
