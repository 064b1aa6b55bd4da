/* Builds, stores and loads a sweep's plan, and derives each point's command, label and ID. */
#include "sweep/plan.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/memory.h"

#define PLAN_FORMAT_VERSION 1
#define FOLDER_ENDING       ".points"
#define PLAN_FILE           "plan.json"
#define FNV_OFFSET          UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME           UINT64_C(0x100000001b3)

static const char *text_of(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItem(object, key));
}

static const cJSON *values_of(const cJSON *axis)
{
    return cJSON_GetObjectItem(axis, "values");
}

/* Takes over the text. */
static void append(cJSON *array, char *text)
{
    cJSON_AddItemToArray(array, cJSON_CreateString(text));
    free(text);
}

bool plan_init(struct plan *plan, const char *csv_path, struct error *error)
{
    *plan = (struct plan){.program = realpath("/proc/self/exe", NULL)};
    char *directory = get_current_dir_name();
    if (!directory || !plan->program) {
        free(directory);
        return error_set(error, "cannot find this program or its working directory");
    }
    plan->csv_path =
        *csv_path == '/' ? must_copy(csv_path) : text_format("%s/%s", directory, csv_path);
    plan->folder = text_format("%s" FOLDER_ENDING, plan->csv_path);
    plan->json = cJSON_CreateObject();
    cJSON_AddNumberToObject(plan->json, "format_version", PLAN_FORMAT_VERSION);
    cJSON_AddStringToObject(plan->json, "directory", directory);
    plan->words = cJSON_AddArrayToObject(plan->json, "words");
    plan->axes = cJSON_AddArrayToObject(plan->json, "axes");
    free(directory);
    return true;
}

void plan_free(struct plan *plan)
{
    free(plan->csv_path);
    free(plan->folder);
    free(plan->program);
    free(plan->ids);
    cJSON_Delete(plan->json);
}

void plan_add_option(struct plan *plan, const char *option, const char *value)
{
    append(plan->words, text_format("--%s%s%s", option, value ? "=" : "", value ? value : ""));
}

cJSON *plan_add_axis(struct plan *plan, const char *name, const char *option)
{
    cJSON *axis = cJSON_CreateObject();
    cJSON_AddItemToArray(plan->axes, axis);
    cJSON_AddStringToObject(axis, "name", name);
    cJSON_AddStringToObject(axis, "option", option);
    cJSON_AddArrayToObject(axis, "values");
    cJSON_AddArrayToObject(axis, "inputs");
    return axis;
}

void plan_add_value(cJSON *axis, const char *value, cJSON *inputs)
{
    append(cJSON_GetObjectItem(axis, "values"), must_copy(value));
    cJSON_AddItemToArray(cJSON_GetObjectItem(axis, "inputs"), inputs);
}

const char *plan_directory(const struct plan *plan)
{
    return text_of(plan->json, "directory");
}

const char *plan_axis_name(const cJSON *axis)
{
    return text_of(axis, "name");
}

static int value_index(const struct plan *plan, uint32_t point, const cJSON *axis)
{
    uint32_t stride = plan->count, size = 1;
    for (const cJSON *outer = plan->axes->child; outer != axis->next; outer = outer->next) {
        size = cJSON_GetArraySize(values_of(outer));
        stride /= size;
    }
    return (int)(point / stride % size);
}

const char *plan_value(const struct plan *plan, uint32_t point, const cJSON *axis)
{
    return cJSON_GetArrayItem(values_of(axis), value_index(plan, point, axis))->valuestring;
}

bool plan_axis_has_several(const cJSON *axis)
{
    return cJSON_GetArraySize(values_of(axis)) > 1;
}

static bool varies(const cJSON *axis, const char *option)
{
    return strcmp(text_of(axis, "option"), option) == 0;
}

