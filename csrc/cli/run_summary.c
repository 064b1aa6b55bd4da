/* Lays out the screen that `platter run` shows on a terminal. */
#include "cli/run_summary.h"

#include <errno.h>
#include <fnmatch.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/flatten.h"
#include "base/time_parts.h"
#include "base/warnings.h"

#define SCREEN_COLUMNS   80
#define HEADING_COLUMNS  15
#define TRACE_CHARACTERS 40
#define BAR_COLUMNS      30
#define SMALLEST_SHARE   0.005 /* a part of the time below this gets no line */
#define NEXT_STEPS       3
#define NOTE_BYTES       2048

struct screen {
    const struct cli *cli;
    const cJSON *figures; /* the result, flattened */
    FILE *out;
};

static double figure(const struct screen *screen, const char *name)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(screen->figures, name));
}

static const char *word(const struct screen *screen, const char *name)
{
    return cJSON_GetStringValue(cJSON_GetObjectItem(screen->figures, name));
}

struct duration {
    char text[32];
};

/* To three significant digits, in the unit that suits it. */
static struct duration duration(double ms)
{
    static const struct {
        double ms;
        const char *name;
    } units[] = {{1e3, "s"}, {1, "ms"}, {1e-3, "us"}, {1e-6, "ns"}};
    size_t unit = 0;
    while (unit + 1 < sizeof units / sizeof *units && ms < units[unit].ms)
        unit++;
    double count = ms / units[unit].ms;
    int decimals = count >= 100 || count == 0 ? 0 : count >= 10 ? 1 : 2;
    struct duration duration;
    snprintf(duration.text, sizeof duration.text, "%.*f %s", decimals, count, units[unit].name);
    return duration;
}

/* Figures */

static void print_heading(const struct screen *screen, const char *heading)
{
    fprintf(screen->out, "%-*s", HEADING_COLUMNS, heading);
}

static void print_title(const struct screen *screen)
{
    char *trace = text_shortened(word(screen, "trace"), TRACE_CHARACTERS);
    print_heading(screen, "Trace");
    fprintf(screen->out, "%s, %s replay on %s\n", trace, word(screen, "replay"),
            word(screen, "engine"));
    free(trace);
    print_heading(screen, "Requests");
    fprintf(screen->out, "%.0f reads and %.0f writes in %s", figure(screen, "reads"),
            figure(screen, "writes"), duration(1e3 * figure(screen, "duration_s")).text);
    if (figure(screen, "errors") > 0)
        fprintf(screen->out, "; %.0f FAILED", figure(screen, "errors"));
    fputc('\n', screen->out);
}

static void print_response(const struct screen *screen)
{
    print_heading(screen, "Response time");
    fprintf(screen->out, "mean %s, median %s, p99 %s, worst %s\n",
            duration(figure(screen, "response_ms.mean")).text,
            duration(figure(screen, "response_ms.p50")).text,
            duration(figure(screen, "response_ms.p99")).text,
            duration(figure(screen, "response_ms.max")).text);
}

static void print_hits(const struct screen *screen)
{
    double percent = 100 / figure(screen, "reads");
    print_heading(screen, "Reads");
    fprintf(screen->out, "%.1f%% hit, %.1f%% hit in part, %.1f%% missed\n",
            percent * figure(screen, "read_hits"), percent * figure(screen, "read_partial"),
            percent * figure(screen, "read_misses"));
    print_heading(screen, "Hit latency");
    if (figure(screen, "automated_hits") > 0)
        fprintf(screen->out, "mean %.2f cycles, best %.0f, worst %.0f, over %.0f hardware hits\n",
                figure(screen, "hit_cycles.mean"), figure(screen, "hit_cycles.min"),
                figure(screen, "hit_cycles.max"), figure(screen, "automated_hits"));
    else
        fputs("hardware served no hit on its own\n", screen->out);
}

static void print_time_spent(const struct screen *screen)
{
    double mean_ms = figure(screen, "response_ms.mean");
    fputs("\nWhere the mean request's time went\n", screen->out);
    for (size_t i = 0; i < sizeof time_parts / sizeof *time_parts; i++) {
        double ms = figure(screen, time_parts[i].figure) / figure(screen, "requests");
        double share = ms / mean_ms;
        if (!(share >= SMALLEST_SHARE))
            continue;
        int length = (int)lround(MIN(share, 1) * BAR_COLUMNS);
        fprintf(screen->out, "  %-13s%9s %4.0f%%%s", time_parts[i].label, duration(ms).text,
                100 * share, length ? "  " : "");
        while (length--)
            fputc('#', screen->out);
        fputc('\n', screen->out);
    }
}

static void print_warning(const struct screen *screen, const char *text)
{
    const int columns = SCREEN_COLUMNS - HEADING_COLUMNS;
    for (const char *heading = "Warning"; *text; heading = "") {
        int length = (int)strlen(text);
        const char *space = length > columns ? memrchr(text, ' ', columns + 1) : NULL;
        if (space)
            length = (int)(space - text);
        print_heading(screen, heading);
        fprintf(screen->out, "%.*s\n", length, text);
        text += length + (space != NULL);
    }
}

