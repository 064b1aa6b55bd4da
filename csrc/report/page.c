/* Writes the HTML: warnings, the summary, the charts and the tables. */
#include "report/page.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/version.h"

#define ABSENT            "&ndash;"
#define WARNING_MARK      "<b title=\"See the warnings\">&#9888;</b>"
#define UNFOLDED_WARNINGS 8

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body { margin: 0 auto; padding: 32px 20px; max-width: 1240px; background: #f4f5f7;\n"
    "       color: #1d232b; font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif }\n"
    "h1 { margin: 0; font-size: 28px; overflow-wrap: anywhere }\n"
    "h2, summary { margin: 0; font-size: 17px; font-weight: 600 }\n"
    "summary { cursor: pointer }\n"
    "p { margin: 2px 0 10px; color: #5b6572; overflow-wrap: anywhere }\n"
    "main { display: grid; gap: 16px; margin-top: 20px;\n"
    "       grid-template-columns: repeat(auto-fit, minmax(min(460px, 100%), 1fr)) }\n"
    "main > * { padding: 16px 20px; min-width: 0; background: white; border-radius: 10px;\n"
    "           border: 1px solid #e1e4e9; break-inside: avoid }\n"
    ".wide { grid-column: 1 / -1; overflow-x: auto }\n"
    ".empty { padding: 48px 0; text-align: center }\n"
    "#warnings { background: #fff7e6; border-color: #e69f00 }\n"
    "#warnings p { margin: 6px 0; color: inherit }\n"
    "#warnings summary { font-size: 15px }\n"
    "th b { margin-left: 6px; color: #b45309 }\n"
    "svg { display: block; width: 100%; max-width: 680px; height: auto }\n"
    "table { width: 100%; margin-top: 6px; border-collapse: collapse;\n"
    "        font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 6px 0 6px 18px; text-align: right; border-top: 1px solid #edeff2 }\n"
    "th { font-weight: 500 }\n"
    "tr > :first-child { padding-left: 0; text-align: left }\n"
    "thead th { border: 0; color: #5b6572; font-size: 13px; vertical-align: bottom }\n"
    "tbody tr:hover { background: #f7f8fa }\n"
    "i { display: inline-block; width: 10px; height: 10px; margin-right: 7px;\n"
    "    border-radius: 50%; print-color-adjust: exact }\n"
    "</style>\n";

static void write_element(const char *tag, const char *text, FILE *out)
{
    fprintf(out, "<%s>", tag);
    text_write_html(text, out);
    fprintf(out, "</%s>\n", tag);
}

static void write_run_heading(const struct runs *runs, size_t number, FILE *out)
{
    fputs("<th>", out);
    if (number < CHARTED_RUNS)
        fprintf(out, "<i style=\"background: %s\"></i>", plot_colour(number));
    text_write_html(runs->items[number].label, out);
    fputs(runs->items[number].warnings->child ? WARNING_MARK "</th>" : "</th>", out);
}

static void write_warning(const char *label, const char *text, FILE *out)
{
    fputs("<p><b>", out);
    text_write_html(label, out);
    fputs(":</b> ", out);
    text_write_html(text ? text : "", out);
    fputs("</p>\n", out);
}

static void write_warnings(const struct runs *runs, FILE *out)
{
    size_t total = runs_count_warnings(runs), written = 0;
    if (!total && !runs->missing_points)
        return;
    fputs("<section class=\"wide\" id=\"warnings\"><h2>Warnings</h2>\n", out);
    if (runs->missing_points)
        fprintf(out, "<p>Points left out, because they failed or have not run: %zu</p>\n",
                runs->missing_points);
    for (const struct run *run = runs->items; run < runs->items + runs->count; run++) {
        for (const cJSON *warning = run->warnings->child; warning; warning = warning->next) {
            if (written++ == UNFOLDED_WARNINGS)
                fprintf(out, "<details><summary>%zu more</summary>\n", total - UNFOLDED_WARNINGS);
            write_warning(run->label, cJSON_GetStringValue(warning), out);
        }
    }
    fputs(total > UNFOLDED_WARNINGS ? "</details></section>\n" : "</section>\n", out);
}

static void write_number(double number, int decimals, const char *unit, FILE *out)
{
    if (isfinite(number))
        fprintf(out, "<td>%.*f%s</td>", decimals, number, unit);
    else
        fputs("<td>" ABSENT "</td>", out);
}

static void write_summary(const struct runs *runs, FILE *out)
{
    fputs("<section class=\"wide\"><h2>Summary</h2>\n<table><thead><tr><th>Run</th>"
          "<th>Requests</th><th>Read hits</th><th>Mean (ms)</th><th>Median (ms)</th>"
          "<th>p99 (ms)</th><th>Worst (ms)</th><th>Cycles a hit</th>",
          out);
    fputs(runs->count > 1 ? "<th>Mean against the first</th>" : "", out);
    fputs("</tr></thead><tbody>\n", out);
    for (size_t i = 0; i < runs->count; i++) {
        const struct run *run = &runs->items[i];
        double mean_ms = run_figure(run, "response_ms.mean");
        fputs("<tr>", out);
        write_run_heading(runs, i, out);
        write_number(run_figure(run, "requests"), 0, "", out);
        write_number(100 * run_figure(run, "read_hits") / run_figure(run, "reads"), 1, "%", out);
        write_number(mean_ms, 3, "", out);
        write_number(run_figure(run, "response_ms.p50"), 3, "", out);
        write_number(run_figure(run, "response_ms.p99"), 3, "", out);
        write_number(run_figure(run, "response_ms.max"), 3, "", out);
        write_number(run_figure(run, "hit_cycles.mean"), 1, "", out);
        if (runs->count > 1)
            write_number(mean_ms / run_figure(runs->items, "response_ms.mean"), 2, "&times;", out);
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table></section>\n", out);
}

static void write_latency_summary(const struct runs *runs, FILE *out)
{
    fputs("<section class=\"wide\"><h2>Summary</h2>\n<table><thead><tr><th>Run</th>"
          "<th>Mean cycles to the descriptor</th><th>At worst</th><th>Fewest to the first byte</th>"
          "<th>To completion</th><th>Hits a second, at most</th></tr></thead><tbody>\n",
          out);
    for (size_t i = 0; i < runs->count; i++) {
        const struct run *run = &runs->items[i];
        fputs("<tr>", out);
        write_run_heading(runs, i, out);
        write_number(run_figure(run, "hit_cycles.mean"), 2, "", out);
        write_number(run_figure(run, "worst_case.hit_cycles"), 0, "", out);
        write_number(run_figure(run, "quickest.first_byte"), 0, "", out);
        write_number(run_figure(run, "quickest.completion"), 0, "", out);
        write_number(run_figure(run, "saturation.hits_per_s"), 0, "", out);
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table></section>\n", out);
}

static void write_chart(const struct chart *chart, FILE *out)
{
    fprintf(out, "<section id=\"%s\">", chart->name);
    write_element("h2", chart->title, out);
    write_element("p", chart->caption, out);
    if (chart->svg)
        fputs(chart->svg, out);
    else
        fprintf(out, "<p class=\"empty\">%s</p>", chart->if_empty);
    fputs("</section>\n", out);
}

enum rows { SETTINGS_THAT_DIFFER, SETTINGS_IN_COMMON, FIGURES };

static const char *const run_options[] = {"trace", "engine", "replay", "queue_depth"};

static const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/* The options of a run count among its settings. */
static const cJSON *setting_of(const struct run *run, const char *key)
{
    const cJSON *setting = member(member(run->result, "config"), key);
    return setting || strchr(key, '.') ? setting : member(run->figures, key);
}

static bool differs(const struct runs *runs, const char *key)
{
    for (size_t i = 1; i < runs->count; i++)
        if (!cJSON_Compare(setting_of(&runs->items[0], key), setting_of(&runs->items[i], key),
                           true))
            return true;
    return false;
}

static void add_key(cJSON *keys, const char *key)
{
    if (key && !member(keys, key))
        cJSON_AddNullToObject(keys, key);
}

/* Results of different releases have different keys, so every run's are gathered. */
static cJSON *keys_of(const struct runs *runs, enum rows rows)
{
    cJSON *keys = cJSON_CreateObject();
    for (size_t i = 0; rows != FIGURES && i < sizeof run_options / sizeof *run_options; i++)
        add_key(keys, run_options[i]);
    for (const struct run *run = runs->items; run < runs->items + runs->count; run++) {
        const cJSON *group = rows == FIGURES ? run->figures : member(run->result, "config");
        for (const cJSON *item = group ? group->child : NULL; item; item = item->next)
            add_key(keys, item->string);
    }
    /* differs() visits every run, so it is asked only once for each key. */
    for (cJSON *key = keys->child, *next; rows != FIGURES && key; key = next) {
        next = key->next;
        if (differs(runs, key->string) != (rows == SETTINGS_THAT_DIFFER))
            cJSON_Delete(cJSON_DetachItemViaPointer(keys, key));
    }
    return keys;
}

static void write_value(const cJSON *value, FILE *out)
{
    double number = cJSON_GetNumberValue(value);
    if (cJSON_IsString(value))
        write_element("td", value->valuestring, out);
    else if (cJSON_IsBool(value))
        write_element("td", cJSON_IsTrue(value) ? "yes" : "no", out);
    else
        write_number(number, number == floor(number) ? 0 : 4, "", out);
}

/* A row for each key, and a column for each run unless they all agree. */
static void write_table(const struct runs *runs, enum rows rows, FILE *out)
{
    cJSON *keys = keys_of(runs, rows);
    size_t columns = rows == SETTINGS_IN_COMMON ? 1 : runs->count;
    fputs(keys->child ? "<table>" : "<p>None.</p>", out);
    if (keys->child && columns > 1) {
        fputs("<thead><tr><th></th>", out);
        for (size_t i = 0; i < columns; i++)
            write_run_heading(runs, i, out);
        fputs("</tr></thead>\n", out);
    }
    for (const cJSON *key = keys->child; key; key = key->next) {
        fputs("<tr>", out);
        write_element("th", key->string, out);
        for (const struct run *run = runs->items; run < runs->items + columns; run++)
            write_value(rows == FIGURES ? member(run->figures, key->string)
                                        : setting_of(run, key->string),
                        out);
        fputs(key->next ? "</tr>\n" : "</tr></table>\n", out);
    }
    cJSON_Delete(keys);
}

static void write_folded(const char *title, const struct runs *runs, enum rows rows, FILE *out)
{
    fprintf(out, "<details class=\"wide\"><summary>%s</summary>\n", title);
    write_table(runs, rows, out);
    fputs("</details>\n", out);
}

static void write_header(const char *title, const struct runs *runs, FILE *out)
{
    const char *trace = cJSON_GetStringValue(setting_of(runs->items, "trace"));
    write_element("title", title, out);
    write_element("h1", title, out);
    fprintf(out, "<p>%zu run%s", runs->count, runs->count > 1 ? "s" : "");
    if (trace && !differs(runs, "trace")) {
        fputs(" of ", out);
        text_write_html(trace, out);
    }
    if (runs->count > CHARTED_RUNS)
        fprintf(out, "; the charts of single runs show the first %d", CHARTED_RUNS);
    fputs(". Drawn by Platter " PLATTER_VERSION ".</p>\n", out);
}

char *page_html(const char *title, const struct runs *runs, const struct charts *charts)
{
    char *page;
    size_t length;
    FILE *out = open_memstream(&page, &length);
    fputs(head, out);
    write_header(title, runs, out);
    fputs("<main>\n", out);
    write_warnings(runs, out);
    (runs->of_latency ? write_latency_summary : write_summary)(runs, out);
    for (size_t i = 0; i < charts->count; i++)
        write_chart(&charts->items[i], out);
    if (runs->count > 1) {
        fputs("<section class=\"wide\" id=\"differences\"><h2>Settings that differ</h2>\n", out);
        write_table(runs, SETTINGS_THAT_DIFFER, out);
        fputs("</section>\n", out);
    }
    write_folded(runs->count > 1 ? "Settings in common" : "Settings", runs, SETTINGS_IN_COMMON,
                 out);
    write_folded("All figures", runs, FIGURES, out);
    fputs("</main>\n</html>\n", out);
    fclose(out);
    return page;
}
