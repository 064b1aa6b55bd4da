/*
 * Looks at the columns that a header or --columns leaves out, since two kinds of them change the
 * result: the time, and the kind of event in a trace that records each request several times.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "trace/formats/profile.h"
#include "trace/formats/table.h"
#include "trace/stage.h"

#define NAME_BYTES (QUOTED_BYTES + 16)
#define NEAR_ROWS  32 /* how far apart the events of one request are looked for */

struct survey {
    const struct layout *layout;
    const struct fields *titles; /* or NULL */
    struct profile profile;
    struct event events[SAMPLE_LINES];
    const char *lines[SAMPLE_LINES];
};

static void take_survey(const struct sample *sample, const struct table *table,
                        struct survey *survey)
{
    struct layout layout = table->layout;
    layout.filter.count = 0;
    for (const struct sample_line *line = sample->lines; line < sample->lines + sample->count;
         line++) {
        struct fields row;
        struct event event = {0};
        struct error ignored;
        layout_split(&layout, line->text, &row);
        if (line->comment || table_parse_row(&layout, &row, &event, &ignored) != READ_EVENT)
            continue;
        survey->events[survey->profile.rows] = event;
        survey->lines[survey->profile.rows] = line->text;
        profile_add(&survey->profile, &row, layout.decimal);
    }
}

static const char *name_column(const struct survey *survey, unsigned column, char name[NAME_BYTES])
{
    char quoted[QUOTED_BYTES];
    if (survey->titles && column < survey->titles->filled && survey->titles->at[column].length > 0)
        snprintf(name, NAME_BYTES, "%u ('%s')", column + 1,
                 span_quote(survey->titles->at[column], quoted));
    else
        snprintf(name, NAME_BYTES, "%u", column + 1);
    return name;
}

/* The list of words ends with NULL. */
static bool title_holds(const struct survey *survey, unsigned column, const char *const *words)
{
    char name[NAME_BYTES];
    for (name_column(survey, column, name); *words; words++)
        if (strcasestr(name, *words))
            return true;
    return false;
}

static bool is_titled_as_event(const struct survey *survey, unsigned column)
{
    return title_holds(
        survey, column,
        (const char *const[]){"'act'", "action", "event", "phase", "stage", "tracepoint", NULL});
}

static bool is_same_request(const struct event *a, const struct event *b)
{
    return a->op == b->op && a->offset_bytes == b->offset_bytes && a->bytes == b->bytes;
}

static struct span field_of(const struct survey *survey, unsigned row, unsigned column)
{
    struct fields fields;
    layout_split(survey->layout, survey->lines[row], &fields);
    return column < fields.count ? fields.at[column] : span_of("");
}

/* Whether many rows repeat a recent row's request, with another value in this column. */
static bool tells_twins_apart(const struct survey *survey, unsigned column)
{
    unsigned twins = 0;
    for (unsigned row = 1; row < survey->profile.rows; row++) {
        for (unsigned before = row; before-- > 0 && row - before <= NEAR_ROWS;) {
            if (!is_same_request(&survey->events[row], &survey->events[before]))
                continue;
            struct span one = field_of(survey, row, column),
                        other = field_of(survey, before, column);
            twins += one.length != other.length || memcmp(one.text, other.text, one.length) != 0;
            break;
        }
    }
    return 3 * twins > survey->profile.rows;
}

static bool holds_stages(const struct survey *survey, unsigned column)
{
    const struct column_profile *values = &survey->profile.columns[column];
    unsigned usable = 0;
    for (unsigned i = 0; i < values->distinct && i < PROFILE_VALUES; i++) {
        enum stage stage;
        if (!stage_parse(values->values[i], &stage))
            return false;
        usable += stage <= STAGE_COMPLETE;
    }
    return (usable >= 1 && is_titled_as_event(survey, column)) ||
           (usable >= 2 && tells_twins_apart(survey, column));
}

static void note_event_kinds(const struct survey *survey, unsigned column, struct notes *notes)
{
    const struct column_profile *values = &survey->profile.columns[column];
    if (values->distinct < 2 || values->distinct > PROFILE_VALUES || values->fractions > 0 ||
        survey->layout->filter.count > 0 ||
        !(is_titled_as_event(survey, column) || tells_twins_apart(survey, column)))
        return;
    char name[NAME_BYTES], list[SPAN_LIST_BYTES];
    notes_add(notes,
              "warning: column %s is left out, but could be a kind of event (%s); if a request "
              "has several rows, keep one kind with --where %u=VALUE",
              name_column(survey, column, name), span_list(values->values, values->distinct, list),
              column + 1);
}

/* 0 if the column could not be the time; more, the likelier it is. */
static unsigned likeness_to_time(const struct survey *survey, unsigned column)
{
    const struct profile *profile = &survey->profile;
    const struct column_profile *values = &profile->columns[column];
    bool titled =
        title_holds(survey, column, (const char *const[]){"time", "date", "stamp", "clock", NULL});
    bool in_order = profile_most(profile, values->numbers) && values->rises > 0 &&
                    4 * values->falls <= profile->rows;
    bool counts_rows = profile->rows > 2 && profile_is_row_number(profile, column);
    if (!layout_has(survey->layout, ROLE_TIME))
        return 3 * titled + (in_order ? 2 - counts_rows : 0);
    return profile_is_unordered(profile, (unsigned)survey->layout->column[ROLE_TIME]) &&
                   profile_is_ascending(profile, column) && !counts_rows
               ? 1 + titled
               : 0;
}

static void note_time(const struct survey *survey, struct notes *notes)
{
    unsigned best = 0, best_likeness = 0;
    for (unsigned column = 0; column < survey->profile.width; column++) {
        unsigned likeness = layout_role_of_column(survey->layout, column) == ROLES
                                ? likeness_to_time(survey, column)
                                : 0;
        if (likeness > best_likeness) {
            best = column;
            best_likeness = likeness;
        }
    }
    char name[NAME_BYTES];
    if (best_likeness > 0 && !layout_has(survey->layout, ROLE_GAP))
        notes_add(notes,
                  "warning: column %s is left out, but could be the time; if it is, name it and "
                  "the others with --columns, as in time_us=%u",
                  name_column(survey, best, name), best + 1);
}

void table_review_ignored(const struct sample *sample, const struct fields *titles,
                          struct notes *notes, struct table *table)
{
    struct layout *layout = &table->layout;
    struct survey *survey = must_allocate(1, sizeof *survey);
    survey->layout = layout;
    survey->titles = titles;
    take_survey(sample, table, survey);

    char name[NAME_BYTES];
    for (unsigned column = 0; column < survey->profile.width; column++) {
        if (layout_role_of_column(layout, column) != ROLES || layout_has(layout, ROLE_STAGE) ||
            !holds_stages(survey, column))
            continue;
        layout->column[ROLE_STAGE] = (int)column;
        layout->columns = column < layout->columns ? layout->columns : column + 1;
        notes_add(notes, "column %s holds Linux's events, and only one event of a request counts",
                  name_column(survey, column, name));
    }
    for (unsigned column = 0; column < survey->profile.width; column++)
        if (layout_role_of_column(layout, column) == ROLES && !layout_has(layout, ROLE_STAGE))
            note_event_kinds(survey, column, notes);
    note_time(survey, notes);
    free(survey);
}
