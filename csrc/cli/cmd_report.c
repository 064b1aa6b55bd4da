/* platter report: results as a page to read, and as figures for a paper. */
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/memory.h"
#include "cli/outputs.h"
#include "report/latency_charts.h"
#include "report/page.h"
#include "report/sweep_charts.h"
#include "sweep/plan.h"

static const struct cli_option options[] = {
    {"out", "FILE.html", "the page (report.html), or - for standard output", 'o'},
    {"svg", "FOLDER", "also write each chart there, as an SVG file", 0},
    {"title", "TEXT", "the page's heading", 0},
    {"label", "TEXT", "a name for the next result, in place of its file's; repeat for each", 0},
    {0},
};

static bool apply_labels(const struct cli *cli, struct runs *runs, struct error *error)
{
    size_t labelled = 0;
    for (int i = 0; i < cli->given_count; i++) {
        if (strcmp(cli->given[i].option->name, "label") != 0)
            continue;
        if (labelled == runs->count)
            return error_set(error, "there are more labels than results (%zu)", runs->count);
        free(runs->items[labelled].label);
        runs->items[labelled++].label = must_copy(cli->given[i].value);
    }
    return true;
}

static bool read_runs(const struct cli *cli, struct runs *runs, struct error *error)
{
    for (int i = 0; i < cli->operand_count; i++)
        if (!runs_add(runs, cli->operands[i], cli->operand_count == 1, error))
            return false;
    runs_distinguish(runs);
    return apply_labels(cli, runs, error);
}

/* A sweep's plan and points are read too, though only its CSV is named. */
static bool write_sparing_inputs(const struct cli *cli, const struct runs *runs, const char *option,
                                 const char *path, const char *text, struct error *error)
{
    bool ok = output_spares_inputs(cli, option, path, error);
    for (int i = 0; ok && i < cli->operand_count; i++) {
        char *plan = plan_file(cli->operands[i]);
        ok = output_spares(plan, option, path, error);
        free(plan);
    }
    for (size_t i = 0; ok && i < runs->count; i++)
        ok = output_spares(runs->items[i].path, option, path, error);
    return ok && files_write(path, text, error);
}

static bool write_figures(const struct cli *cli, const char *folder, const struct runs *runs,
                          const struct charts *charts, struct error *error)
{
    bool ok = files_make_folder(folder, error);
    for (size_t i = 0; ok && i < charts->count; i++) {
        const struct chart *chart = &charts->items[i];
        char *path = text_format("%s/%s.svg", folder, chart->name);
        if (chart->svg)
            ok = write_sparing_inputs(cli, runs, "svg", path, chart->svg, error);
        else
            cli_note("%s is not written. %s", path, chart->if_empty);
        free(path);
    }
    return ok;
}

static bool write_page(const struct cli *cli, const char *out, const struct runs *runs,
                       const struct charts *charts, struct error *error)
{
    const char *title = cli_flag(cli, "title") ? cli_text(cli, "title") : "Platter report";
    char *page = page_html(title, runs, charts);
    bool written = write_sparing_inputs(cli, runs, "out", out, page, error);
    free(page);
    if (written && runs->count > CHARTED_RUNS)
        cli_note("the charts of single runs show the first %d of %zu results", CHARTED_RUNS,
                 runs->count);
    if (written && (runs_count_warnings(runs) || runs->missing_points))
        cli_note("warning: the results come with warnings; see the top of the page");
    if (written && strcmp(out, "-") != 0)
        cli_note("wrote %s", out);
    return written;
}

static bool draw(const struct runs *runs, struct charts *charts, struct error *error)
{
    if (runs->of_latency)
        return latency_charts_draw(runs, charts, error);
    return sweep_charts_draw(runs, charts, error) && charts_draw(runs, charts, error);
}

static bool run(const struct cli *cli, struct error *error)
{
    const char *out = cli_flag(cli, "out") ? cli_text(cli, "out") : "report.html";
    const char *folder = cli_text(cli, "svg");
    struct runs runs = {0};
    struct charts charts = {0};
    bool ok = output_spares_inputs(cli, "out", out, error) && read_runs(cli, &runs, error) &&
              draw(&runs, &charts, error) &&
              (!folder || write_figures(cli, folder, &runs, &charts, error)) &&
              write_page(cli, out, &runs, &charts, error);
    charts_free(&charts);
    runs_free(&runs);
    return ok;
}

const struct cli_command cmd_report = {
    .name = "report",
    .summary = "Turn results into one HTML page, and into SVG figures",
    .description =
        "A RESULT is what `platter run --json` or `platter latency --json` printed (- for\n"
        "standard input), or the CSV of a sweep, which stands for all its points. The\n"
        "charts need gnuplot.",
    .operands = "RESULT...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .options = options,
    .run = run,
};
