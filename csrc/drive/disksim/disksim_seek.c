/* Turns each of DiskSim's ways of giving seek times into a table. */
#include "drive/disksim/disksim_seek.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/units.h"

#define MAX_POINTS   65536
#define LISTED_SEEKS 10
#define HPL_VALUES   6
#define SEPARATORS   " \t,;\""

enum seek_type { CONSTANT, LINEAR, CURVE, HPL, HPL_PLUS_10, EXTRACTED };

static const struct spec_range milliseconds = {0, DISKSIM_MAX_MS, false};

struct table {
    struct seek_point *points;
    uint32_t count;
};

static uint32_t ns_of(double ms)
{
    return lround(fmin(fmax(ms, 0), DISKSIM_MAX_MS) * NS_PER_MS);
}

static uint32_t last_distance(const struct table *table)
{
    return table->count ? table->points[table->count - 1].cylinders : 0;
}

/* A distance that the table has already passed is left out. */
static void add(struct table *table, uint32_t cylinders, double ms)
{
    if (cylinders <= last_distance(table))
        return;
    if ((table->count & (table->count - 1)) == 0)
        table->points = must_resize(table->points, 2 * table->count + 1, sizeof *table->points);
    table->points[table->count++] = (struct seek_point){cylinders, ns_of(ms)};
}

static void read_list(struct spec *spec, const struct spec_node *mechanics, const char *key,
                      struct spec_range range, double *values, uint32_t count)
{
    const struct spec_node *list = spec_get(spec, mechanics, key, SPEC_LIST);
    if (list->count != count) {
        spec_fail(spec, list, "'%s' takes %u numbers, not %u", key, count, list->count);
        return;
    }
    for (const struct spec_node *node = list->first; node; node = node->next)
        *values++ = spec_value(spec, node, key, range);
}

/* V2 + V3 * sqrt(d) below the distance V1, then V4 + V5 * d. V6, unless -1, is one cylinder's. */
static void read_equation(struct spec *spec, const struct spec_node *mechanics, uint32_t cylinders,
                          struct table *table)
{
    static const struct spec_range any = {-DISKSIM_MAX_MS, DISKSIM_MAX_CYLINDERS, false};
    double v[1 + HPL_VALUES] = {0};
    read_list(spec, mechanics, "HPL seek equation values", any, v + 1, HPL_VALUES);
    if (v[6] > 0)
        add(table, 1, v[6]);
    uint32_t knee = fmax(ceil(v[1]), 1);
    /* Steps of under 2% keep the chords within 0.002% of the root. */
    for (uint32_t d = 1; d < knee; d += 1 + d / 64)
        add(table, d, v[2] + v[3] * sqrt(d));
    add(table, knee - 1, v[2] + v[3] * sqrt(knee - 1));
    uint32_t line_from = fmax(knee, last_distance(table) + 1);
    add(table, line_from, v[4] + v[5] * line_from);
    add(table, cylinders, v[4] + v[5] * cylinders);
}

static void read_first_ten(struct spec *spec, const struct spec_node *mechanics,
                           struct table *table)
{
    double ms[LISTED_SEEKS] = {0};
    read_list(spec, mechanics, "First ten seek times", milliseconds, ms, LISTED_SEEKS);
    for (uint32_t i = 0; i < LISTED_SEEKS; i++)
        add(table, i + 1, ms[i]);
}

static void read_three_points(struct spec *spec, const struct spec_node *mechanics, bool curved,
                              uint32_t cylinders, struct table *table)
{
    double track_ms = spec_number(spec, mechanics, "Single cylinder seek time", milliseconds);
    double average_ms = spec_number(spec, mechanics, "Average seek time", milliseconds);
    double full_ms = spec_number(spec, mechanics, "Full strobe seek time", milliseconds);
    if (track_ms > average_ms || average_ms > full_ms) {
        spec_fail(spec, mechanics, "the single cylinder, average and full seek times must ascend");
    } else if (curved) {
        table->points = must_allocate(SEEK_FIT_POINTS, sizeof *table->points);
        struct seek_figures figures = {ns_of(track_ms), ns_of(track_ms), ns_of(average_ms),
                                       ns_of(full_ms)};
        table->count = seek_fit(table->points, cylinders, &figures, SEEK_SQUARE_ROOT).count;
    } else {
        add(table, 1, track_ms);
        add(table, cylinders / 3, average_ms);
        add(table, cylinders - 1, full_ms);
    }
}

