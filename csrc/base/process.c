/* Runs a program with its three standard streams in temporary files. */
#include "base/process.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files.h"

#define STREAMS 3

/* Returns 0 or an errno. Files rather than pipes: nothing can fill up and stall either side. */
static int run_on(FILE *streams[STREAMS], const char *const *argv, const char *input, int *status)
{
    if (fputs(input, streams[STDIN_FILENO]) < 0 || fseek(streams[STDIN_FILENO], 0, SEEK_SET) != 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAMS; i++)
        posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    pid_t child;
    int cause = posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!cause && waitpid(child, status, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    return cause;
}

bool process_run(const char *const *argv, const char *input, struct process_output *output,
                 struct error *error)
{
    *output = (struct process_output){0};
    FILE *streams[STREAMS] = {tmpfile(), tmpfile(), tmpfile()};
    bool opened = streams[0] && streams[1] && streams[2];
    int cause = opened ? run_on(streams, argv, input, &output->status) : errno;
    if (opened && !cause) {
        output->out = files_read_back(streams[STDOUT_FILENO]);
        output->err = files_read_back(streams[STDERR_FILENO]);
    }
    for (int i = 0; i < STREAMS; i++)
        if (streams[i])
            fclose(streams[i]);
    return output->out ||
           error_set(error, "cannot run %s: %s%s", argv[0], strerror(cause),
                     opened && cause == ENOENT ? "; install it, or put it on PATH" : "");
}

void process_output_free(struct process_output *output)
{
    free(output->out);
    free(output->err);
}
