/*
 * A save file has a line for each setting and each row. "@FLAGS" applies to the rows after it,
 * "-TEXT" is a row with no signal, and "*ZOOM CURSOR A B ..." places the markers.
 */
#include "wave/view.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/fst_check.h"
#include "base/memory.h"
#include "wave/fst_names.h"
#include "wave/markers.h"
#include "wave/rows.h"
#include "wave/story.h"

#define FIRST_LINE "[*] A view made by `platter wave`\n"

/* In pixels. The window fits a small laptop's screen. */
#define WINDOW_WIDTH  1340
#define WINDOW_HEIGHT 710
#define NAMES_WIDTH   290
#define NAME_WIDTH    66 /* of a marker */
#define WAVES_WIDTH   990

/* At zoom Z, GTKWave draws 2^-Z units of time in this many pixels. */
#define ZOOM_PIXELS 200

#define GTKWAVE_MARKERS 26

#define FLAG_HEX         UINT64_C(0x2)
#define FLAG_DECIMAL     UINT64_C(0x4)
#define FLAG_BINARY      UINT64_C(0x8)
#define FLAG_BLANK       UINT64_C(0x200)
#define FLAG_ANALOG_STEP UINT64_C(0x8000)
#define FLAG_TALLER      UINT64_C(0x20000)
#define FLAG_WHOLE_SCALE UINT64_C(0x80000)
#define FLAG_ENUM        UINT64_C(0x100000000)

struct contents {
    char **signals; /* each with its range, as a save file names it */
    size_t count;
    uint64_t start, end;
    uint64_t markers[MARKERS];
};

static void read_marker(struct contents *contents, const char *comment)
{
    if (strncmp(comment, MARKER_COMMENT, strlen(MARKER_COMMENT)) != 0)
        return;
    char *name;
    uint64_t time = strtoull(comment + strlen(MARKER_COMMENT), &name, 10);
    for (int marker = 0; *name && marker < MARKERS; marker++)
        if (strcmp(name + 1, marker_name(marker)) == 0)
            contents->markers[marker] = time;
}

static bool is_range(const char *text)
{
    return text[strspn(text, "[0123456789:]")] == '\0';
}

static bool read_contents(const char *path, struct contents *contents)
{
    struct fst_names names = {.reader = fst_is_whole(path) ? fstReaderOpen(path) : NULL};
    if (!names.reader)
        return false;
    contents->start = fstReaderGetStartTime(names.reader);
    contents->end = fstReaderGetEndTime(names.reader);
    for (int marker = 0; marker < MARKERS; marker++)
        contents->markers[marker] = NO_MARKER;
    for (const struct fstHier *item; (item = fst_names_next(&names));) {
        if (item->htyp == FST_HT_ATTRBEGIN && item->u.attr.subtype == FST_MT_COMMENT)
            read_marker(contents, item->u.attr.name);
        if (item->htyp != FST_HT_VAR || !is_range(names.range))
            continue;
        contents->signals =
            (char **)must_resize((void *)contents->signals, contents->count + 1, sizeof(char *));
        contents->signals[contents->count++] = text_format("%s%s", names.signal, names.range);
    }
    bool complete = contents->count && !fstReaderGetFseekFailed(names.reader);
    fstReaderClose(names.reader);
    return complete;
}

/* The signal's range, which may be empty; NULL if the waveform has no such signal. */
static const char *range_of(const struct contents *contents, const char *scope, const char *signal)
{
    char name[FST_NAME_BYTES];
    size_t length = snprintf(name, sizeof name, "%s.%s", scope, signal);
    for (size_t i = 0; i < contents->count; i++)
        if (strncmp(contents->signals[i], name, length) == 0 &&
            is_range(contents->signals[i] + length) && strchr("[", contents->signals[i][length]))
            return contents->signals[i] + length;
    return NULL;
}

/* Rows */

static void write_blank_row(uint64_t flags, const char *text, FILE *out)
{
    fprintf(out, "@%" PRIx64 "\n-%s\n", flags, text);
}

static void write_row(const char *scope, const struct row *row, const char *range, FILE *out)
{
    static const uint64_t style_flags[] = {
        [ROW_PLAIN] = FLAG_BINARY,
        [ROW_DECIMAL] = FLAG_DECIMAL,
        [ROW_HEX] = FLAG_HEX,
        [ROW_ANALOG] = FLAG_DECIMAL | FLAG_ANALOG_STEP | FLAG_WHOLE_SCALE,
    };
    const char *own_name = strrchr(row->signal, '.');
    fprintf(out, "@%" PRIx64 "\n", style_flags[row->style] | (row->filter ? FLAG_ENUM : 0));
    fprintf(out, "+{%s} %s.%s%s\n",
            row->label ? row->label : (own_name ? own_name + 1 : row->signal), scope, row->signal,
            range);
    if (row->style == ROW_ANALOG)
        write_blank_row(FLAG_TALLER, "", out);
}

