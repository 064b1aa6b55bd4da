/* Runs GTKWave without a shell, and explains why it would not start. */
#include "wave/viewer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "base/escape.h"
#include "base/process.h"

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

/* A name that begins with a dash would be taken for an option. */
static char *as_operand(const char *path)
{
    return text_format("%s%s", *path == '-' ? "./" : "", path);
}

static const char *last_line(char *text)
{
    for (size_t length = strlen(text); length && text[length - 1] == '\n';)
        text[--length] = '\0';
    const char *newline = strrchr(text, '\n');
    return newline ? newline + 1 : text;
}

/* GTKWave then prints its usage, and exits with 0. */
static bool found_no_display(const struct process_output *output)
{
    const char *complaint = "Could not initialize GTK";
    return strstr(output->out, complaint) || strstr(output->err, complaint);
}

static bool explain_failure(struct process_output *output, struct error *error)
{
    if (WIFSIGNALED(output->status))
        return error_set(error, "GTKWave ended early: %s", strsignal(WTERMSIG(output->status)));
    if (!is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY"))
        return error_set(error, "GTKWave has no display; set DISPLAY (over ssh, use -X), or use "
                                "--no-open and view the files elsewhere");
    if (found_no_display(output))
        return error_set(error, "GTKWave cannot open the display; check DISPLAY, or use --no-open");
    return error_set(error, "GTKWave failed: %.200s; --no-open only writes the files",
                     last_line(*output->err ? output->err : output->out));
}

bool viewer_show(const char *wave_path, const char *view_path, struct error *error)
{
    char *wave = as_operand(wave_path), *view = as_operand(view_path);
    const char *const words[] = {"gtkwave", "--rcvar", "splash_disable on", wave, view, NULL};
    struct process_output output;
    struct error cause;
    bool ok =
        process_run(words, "", &output, &cause)
            ? (output.status == 0 && !found_no_display(&output)) || explain_failure(&output, error)
            : error_set(error, "%.900s (apt-get install gtkwave), or use --no-open", cause.text);
    process_output_free(&output);
    free(wave);
    free(view);
    return ok;
}
