/*
 * Copies the core's FST file to a new one. The core's has two moments for each cycle that ran, with
 * no gaps. Each is moved to its true time, and the story's changes go in between.
 */
#include "wave/merge.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/escape.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/version.h"
#include "wave/fst_names.h"
#include "wave/rows.h"

#define MAX_FILTER_NAMES 256
#define MAX_FILTER_BITS  16
#define NS_EXPONENT      (-9)
#define PS_EXPONENT      (-12)

/* A signal of the story, and the next of its changes to be written. */
struct cursor {
    const struct story_signal *signal;
    fstHandle handle;
    size_t next;
};

/* A moment of the core's file, and its true time. */
struct moment {
    uint64_t core_time, time;
    size_t run;
    uint64_t half_cycles; /* into the run */
};

struct copy {
    struct merge *merge;
    void *reader, *writer;
    uint64_t written_time;

    struct cursor *cursors;
    size_t cursor_count;
    uint64_t story_time; /* no cursor has a change before this */

    struct moment moment;

    char **early; /* by handle: the last value before the start, until that is written */
    fstHandle handles;

    fstHandle clock, hand_over, id;
    bool handing_over;
    uint32_t command_id;
};

/* Declarations */

/* The file itself names the values of the next signal, so that a view needs no other file. */
static bool name_values(void *writer, const char *filter, uint32_t bits, struct error *error)
{
    char *name = text_format("waves/filters/%s", filter), path[PATH_MAX];
    bool found =
        path_of_shipped(name, path) || error_set(error, "cannot find %s; set PLATTER_HOME", name);
    free(name);
    char *text = found ? files_read(path, error) : NULL, *rest = text;
    if (!text)
        return false;

    const char *names[MAX_FILTER_NAMES], *values[MAX_FILTER_NAMES];
    char digits[MAX_FILTER_NAMES][MAX_FILTER_BITS + 1] = {0};
    uint32_t count = 0;
    for (char *line, *end; count < MAX_FILTER_NAMES && (line = strsep(&rest, "\n"));) {
        unsigned long value = strtoul(line, &end, 10);
        if (end == line || *end != ' ')
            continue;
        for (uint32_t bit = 0; bit < MIN(bits, MAX_FILTER_BITS); bit++)
            digits[count][bit] = value >> (bits - 1 - bit) & 1 ? '1' : '0';
        values[count] = digits[count];
        names[count++] = end + 1;
    }
    fstWriterEmitEnumTableRef(writer,
                              fstWriterCreateEnumTable(writer, filter, count, bits, names, values));
    free(text);
    return true;
}

/* Signals are declared in the same order as in the core's file, so they keep their handles. */
static bool declare_signal(struct copy *copy, const struct fstHierVar *signal, const char *name,
                           struct error *error)
{
    const char *filter = rows_filter_of(name);
    if (filter && !name_values(copy->writer, filter, signal->length, error))
        return false;
    fstWriterCreateVar(copy->writer, signal->typ, signal->direction, signal->length, signal->name,
                       signal->is_alias ? signal->handle : 0);
    if (strcmp(name, CORE_SCOPE ".clk_i") == 0)
        copy->clock = signal->handle;
    if (strcmp(name, CORE_SCOPE ".hand_over") == 0)
        copy->hand_over = signal->handle;
    if (strcmp(name, CORE_SCOPE ".id") == 0)
        copy->id = signal->handle;
    return true;
}

static bool declare_core(struct copy *copy, const struct wave_file *file, struct error *error)
{
    struct fst_names names = {.reader = copy->reader};
    uint64_t signals = 0;
    int depth = 0;
    for (const struct fstHier *item; (item = fst_names_next(&names));) {
        if (item->htyp == FST_HT_SCOPE)
            fstWriterSetScope(copy->writer, item->u.scope.typ, item->u.scope.name, NULL);
        else if (item->htyp == FST_HT_UPSCOPE)
            fstWriterSetUpscope(copy->writer);
        else if (item->htyp == FST_HT_VAR &&
                 !declare_signal(copy, &item->u.var, names.signal, error))
            return false;
        signals += item->htyp == FST_HT_VAR;
        depth += (item->htyp == FST_HT_SCOPE) - (item->htyp == FST_HT_UPSCOPE);
    }
    return (signals == fstReaderGetVarCount(copy->reader) && depth == 0) ||
           wave_file_lacks_room(file, error);
}