/* cache.pages is labelled "pages", but prefetch.enabled is labelled "prefetch". */
static void write_label_part(const cJSON *axis, const char *value, FILE *out)
{
    const char *name = plan_axis_name(axis), *dot = strrchr(name, '.');
    if (dot && strcmp(dot, ".enabled") == 0)
        fprintf(out, "%.*s=", (int)(dot - name), name);
    else if (dot || isdigit((unsigned char)*value))
        fprintf(out, "%s=", dot ? dot + 1 : name);
    fputs(basename(value), out);
}

char *plan_label(const struct plan *plan, uint32_t point, const cJSON *left_out)
{
    char *label;
    size_t length;
    FILE *out = open_memstream(&label, &length);
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next) {
        if (axis != left_out &&
            (plan_axis_has_several(axis) || (plan->count == 1 && varies(axis, "")))) {
            fputs(ftell(out) ? ", " : "", out);
            write_label_part(axis, plan_value(plan, point, axis), out);
        }
    }
    fclose(out);
    return label;
}

static void append_axis(cJSON *words, const struct plan *plan, uint32_t point, const cJSON *axis)
{
    const char *value = plan_value(plan, point, axis);
    append(words, varies(axis, "set") ? text_format("--set=%s=%s", plan_axis_name(axis), value)
                                      : text_format("--%s=%s", text_of(axis, "option"), value));
}

/* Later options win, so a varied preset comes first, then the fixed options, and settings last. */
cJSON *plan_command(const struct plan *plan, uint32_t point)
{
    cJSON *words = cJSON_CreateStringArray((const char *[]){"run", "--json"}, 2);
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (varies(axis, "preset"))
            append_axis(words, plan, point, axis);
    for (const cJSON *word = plan->words->child; word; word = word->next)
        append(words, must_copy(word->valuestring));
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (!varies(axis, "preset") && !varies(axis, "set") && !varies(axis, ""))
            append_axis(words, plan, point, axis);
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (varies(axis, "set"))
            append_axis(words, plan, point, axis);
    append(words, must_copy("--"));
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (varies(axis, ""))
            append(words, must_copy(plan_value(plan, point, axis)));
    return words;
}

char *plan_path(const struct plan *plan, uint32_t point, const char *extension)
{
    return text_format("%s/%s.%s", plan->folder, plan->ids[point], extension);
}

cJSON *plan_result(const struct plan *plan, uint32_t point)
{
    struct error absent;
    char *path = plan_path(plan, point, "json");
    cJSON *result = files_read_json(path, &absent);
    free(path);
    return result;
}

enum point_state plan_state(const struct plan *plan, uint32_t point)
{
    cJSON *result = plan_result(plan, point);
    if (result) {
        cJSON_Delete(result);
        return POINT_DONE;
    }
    char *path = plan_path(plan, point, "failed");
    bool failed = access(path, F_OK) == 0;
    free(path);
    return failed ? POINT_FAILED : POINT_PENDING;
}

/* With its ending zero, so that two texts cannot run together. */
static uint64_t hash_text(uint64_t hash, const char *text)
{
    do
        hash = (hash ^ (uint8_t)*text) * FNV_PRIME;
    while (*text++);
    return hash;
}

