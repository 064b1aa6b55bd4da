/* Reads options' values, and prints results, notes and the progress bar. */
#include "cli/cli.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define BAR_WIDTH  30
#define REDRAW_NS  (UINT64_C(200) * NS_PER_MS)
#define CLEAR_LINE "\r\033[K"

const char *cli_text(const struct cli *cli, const char *name)
{
    for (int i = cli->given_count; i-- > 0;)
        if (strcmp(cli->given[i].option->name, name) == 0)
            return cli->given[i].value;
    return NULL;
}

/* An option's value is read as a setting's is, with the same messages. */
static bool read_option(const struct cli *cli, const struct setting *setting, uint64_t *value,
                        struct error *error)
{
    const char *text = cli_text(cli, setting->key);
    struct error cause;
    if (text && !setting_parse(setting, text, value, &cause))
        return error_set(error, "--%s: %s", setting->key, cause.text);
    return true;
}

bool cli_number(const struct cli *cli, const char *name, enum value_type type, uint64_t min,
                uint64_t max, uint64_t *value, struct error *error)
{
    struct setting setting = {name, type, .width = sizeof *value, .min = min, .max = max};
    return read_option(cli, &setting, value, error);
}

bool cli_choice(const struct cli *cli, const char *name, const char *const *choices,
                unsigned *index, struct error *error)
{
    struct setting setting = {name, VALUE_CHOICE, .choices = choices};
    uint64_t value = *index;
    bool ok = read_option(cli, &setting, &value, error);
    *index = (unsigned)value;
    return ok;
}

void cli_print(const struct cli *cli, cJSON *result)
{
    cli_progress_clear();
    if (cli_flag(cli, "json"))
        result_print_json(result, stdout);
    else
        result_print_table(result, stdout);
    cJSON_Delete(result);
}

void cli_note(const char *format, ...)
{
    cli_progress_clear();
    va_list args;
    va_start(args, format);
    fputs("platter: ", stderr);
    vfprintf(stderr, format, args);
    fputc('\n', stderr);
    va_end(args);
}

static struct {
    uint64_t due_ns; /* 0 until the first call: a short job never shows a bar */
    bool drawn;
} progress;

void cli_progress(double fraction, uint64_t count, const char *things)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    uint64_t now_ns = (uint64_t)time.tv_sec * NS_PER_S + time.tv_nsec;
    if (now_ns < progress.due_ns)
        return;
    bool first = progress.due_ns == 0;
    progress.due_ns = now_ns + REDRAW_NS;
    if (first || !isatty(STDERR_FILENO))
        return;

    fputs(CLEAR_LINE, stderr);
    if (fraction >= 0) {
        char bar[BAR_WIDTH + 1] = "";
        for (int i = 0; i < BAR_WIDTH; i++)
            bar[i] = i < fraction * BAR_WIDTH ? '#' : '.';
        fprintf(stderr, "[%s] %3.0f%%  ", bar, 100 * fraction);
    }
    fprintf(stderr, "%" PRIu64 " %s", count, things);
    progress.drawn = true;
}

void cli_progress_clear(void)
{
    if (progress.drawn)
        fputs(CLEAR_LINE, stderr);
    progress.drawn = false;
}
