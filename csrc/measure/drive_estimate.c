/* Turns the figures into settings, a drive file or a table. */
#include "measure/drive_estimate.h"

#include <string.h>

#include "sim/catalogue.h"

static const struct {
    const char *key;
    enum value_type type;
} figures[FIGURES] = {
    [FIGURE_CAPACITY] = {"drive.capacity", VALUE_BYTES},
    [FIGURE_RPM] = {"drive.rpm", VALUE_COUNT},
    [FIGURE_HEADS] = {"drive.heads", VALUE_COUNT},
    [FIGURE_OUTER_RATE] = {"drive.outer_rate", VALUE_RATE},
    [FIGURE_INNER_RATE] = {"drive.inner_rate", VALUE_RATE},
    [FIGURE_AVERAGE_SEEK] = {"drive.average_seek", VALUE_TIME},
    [FIGURE_TRACK_SEEK] = {"drive.track_seek", VALUE_TIME},
    [FIGURE_FULL_SEEK] = {"drive.full_seek", VALUE_TIME},
    [FIGURE_WRITE_SETTLE] = {"drive.write_settle", VALUE_TIME},
    [FIGURE_COMMAND_TIME] = {"link.command_time", VALUE_TIME},
    [FIGURE_CLOCK] = {"firmware.clock", VALUE_FREQUENCY},
    [FIGURE_PAGES] = {"cache.pages", VALUE_COUNT},
    [FIGURE_WRITE_THROUGH] = {"cache.write", VALUE_CHOICE},
    [FIGURE_WINDOW] = {"queue.window", VALUE_COUNT},
    [FIGURE_PLAN_AHEAD] = {"queue.plan_ahead", VALUE_COUNT},
    [FIGURE_SEEK_MARGIN] = {"queue.seek_margin", VALUE_TIME},
    [FIGURE_MAX_WAIT] = {"queue.max_wait", VALUE_TIME},
    [FIGURE_MAX_WRITES] = {"destage.max_writes", VALUE_COUNT},
    [FIGURE_CANDIDATES] = {"destage.candidates", VALUE_COUNT},
    [FIGURE_EAGER] = {"destage.eager_above", VALUE_PERCENT},
};

static const char *const basis_names[] = {"assumed", "fitted", "measured"};

static const char *text_of(const struct drive_estimate *estimate, enum figure figure,
                           char text[UNITS_TEXT_SIZE])
{
    if (figure == FIGURE_WRITE_THROUGH)
        return estimate->values[figure] ? "through" : "back";
    return units_format(figures[figure].type, estimate->values[figure], text);
}

void estimate_explain(struct drive_estimate *estimate, enum figure figure, enum basis basis,
                      const char *reason)
{
    estimate->bases[figure] = basis;
    estimate->reasons[figure] = reason;
}

struct settings *estimate_settings(const struct drive_estimate *estimate, struct error *error)
{
    struct settings *settings = settings_new(&catalogue);
    char text[UNITS_TEXT_SIZE];
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        if (!settings_set(settings, LAYER_DRIVE, "the fitted drive", figures[figure].key,
                          text_of(estimate, figure, text), error)) {
            settings_free(settings);
            return NULL;
        }
    }
    return settings;
}

void estimate_write(const struct drive_estimate *estimate, FILE *out)
{
    char text[UNITS_TEXT_SIZE];
    fputs("# A drive that `platter calibrate` made from fio's results. Give it to --drive.\n", out);
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        const char *key = figures[figure].key;
        int section = (int)strcspn(key, ".");
        if (!figure || strncmp(key, figures[figure - 1].key, section + 1) != 0)
            fprintf(out, "\n[%.*s]\n", section, key);
        int width = fprintf(out, "%s = %s", key + section + 1, text_of(estimate, figure, text));
        fprintf(out, "%*s ; %s%s\n", width < 26 ? 26 - width : 0, "",
                basis_names[estimate->bases[figure]],
                estimate->reasons[figure] ? estimate->reasons[figure] : "");
    }
}

void estimate_report(const struct drive_estimate *estimate, cJSON *result)
{
    char text[UNITS_TEXT_SIZE];
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        cJSON *row = result_row(result, "figures");
        result_text(row, "key", figures[figure].key);
        result_text(row, "value", text_of(estimate, figure, text));
        result_text(row, "basis", basis_names[estimate->bases[figure]]);
    }
}
