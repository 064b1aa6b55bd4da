/* Writes the sweep's CSV from the results in its folder. */
#include "sweep/merge.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/flatten.h"
#include "base/memory.h"

#define MESSAGE_PREFIX "platter: "

/* The point's figures under their dotted names, or NULL. */
static cJSON *figures_of(const struct plan *plan, uint32_t point)
{
    cJSON *result = plan_result(plan, point);
    cJSON *figures = result ? flatten_result(result) : NULL;
    cJSON_Delete(result);
    return figures;
}

/* What the point said on stderr, as one line. */
static char *message_of(const struct plan *plan, uint32_t point, enum point_state state)
{
    struct error unread;
    char *path = plan_path(plan, point, state == POINT_FAILED ? "failed" : "notes");
    char *said = files_read(path, &unread), *message = must_copy(""), *rest = said;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (strncmp(line, MESSAGE_PREFIX, strlen(MESSAGE_PREFIX)) == 0)
            line += strlen(MESSAGE_PREFIX);
        char *longer = text_format("%s%s%s", message, *message && *line ? " | " : "", line);
        free(message);
        message = longer;
    }
    free(said);
    free(path);
    return message;
}

/* Every figure that any point has: settings can add counters. Those that are axes are left out. */
static cJSON *columns_of(const struct plan *plan)
{
    cJSON *columns = cJSON_CreateObject();
    for (uint32_t point = 0; point < plan->count; point++) {
        cJSON *figures = figures_of(plan, point);
        for (const cJSON *figure = figures ? figures->child : NULL; figure; figure = figure->next)
            if (!cJSON_HasObjectItem(columns, figure->string))
                cJSON_AddNullToObject(columns, figure->string);
        cJSON_Delete(figures);
    }
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (!strchr(plan_axis_name(axis), '.'))
            cJSON_DeleteItemFromObject(columns, plan_axis_name(axis));
    return columns;
}

/*
 * A program may count columns, so figures that release 1.0 lacked come after the message. These are
 * how their names begin. Add new ones at the end.
 */
static const char *const appended[] = {"firmware.runs", "firmware.resumes", "first_byte_cycles.",
                                       "completion_cycles.", "hit_parts."};

/* Moves those figures out of `columns`. */
static cJSON *take_appended(cJSON *columns)
{
    cJSON *taken = cJSON_CreateObject();
    for (size_t i = 0; i < sizeof appended / sizeof *appended; i++) {
        for (cJSON *item = columns->child, *next; item; item = next) {
            next = item->next;
            if (strncmp(item->string, appended[i], strlen(appended[i])) != 0)
                continue;
            cJSON_AddNullToObject(taken, item->string);
            cJSON_Delete(cJSON_DetachItemViaPointer(columns, item));
        }
    }
    return taken;
}

struct columns {
    cJSON *before_message, *after_message;
};

static bool is_axis(const struct plan *plan, const char *name)
{
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (strcmp(plan_axis_name(axis), name) == 0)
            return true;
    return false;
}

static void write_names(const struct plan *plan, const cJSON *columns, FILE *out)
{
    for (const cJSON *item = columns->child; item; item = item->next) {
        char *name =
            text_format("%s%s", is_axis(plan, item->string) ? "result." : "", item->string);
        fputc(',', out);
        text_write_csv(name, out);
        free(name);
    }
}

static void write_header(const struct plan *plan, const struct columns *columns, FILE *out)
{
    for (const cJSON *item = plan->axes->child; item; item = item->next) {
        text_write_csv(plan_axis_name(item), out);
        fputc(',', out);
    }
    fputs("status", out);
    write_names(plan, columns->before_message, out);
    fputs(",result_file,message", out);
    write_names(plan, columns->after_message, out);
    fputc('\n', out);
}

static void write_figure(const cJSON *figure, FILE *out)
{
    fputc(',', out);
    if (cJSON_IsString(figure)) {
        text_write_csv(figure->valuestring, out);
    } else if (figure && !cJSON_IsNull(figure)) {
        char *number = cJSON_PrintUnformatted(figure);
        fputs(number, out);
        free(number);
    }
}

static void write_row(const struct plan *plan, uint32_t point, const struct columns *columns,
                      struct merge_tally *tally, FILE *out)
{
    static const char *const states[] = {"pending", "ok", "failed"};
    enum point_state state = plan_state(plan, point);
    cJSON *figures = figures_of(plan, point);
    char *message = message_of(plan, point, state);
    for (const cJSON *item = plan->axes->child; item; item = item->next) {
        text_write_csv(plan_value(plan, point, item), out);
        fputc(',', out);
    }
    fputs(states[state], out);
    for (const cJSON *item = columns->before_message->child; item; item = item->next)
        write_figure(cJSON_GetObjectItem(figures, item->string), out);
    fprintf(out, ",%s.json,", plan->ids[point]);
    text_write_csv(message, out);
    for (const cJSON *item = columns->after_message->child; item; item = item->next)
        write_figure(cJSON_GetObjectItem(figures, item->string), out);
    fputc('\n', out);
    if (tally->points[state]++ == 0 && state == POINT_FAILED)
        error_set(&tally->first_failure, "%s", message);
    free(message);
    cJSON_Delete(figures);
}

bool merge_write(const struct plan *plan, struct merge_tally *tally, struct error *error)
{
    *tally = (struct merge_tally){0};
    struct columns columns = {columns_of(plan), NULL};
    columns.after_message = take_appended(columns.before_message);
    char *csv;
    size_t length;
    FILE *out = open_memstream(&csv, &length);
    write_header(plan, &columns, out);
    for (uint32_t point = 0; point < plan->count; point++)
        write_row(plan, point, &columns, tally, out);
    fclose(out);
    bool written = files_write(plan->csv_path, csv, error);
    free(csv);
    cJSON_Delete(columns.before_message);
    cJSON_Delete(columns.after_message);
    return written;
}