static void declare_story_signal(struct copy *copy, const struct story_signal *signal)
{
    char *name = signal->bits > 1 ? text_format("%s [%u:0]", signal->name, signal->bits - 1)
                                  : must_copy(signal->name);
    fstHandle handle =
        fstWriterCreateVar(copy->writer, signal->names ? FST_VT_GEN_STRING : FST_VT_VCD_WIRE,
                           FST_VD_IMPLICIT, signal->bits, name, 0);
    free(name);
    copy->cursors = must_resize(copy->cursors, copy->cursor_count + 1, sizeof *copy->cursors);
    copy->cursors[copy->cursor_count++] = (struct cursor){signal, handle, 0};
}

static void declare_story(struct copy *copy)
{
    const char *scope = "";
    fstWriterSetScope(copy->writer, FST_ST_VCD_MODULE, STORY_SCOPE, NULL);
    for (const struct story_signal *signal = copy->merge->story->first; signal;
         signal = signal->next) {
        if (strcmp(signal->scope, scope) != 0) {
            if (*scope)
                fstWriterSetUpscope(copy->writer);
            if (*(scope = signal->scope))
                fstWriterSetScope(copy->writer, FST_ST_VCD_MODULE, scope, NULL);
        }
        declare_story_signal(copy, signal);
    }
    if (*scope)
        fstWriterSetUpscope(copy->writer);
    fstWriterSetUpscope(copy->writer);
}

/* The writer loses a comment that follows the first change. */
static void declare_markers(const struct copy *copy)
{
    const struct merge *merge = copy->merge;
    for (int marker = 0; marker < MARKERS; marker++) {
        uint64_t time = merge->markers[marker];
        if (time < merge->start || time > merge->end)
            continue;
        char *comment = text_format(MARKER_COMMENT "%" PRIu64 " %s", time, marker_name(marker));
        fstWriterSetComment(copy->writer, comment);
        free(comment);
    }
}

/* Changes */

static void move_to(struct copy *copy, uint64_t time)
{
    if (time > copy->written_time)
        fstWriterEmitTimeChange(copy->writer, copy->written_time = time);
}

static void write_story_value(const struct copy *copy, const struct cursor *cursor, uint64_t value)
{
    const struct story_signal *signal = cursor->signal;
    if (signal->names) {
        const char *name = value == STORY_BLANK ? "-" : signal->names[value];
        fstWriterEmitVariableLengthValueChange(copy->writer, cursor->handle, name, strlen(name));
    } else if (value == STORY_BLANK) {
        char floating[sizeof value * NBBY];
        memset(floating, 'z', sizeof floating);
        fstWriterEmitValueChange(copy->writer, cursor->handle, floating);
    } else {
        fstWriterEmitValueChange64(copy->writer, cursor->handle, signal->bits, value);
    }
}

/* Writes the signal's last change up to `time`, if that is new. Returns the time of its next. */
static uint64_t advance_cursor(const struct copy *copy, struct cursor *cursor, uint64_t time)
{
    const struct story_signal *signal = cursor->signal;
    size_t before = cursor->next;
    while (cursor->next < signal->count && signal->changes[cursor->next].time <= time)
        cursor->next++;
    if (cursor->next > before)
        write_story_value(copy, cursor, signal->changes[cursor->next - 1].value);
    return cursor->next < signal->count ? signal->changes[cursor->next].time : UINT64_MAX;
}

/* Writes all that comes before the core's changes at this time. */
static void catch_up(struct copy *copy, uint64_t time)
{
    for (fstHandle handle = 1; copy->early && handle <= copy->handles; handle++) {
        if (copy->early[handle])
            fstWriterEmitValueChange(copy->writer, handle, copy->early[handle]);
        free(copy->early[handle]);
    }
    free((void *)copy->early);
    copy->early = NULL;

    while (copy->story_time <= time) {
        uint64_t now = copy->story_time, next = UINT64_MAX;
        move_to(copy, now);
        for (size_t i = 0; i < copy->cursor_count; i++) {
            uint64_t change = advance_cursor(copy, &copy->cursors[i], now);
            next = MIN(next, change);
        }
        copy->story_time = next;
    }
    move_to(copy, time);
}

