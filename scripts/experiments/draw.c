/* draw FILE.svg: draws the chart that figures.py describes on stdin, in the reports' style. */
#include "base/files.h"
#include "report/plot.h"

static const cJSON *member(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItem(object, name);
}

static struct plot_axis axis_of(const cJSON *axis)
{
    return (struct plot_axis){member(axis, "label")->valuestring, cJSON_IsTrue(member(axis, "log")),
                              member(axis, "min")->valuedouble, member(axis, "max")->valuedouble};
}

static void add_series(struct plot *plot, const cJSON *description)
{
    struct plot_series *series = plot_add_series(plot, member(description, "name")->valuestring);
    series->style = member(description, "style")->valueint;
    if (cJSON_IsNumber(member(description, "colour")))
        series->colour = member(description, "colour")->valueint;
    for (const cJSON *point = member(description, "points")->child; point; point = point->next)
        plot_add_point(plot, point->child->valuedouble, point->child->next->valuedouble);
}

static bool draw(const cJSON *chart, const char *path, struct error *error)
{
    struct plot plot = {
        .kind = member(chart, "kind")->valueint,
        .title = cJSON_GetStringValue(member(chart, "title")),
        .x = axis_of(member(chart, "x")),
        .y = axis_of(member(chart, "y")),
    };
    for (const cJSON *row = member(chart, "rows")->child; row; row = row->next)
        plot_add_row(&plot, row->valuestring);
    for (const cJSON *series = member(chart, "series")->child; series; series = series->next)
        add_series(&plot, series);
    bool written = plot_write(&plot, path, error);
    plot_free(&plot);
    return written;
}

int main(int argc, char **argv)
{
    struct error error = {.text = "usage: draw FILE.svg < CHART.json"};
    cJSON *chart = argc == 2 ? files_read_json("-", &error) : NULL;
    bool drawn = chart && draw(chart, argv[1], &error);
    cJSON_Delete(chart);
    if (!drawn)
        fprintf(stderr, "draw: %s\n", error.text);
    return !drawn;
}