/* Reads a number after its separator. A comma directly between digits is then a decimal one. */
static bool take_field(char **text, double *value)
{
    size_t gap = strspn(*text, SEPARATORS);
    char *start = *text + gap, *comma = start + strspn(start, "0123456789");
    if (comma[0] == ',' && isdigit((unsigned char)comma[1]))
        *comma = '.';
    *value = strtod(start, text);
    return gap && *text > start && *value >= 0;
}

static bool is_at_end(const char *text)
{
    return !text[strspn(text, SEPARATORS)];
}

/* "cylinders, ms", and in some files a third column: the measurements' deviation. */
static bool parse_row(char *text, unsigned long *cylinders, double *ms)
{
    char *rest;
    double deviation_ms;
    *cylinders = strtoul(text, &rest, 10);
    return isdigit((unsigned char)*text) && take_field(&rest, ms) &&
           (is_at_end(rest) || (take_field(&rest, &deviation_ms) && is_at_end(rest))) &&
           *cylinders <= DISKSIM_MAX_CYLINDERS && *ms <= DISKSIM_MAX_MS;
}

static bool read_row(const char *name, const struct text_line *line, struct table *table,
                     unsigned long *rows_to_come, struct error *error)
{
    static const char header[] = "Seek distances measured:";
    char *text = line->text + strspn(line->text, SEPARATORS);
    text[strcspn(text, "#")] = '\0';
    if (strncasecmp(text, header, strlen(header)) == 0)
        *rows_to_come = strtoul(text + strlen(header), NULL, 10);
    if (!*text || (!table->count && isalpha((unsigned char)*text)))
        return true;

    struct spec_token where = {.file = name, .line = line->number};
    unsigned long cylinders;
    double ms;
    if (!parse_row(text, &cylinders, &ms))
        return spec_refuse(&where, error, "expected cylinders, ms (at most %d); not '%.80s'",
                           DISKSIM_MAX_MS, text);
    if (table->count && cylinders <= last_distance(table))
        return spec_refuse(&where, error, "the distances must ascend");
    if (table->count == MAX_POINTS)
        return spec_refuse(&where, error, "a seek table may have at most %d rows", MAX_POINTS);
    add(table, cylinders, ms);
    *rows_to_come -= *rows_to_come > 0;
    return true;
}

static bool read_rows(struct text *text, struct table *table, struct error *error)
{
    struct spec_token end = {.file = text_name(text), .line = 1};
    unsigned long rows_to_come = 0;
    struct text_line line;
    enum text_step step;
    while ((step = text_next(text, &line, error)) == TEXT_LINE) {
        if (!read_row(end.file, &line, table, &rows_to_come, error))
            return false;
        end.line = line.number;
    }
    if (step == TEXT_END && !table->count)
        return spec_refuse(&end, error, "there are no rows of cylinders, ms");
    if (step == TEXT_END && rows_to_come)
        return spec_refuse(&end, error, "the table ends short of its header's count, by %lu",
                           rows_to_come);
    return step == TEXT_END;
}

static void read_table(struct spec *spec, const struct spec_node *mechanics, struct table *table)
{
    const struct spec_token *name = spec_get(spec, mechanics, "Full seek curve", SPEC_WORD)->token;
    if (spec->failed)
        return;
    struct text *text = spec_open_beside(&spec->tokens, name, name->phrase, spec->error);
    spec->failed = !text || !read_rows(text, table, spec->error);
    if (text)
        text_close(text);
}

struct seek_curve disksim_seek_read(struct spec *spec, const struct spec_node *mechanics,
                                    uint32_t cylinders)
{
    static const char *const types[] = {"constant",  "linear",    "curve", "hpl",
                                        "hplplus10", "extracted", NULL};
    struct table table = {0};
    enum seek_type type = spec_choice(spec, mechanics, "Seek type", types);
    if (type == CONSTANT)
        add(&table, 1, spec_number(spec, mechanics, "Constant seek time", milliseconds));
    if (type == LINEAR || type == CURVE)
        read_three_points(spec, mechanics, type == CURVE, cylinders, &table);
    if (type == HPL_PLUS_10)
        read_first_ten(spec, mechanics, &table);
    if (type == HPL || type == HPL_PLUS_10)
        read_equation(spec, mechanics, cylinders, &table);
    if (type == EXTRACTED)
        read_table(spec, mechanics, &table);
    return (struct seek_curve){table.points, table.count};
}
