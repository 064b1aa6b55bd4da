/* The figures of a drive that is being calibrated, each with where it came from. */
#ifndef PLATTER_MEASURE_DRIVE_ESTIMATE_H
#define PLATTER_MEASURE_DRIVE_ESTIMATE_H

#include "settings/settings.h"

/* In the order of the file, so those of one section are together. */
enum figure {
    FIGURE_CAPACITY,
    FIGURE_RPM,
    FIGURE_HEADS,
    FIGURE_OUTER_RATE,
    FIGURE_INNER_RATE,
    FIGURE_AVERAGE_SEEK,
    FIGURE_TRACK_SEEK,
    FIGURE_FULL_SEEK,
    FIGURE_WRITE_SETTLE,
    FIGURE_COMMAND_TIME,
    FIGURE_CLOCK,
    FIGURE_PAGES,
    FIGURE_WRITE_THROUGH,
    FIGURE_WINDOW,
    FIGURE_PLAN_AHEAD,
    FIGURE_SEEK_MARGIN,
    FIGURE_MAX_WAIT,
    FIGURE_MAX_WRITES,
    FIGURE_CANDIDATES,
    FIGURE_EAGER,
    FIGURES,
};

enum basis { BASIS_ASSUMED, BASIS_FITTED, BASIS_MEASURED };

struct drive_estimate {
    uint64_t values[FIGURES]; /* in the units in which their settings are stored */
    uint8_t bases[FIGURES];   /* enum basis */
    const char *reasons[FIGURES];
};

/* Says where a figure came from. The reason continues "fitted", "assumed" or "measured". */
void estimate_explain(struct drive_estimate *estimate, enum figure figure, enum basis basis,
                      const char *reason);

/* Every key at its default, but for these figures. NULL on an error. */
struct settings *estimate_settings(const struct drive_estimate *estimate, struct error *error);

/* As a file for --drive. */
void estimate_write(const struct drive_estimate *estimate, FILE *out);

/* Adds the array "figures" to a result. */
void estimate_report(const struct drive_estimate *estimate, cJSON *result);

#endif