/* What to try next */

static bool is_one_of(const char *name, const char *const *names)
{
    while (*names && strcmp(name, *names) != 0)
        names++;
    return *names != NULL;
}

/* The user's own command, to be freed, without its outputs and without the option `replaced`. */
static char *same_run(const struct cli *cli, const char *verb, const char *replaced)
{
    const char *const dropped[] = {"summary", "requests", "wave", "wave-requests", replaced, NULL};
    char *command;
    size_t length;
    FILE *out = open_memstream(&command, &length);
    text_write_shell(program_invocation_name, out);
    fprintf(out, " %s %s", verb, cli->operands[0][0] == '-' && cli->operands[0][1] ? "./" : "");
    text_write_shell(cli->operands[0], out);
    for (const struct cli_given *given = cli->given; given < cli->given + cli->given_count;
         given++) {
        if (is_one_of(given->option->name, dropped))
            continue;
        if (given->option->letter)
            fprintf(out, " -%c", given->option->letter);
        else
            fprintf(out, " --%s", given->option->name);
        if (given->option->value) {
            fputc(' ', out);
            text_write_shell(given->value, out);
        }
    }
    fclose(out);
    return command;
}

struct step {
    char *command;
    const char *purpose;
};

static struct step rerun(const struct cli *cli, const char *replaced, const char *added,
                         const char *purpose)
{
    char *same = same_run(cli, "run", replaced), *command = text_format("%s %s", same, added);
    free(same);
    return (struct step){command, purpose};
}

/* Takes over `before`, which may be NULL. */
static struct step ending_in(char *before, const char *shell_word, const char *after,
                             const char *purpose)
{
    struct step step = {.purpose = purpose};
    size_t length;
    FILE *out = open_memstream(&step.command, &length);
    if (before)
        fprintf(out, "%s ", before);
    text_write_shell(shell_word, out);
    fputs(after, out);
    fclose(out);
    free(before);
    return step;
}

/* Backlog makes every figure doubtful, so curing it comes before looking at a waveform. */
static struct step last_step(const struct screen *screen)
{
    const char *wave = cli_text(screen->cli, "wave");
    if (warning_is_due_for_lag(figure(screen, "max_lag_ms")))
        return rerun(screen->cli, "replay", "--replay paced", "no backlog");
    if (wave && access(wave, R_OK) == 0 && fnmatch("[!-]*.fst", wave, 0) == 0) {
        struct step program = ending_in(NULL, program_invocation_name, " wave", NULL);
        return ending_in(program.command, wave, "", "waveform");
    }
    if (screen->cli->engine.kind == ENGINE_RTL)
        return (struct step){same_run(screen->cli, "wave", NULL), "slowest request"};
    return rerun(screen->cli, "preset", "--preset conventional", "a plain cache");
}

static void print_next_steps(const struct screen *screen)
{
    struct step steps[NEXT_STEPS] = {
        rerun(screen->cli, NULL, "--all", "all figures"),
        ending_in(rerun(screen->cli, NULL, "--json |", NULL).command, program_invocation_name,
                  " report -", "charts"),
        last_step(screen),
    };
    fputs("\nNext\n", screen->out);
    for (size_t i = 0; i < NEXT_STEPS; i++) {
        int room = SCREEN_COLUMNS - (int)strlen("    # ") - (int)strlen(steps[i].command);
        bool explained = room >= (int)strlen(steps[i].purpose);
        fprintf(screen->out, "  %s%s%s\n", steps[i].command, explained ? "  # " : "",
                explained ? steps[i].purpose : "");
        free(steps[i].command);
    }
}

void run_summary_print(const struct cli *cli, cJSON *result, FILE *out)
{
    cJSON *figures = flatten_result(result);
    struct screen screen = {cli, figures, out};
    print_title(&screen);
    if (figure(&screen, "requests") > 0)
        print_response(&screen);
    if (figure(&screen, "reads") > 0)
        print_hits(&screen);
    if (figure(&screen, "response_ms.mean") > 0)
        print_time_spent(&screen);
    const cJSON *warning = warnings_of(result)->child;
    fputs(warning ? "\n" : "", out);
    for (; warning; warning = warning->next)
        print_warning(&screen, warning->valuestring);
    print_next_steps(&screen);
    cJSON_Delete(figures);
}

/* Notes */

static cJSON *coming_result; /* global, since a note comes with no context */

__attribute__((format(printf, 1, 2))) static void note_unless_shown(const char *format, ...)
{
    char text[NOTE_BYTES];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    bool prefixed = strncmp(text, WARNING_PREFIX, strlen(WARNING_PREFIX)) == 0;
    const char *bare = text + (prefixed ? strlen(WARNING_PREFIX) : 0);
    for (const cJSON *shown = warnings_of(coming_result)->child; shown; shown = shown->next)
        if (strcmp(shown->valuestring, bare) == 0)
            return;
    cli_note("%s", text);
}

note_function *run_summary_notes(cJSON *result)
{
    coming_result = result;
    return note_unless_shown;
}