static uint64_t hash_file(uint64_t hash, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return hash;
    char marks[80];
    snprintf(marks, sizeof marks, "%jd %jd %ld", (intmax_t)status.st_size,
             (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    return hash_text(hash, marks);
}

static uint64_t hash_files(uint64_t hash, const cJSON *paths)
{
    for (const cJSON *path = paths->child; path; path = path->next)
        hash = hash_file(hash, path->valuestring);
    return hash;
}

/* A word may name a file, whole or after an equals sign. */
static uint64_t hash_word(uint64_t hash, const char *word)
{
    hash = hash_file(hash_text(hash, word), word);
    for (const char *sign = word; (sign = strchr(sign, '=')); sign++)
        hash = hash_file(hash, sign + 1);
    return hash;
}

/* The size of the product, or 0 if it is empty or too large. */
static uint32_t count_points(const cJSON *axes)
{
    uint64_t count = 1;
    for (const cJSON *axis = axes->child; axis; axis = axis->next)
        if ((count *= cJSON_GetArraySize(values_of(axis))) > PLAN_MAX_POINTS)
            return 0;
    return count;
}

static void index_ids(struct plan *plan, const cJSON *ids)
{
    char **next = plan->ids = must_allocate(plan->count, sizeof *plan->ids);
    for (const cJSON *id = ids->child; id; id = id->next)
        *next++ = id->valuestring;
}

static void name_points(struct plan *plan, const char *context, const cJSON *inputs)
{
    uint64_t shared = hash_files(hash_file(hash_text(FNV_OFFSET, context), plan->program), inputs);
    cJSON *ids = cJSON_AddArrayToObject(plan->json, "ids");
    for (uint32_t point = 0; point < plan->count; point++) {
        uint64_t hash = shared;
        cJSON *command = plan_command(plan, point);
        for (const cJSON *word = command->child; word; word = word->next)
            hash = hash_word(hash, word->valuestring);
        for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
            hash = hash_files(hash, cJSON_GetArrayItem(cJSON_GetObjectItem(axis, "inputs"),
                                                       value_index(plan, point, axis)));
        append(ids, text_format("%016" PRIx64, hash));
        cJSON_Delete(command);
    }
    index_ids(plan, ids);
}

bool plan_save(struct plan *plan, const char *context, const cJSON *inputs, struct error *error)
{
    plan->count = count_points(plan->axes);
    if (plan->count == 0)
        return error_set(error, "a sweep has at most %d points; split it", PLAN_MAX_POINTS);
    name_points(plan, context, inputs);
    char *path = plan_file(plan->csv_path), *text = cJSON_Print(plan->json);
    bool saved = files_make_folder(plan->folder, error) && files_write(path, text, error);
    free(path);
    free(text);
    return saved;
}

static bool are_texts(const cJSON *array)
{
    if (!cJSON_IsArray(array))
        return false;
    for (const cJSON *item = array->child; item; item = item->next)
        if (!cJSON_IsString(item))
            return false;
    return true;
}

static bool adopt_json(struct plan *plan)
{
    const cJSON *ids = cJSON_GetObjectItem(plan->json, "ids");
    plan->words = cJSON_GetObjectItem(plan->json, "words");
    plan->axes = cJSON_GetObjectItem(plan->json, "axes");
    if (!cJSON_IsArray(plan->axes))
        return false;
    plan->count = count_points(plan->axes);
    for (const cJSON *axis = plan->axes->child; axis; axis = axis->next)
        if (!plan_axis_name(axis) || !text_of(axis, "option") || !are_texts(values_of(axis)))
            return false;
    if (cJSON_GetNumberValue(cJSON_GetObjectItem(plan->json, "format_version")) !=
            PLAN_FORMAT_VERSION ||
        !plan_directory(plan) || !are_texts(plan->words) || !are_texts(ids) || plan->count == 0 ||
        (uint32_t)cJSON_GetArraySize(ids) != plan->count)
        return false;
    index_ids(plan, ids);
    return true;
}

char *plan_file(const char *csv_path)
{
    return text_format("%s" FOLDER_ENDING "/" PLAN_FILE, csv_path);
}

bool plan_exists(const char *csv_path)
{
    char *path = plan_file(csv_path);
    bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

bool plan_load(struct plan *plan, const char *csv_path, struct error *error)
{
    if (!plan_init(plan, csv_path, error))
        return false;
    char *path = plan_file(plan->csv_path);
    cJSON_Delete(plan->json);
    plan->json = files_read_json(path, error);
    bool loaded = plan->json && adopt_json(plan);
    if (!plan_exists(csv_path))
        error_set(error, "%s: it is no sweep's table: there is no %s", csv_path, path);
    else if (plan->json && !loaded)
        error_set(error, "%s: it is damaged, or a later release's; run the sweep again", path);
    free(path);
    return loaded;
}
