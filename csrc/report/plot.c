/* Collects a chart's data, runs gnuplot on it, and tidies the SVG that comes back. */
#include "report/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/process.h"
#include "report/gnuplot.h"

#define NAME_CHARACTERS 44

struct plot_series *plot_add_series(struct plot *plot, const char *name)
{
    size_t number = plot->series_count++;
    plot->series = must_resize(plot->series, plot->series_count, sizeof *plot->series);
    plot->series[number] =
        (struct plot_series){.name = text_shortened(name, NAME_CHARACTERS), .colour = number};
    return &plot->series[number];
}

void plot_add_point(struct plot *plot, double x, double y)
{
    if (!isfinite(x) || !isfinite(y) || (plot->x.log && x <= 0) || (plot->y.log && y <= 0))
        return;
    struct plot_series *series = &plot->series[plot->series_count - 1];
    series->points = must_resize(series->points, series->count + 1, sizeof *series->points);
    series->points[series->count++] = (struct plot_point){x, y};
}

void plot_add_row(struct plot *plot, const char *name)
{
    plot->rows = must_resize(plot->rows, plot->row_count + 1, sizeof *plot->rows);
    plot->rows[plot->row_count++] = text_shortened(name, NAME_CHARACTERS);
}

void plot_add_tic(struct plot *plot, double x, const char *label)
{
    plot->tics = must_resize(plot->tics, plot->tic_count + 1, sizeof *plot->tics);
    plot->tics[plot->tic_count++] = (struct plot_tic){x, text_shortened(label, NAME_CHARACTERS)};
}

bool plot_is_empty(const struct plot *plot)
{
    for (size_t i = 0; i < plot->series_count; i++)
        if (plot->series[i].count)
            return false;
    return true;
}

/* Okabe and Ito's colours, which the colour-blind can tell apart, with grey for their yellow. */
const char *plot_colour(unsigned number)
{
    static const char *const palette[PLOT_COLOURS] = {"#0072b2", "#e69f00", "#009e73", "#d55e00",
                                                      "#cc79a7", "#56b4e9", "#8c8c8c", "#222222"};
    return palette[number % PLOT_COLOURS];
}

/* Takes out every stretch of the text from `opening` to `closing`. */
static void cut(char *text, const char *opening, const char *closing)
{
    for (char *end; (text = strstr(text, opening)) && (end = strstr(text, closing));) {
        end += strlen(closing);
        memmove(text, end, strlen(end) + 1);
    }
}

/* XML forbids "]]>" in text, and gnuplot escapes only "<" and "&". */
static char *escape_section_ends(const char *svg)
{
    char *escaped;
    size_t length;
    FILE *out = open_memstream(&escaped, &length);
    for (const char *end; (end = strstr(svg, "]]>")); svg = end + strlen("]]>"))
        fprintf(out, "%.*s]]&gt;", (int)(end - svg), svg);
    fputs(svg, out);
    fclose(out);
    return escaped;
}

/* Titles would show as tooltips that name gnuplot's parts, and the version would date the file. */
static char *bare_svg(const char *drawing)
{
    char *svg = escape_section_ends(drawing);
    cut(svg, "<title>", "</title>");
    cut(svg, "<desc>", "</desc>");
    cut(svg, "<filter ", "</filter>"); /* for boxed labels, of which there are none */
    return svg;
}

char *plot_svg(const struct plot *plot, struct error *error)
{
    if (plot_is_empty(plot)) {
        error_set(error, "there is nothing to plot");
        return NULL;
    }
    static const char *const command[] = {"gnuplot", "--default-settings", NULL};
    char *script = gnuplot_script(plot), *svg = NULL;
    struct process_output output;
    if (process_run(command, script, &output, error)) {
        const char *drawing = strstr(output.out, "<svg");
        if (output.status == 0 && drawing)
            svg = bare_svg(drawing);
        else
            error_set(error, "gnuplot failed: %s", output.err);
    }
    process_output_free(&output);
    free(script);
    return svg;
}

bool plot_write(const struct plot *plot, const char *path, struct error *error)
{
    char *svg = plot_svg(plot, error);
    bool written = svg && files_write(path, svg, error);
    free(svg);
    return written;
}

void plot_free(struct plot *plot)
{
    for (size_t i = 0; i < plot->series_count; i++) {
        free(plot->series[i].name);
        free(plot->series[i].points);
    }
    for (size_t i = 0; i < plot->row_count; i++)
        free(plot->rows[i]);
    for (size_t i = 0; i < plot->tic_count; i++)
        free(plot->tics[i].label);
    free(plot->tics);
    free(plot->series);
    free(plot->rows);
}