/* The clock changes at every moment, so the reader reports each. False if this one is not new. */
static bool enter_moment(struct moment *moment, const struct merge *merge, uint64_t core_time)
{
    if (core_time == moment->core_time)
        return false;
    if (moment->half_cycles == 2 * merge->runs[moment->run].count &&
        moment->run + 1 < merge->run_count) {
        moment->run++;
        moment->half_cycles = 0;
    }
    uint64_t cycle = merge->runs[moment->run].first + moment->half_cycles / 2;
    moment->core_time = core_time;
    moment->time = story_time_of_cycle(merge->story, cycle) +
                   moment->half_cycles++ % 2 * (merge->story->cycle_units / 2);
    return true;
}

static void seek_handover(void *context, uint64_t core_time, fstHandle handle,
                          const unsigned char *value)
{
    struct copy *copy = context;
    struct merge *merge = copy->merge;
    uint64_t time = copy->moment.time;
    if (enter_moment(&copy->moment, merge, core_time) && copy->handing_over &&
        copy->command_id == merge->command_id && time >= merge->command_time)
        merge->markers[MARKER_HANDOVER] = MIN(merge->markers[MARKER_HANDOVER], time);
    if (handle == copy->hand_over)
        copy->handing_over = *value == '1';
    if (handle == copy->id)
        copy->command_id = strtoul((const char *)value, NULL, 2);
}

static void copy_change(void *context, uint64_t core_time, fstHandle handle,
                        const unsigned char *value)
{
    struct copy *copy = context;
    bool is_new = enter_moment(&copy->moment, copy->merge, core_time);
    if (copy->moment.time <= copy->merge->start) {
        free(copy->early[handle]);
        copy->early[handle] = must_copy((const char *)value);
    } else if (copy->moment.time <= copy->merge->end) {
        if (is_new)
            catch_up(copy, copy->moment.time);
        fstWriterEmitValueChange(copy->writer, handle, value);
    }
}

static void read_changes(struct copy *copy,
                         void (*take)(void *, uint64_t, fstHandle, const unsigned char *))
{
    copy->moment = (struct moment){.core_time = UINT64_MAX};
    if (copy->merge->run_count)
        fstReaderIterBlocks(copy->reader, take, copy, NULL);
}

static void find_handover(struct copy *copy)
{
    fstReaderClrFacProcessMaskAll(copy->reader);
    fstReaderSetFacProcessMask(copy->reader, copy->clock);
    fstReaderSetFacProcessMask(copy->reader, copy->hand_over);
    fstReaderSetFacProcessMask(copy->reader, copy->id);
    read_changes(copy, seek_handover);
}

static bool copy_all(struct copy *copy, const struct wave_file *file, struct error *error)
{
    const struct merge *merge = copy->merge;
    fstWriterSetPackType(copy->writer, FST_WR_PT_LZ4);
    fstWriterSetVersion(copy->writer, "Platter " PLATTER_VERSION);
    fstWriterSetTimescale(copy->writer,
                          merge->story->units_per_ns == 1 ? NS_EXPONENT : PS_EXPONENT);
    if (!declare_core(copy, file, error))
        return false;
    declare_story(copy);
    find_handover(copy);
    declare_markers(copy);

    copy->handles = fstReaderGetMaxHandle(copy->reader);
    copy->early = (char **)must_allocate(copy->handles + 1, sizeof *copy->early);
    fstWriterEmitTimeChange(copy->writer, copy->written_time = copy->story_time = merge->start);
    fstReaderSetFacProcessMaskAll(copy->reader);
    read_changes(copy, copy_change);
    catch_up(copy, merge->end);
    return true;
}

bool merge_waveform(struct merge *merge, const struct wave_file *file, struct error *error)
{
    if (!wave_file_check(file, error))
        return false;
    const char *draft = wave_file_draft(file);
    char *merged = text_format("%s.merged", draft);
    struct copy copy = {
        .merge = merge,
        .reader = fstReaderOpen(draft),
        .writer = fstWriterCreate(merged, true),
    };
    bool ok = copy.reader && copy.writer ? copy_all(&copy, file, error)
                                         : wave_file_lacks_room(file, error);
    fstReaderClose(copy.reader);
    fstWriterClose(copy.writer);
    ok = ok && (rename(merged, draft) == 0 || wave_file_lacks_room(file, error));
    free(copy.cursors);
    free(merged);
    return ok && wave_file_check(file, error);
}
