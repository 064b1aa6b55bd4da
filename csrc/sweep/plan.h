/*
 * A sweep: the product of lists of values, each point of which is one `platter run`.
 *
 * Its state is a folder beside the CSV, NAME.points. plan.json lists the axes, and a point's
 * outcome is ID.json or ID.failed. An ID is a hash of all that the result depends on, so a sweep
 * that is run again, or extended, finds the points that it already has and no stale ones.
 */
#ifndef PLATTER_SWEEP_PLAN_H
#define PLATTER_SWEEP_PLAN_H

#include <cjson/cJSON.h>
#include <stdint.h>

#include "base/error.h"

#define PLAN_MAX_POINTS 100000

struct plan {
    char *csv_path, *folder; /* both absolute */
    char *program;           /* the path of this program */
    cJSON *json;
    cJSON *words; /* the options of every point */
    cJSON *axes;  /* {"name", "option", "values", "inputs"}; the last changes fastest */
    char **ids;
    uint32_t count;
};

enum point_state { POINT_PENDING, POINT_DONE, POINT_FAILED };

/* An empty plan, whose relative paths start from the present working directory. */
bool plan_init(struct plan *plan, const char *csv_path, struct error *error);
void plan_free(struct plan *plan);

/* Gives every point "--option=value", or "--option" if the value is NULL. */
void plan_add_option(struct plan *plan, const char *option, const char *value);

/* An axis varies a setting if `option` is "set", the trace if it is "", and else that option. */
cJSON *plan_add_axis(struct plan *plan, const char *name, const char *option);

/* Takes over `inputs`, an array of the paths of any further files that this value makes a run read.
 */
void plan_add_value(cJSON *axis, const char *value, cJSON *inputs);

/* Names the points and stores the plan. Every result also depends on `context` and on `inputs`. */
bool plan_save(struct plan *plan, const char *context, const cJSON *inputs, struct error *error);
bool plan_load(struct plan *plan, const char *csv_path, struct error *error);
bool plan_exists(const char *csv_path);

/* Where the plan of that table is stored; to be freed. */
char *plan_file(const char *csv_path);

const char *plan_directory(const struct plan *plan);
const char *plan_axis_name(const cJSON *axis);
bool plan_axis_has_several(const cJSON *axis); /* values */
const char *plan_value(const struct plan *plan, uint32_t point, const cJSON *axis);

/* What sets the point apart, to be freed: "boot.csv, policy=lru". `left_out` is an axis or NULL. */
char *plan_label(const struct plan *plan, uint32_t point, const cJSON *left_out);

/* The words after the program's name. Free them with cJSON_Delete. */
cJSON *plan_command(const struct plan *plan, uint32_t point);

/* The path, to be freed, of the point's file with this extension. */
char *plan_path(const struct plan *plan, uint32_t point, const char *extension);

/* NULL if it is absent, or damaged as a crash of the whole machine can leave it. */
cJSON *plan_result(const struct plan *plan, uint32_t point);
enum point_state plan_state(const struct plan *plan, uint32_t point);

#endif