/* Returns how many of the group's signals the waveform lacks. */
static unsigned write_group(const struct contents *contents, const struct row_group *group,
                            FILE *out)
{
    unsigned present = 0, absent = 0;
    for (const struct row *row = group->rows; row->signal; row++) {
        const char *range = range_of(contents, group->scope, row->signal);
        if (range && present++ == 0 && *group->title)
            write_blank_row(FLAG_BLANK, group->title, out);
        if (range)
            write_row(group->scope, row, range, out);
        absent += !range;
    }
    return group->optional && !present ? 0 : absent;
}

static void write_other_arms(const struct contents *contents, FILE *out)
{
    for (unsigned disk = 1, absent = 0; !absent; disk++) {
        char *title = text_format("Disk %u", disk);
        char *scope = text_format(STORY_SCOPE ".disk%u", disk);
        absent = write_group(contents, &(struct row_group){title, scope, false, arm_rows}, out);
        free(title);
        free(scope);
    }
}

/* The window */

/* The format has no escapes, so a path that would break its line is left out. */
static void write_path(const char *key, const char *path, FILE *out)
{
    char *folder = *path == '/' ? NULL : get_current_dir_name();
    char *whole = text_format("%s%s%s", folder ? folder : "", folder ? "/" : "", path);
    if (!strpbrk(whole, "\n\r"))
        fprintf(out, "[%s] \"%s\"\n", key, whole);
    free(whole);
    free(folder);
}

/*
 * GTKWave centres a name on its marker. Markers come in pairs too close to tell apart, so spaces
 * push the first of a pair to the left and the second to the right. A hit may have three together.
 */
static void write_marker_name(const uint64_t *markers, enum marker marker, uint64_t span, FILE *out)
{
    const char *name = marker_name(marker);
    int padding = (int)strlen(name) + 1;
    bool left = marker == MARKER_ARRIVAL || marker == MARKER_ISSUE ||
                marker == MARKER_END_OF_SEEK ||
                (marker == MARKER_FIRST_BYTE && markers[MARKER_HANDOVER] != NO_MARKER);
    bool is_third =
        marker == MARKER_COMPLETION && markers[MARKER_HANDOVER] == NO_MARKER &&
        markers[marker] - markers[MARKER_FIRST_BYTE] < span / (WAVES_WIDTH / NAME_WIDTH);
    padding *= is_third ? 3 : 1;
    fprintf(out, "[markername] %c%*s%s%*s\n", 'A' + marker, left ? 0 : padding, "", name,
            left ? padding : 0, "");
}

static void write_times(const struct contents *contents, bool close_up, FILE *out)
{
    const uint64_t *markers = contents->markers;
    uint64_t start = contents->start, span = contents->end - start;
    uint64_t cursor = MIN(markers[MARKER_ARRIVAL], markers[MARKER_ISSUE]);
    if (close_up && cursor < markers[MARKER_FIRST_BYTE] &&
        markers[MARKER_FIRST_BYTE] != NO_MARKER) {
        uint64_t lookup = markers[MARKER_FIRST_BYTE] - cursor;
        start = cursor - MIN(lookup / 4, cursor - start);
        span = 9 * lookup / 4;
    }
    fprintf(out, "[timestart] %" PRIu64 "\n", start);
    fprintf(out, "*%f %" PRId64, -log2((double)MAX(span, 1) * ZOOM_PIXELS / WAVES_WIDTH),
            (int64_t)cursor);
    for (int marker = 0; marker < GTKWAVE_MARKERS; marker++)
        fprintf(out, " %" PRId64, marker < MARKERS ? (int64_t)markers[marker] : -1);
    fputc('\n', out);
    for (int marker = 0; marker < MARKERS; marker++)
        if (markers[marker] != NO_MARKER)
            write_marker_name(markers, marker, span, out);
}

static void write_view(const struct view_options *options, const struct contents *contents,
                       FILE *out)
{
    fputs(FIRST_LINE, out);
    write_path("dumpfile", options->wave_path, out);
    write_path("savefile", options->view_path, out);
    fprintf(out, "[size] %d %d\n[sst_width] 1\n[sst_expanded] 0\n[signals_width] %d\n",
            WINDOW_WIDTH, WINDOW_HEIGHT, NAMES_WIDTH);
    write_times(contents, options->close_up, out);

    unsigned absent = 0;
    for (const struct row_group *group = row_groups; group->title; group++)
        absent += write_group(contents, group, out);
    write_other_arms(contents, out);
    if (absent)
        options->note("warning: %s lacks %u of the view's signals; it is not from this version's "
                      "`platter run --wave`",
                      options->wave_path, absent);
}

bool view_write(const struct view_options *options, FILE *out, struct error *error)
{
    struct contents contents = {0};
    bool ok = read_contents(options->readable_path, &contents);
    if (ok)
        write_view(options, &contents, out);
    for (size_t i = 0; i < contents.count; i++)
        free(contents.signals[i]);
    free((void *)contents.signals);
    return ok || error_set(error, "%s: cannot read it as an FST waveform", options->wave_path);
}

bool view_is_users_own(const char *path)
{
    char line[sizeof FIRST_LINE] = "";
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool own = fgets(line, sizeof line, file) && strcmp(line, FIRST_LINE) != 0;
    fclose(file);
    return own;
}
