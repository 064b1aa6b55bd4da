/* Linux's binary block trace. blktrace writes one file for each CPU; they are merged by time. */
#include <errno.h>
#include <limits.h>
#include <linux/blktrace_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/memory.h"
#include "trace/formats/formats.h"

#define ACTION_MASK 0xff
#define MINOR_BITS  20
#define CPU_MARK    ".blktrace."
#define CPU_GAP     1024 /* after so many absent files, no more CPUs are looked for */

/* Version 8, which older systems' headers lack. Its action has room for more categories. */
struct record {
    uint32_t magic, sequence;
    uint64_t time_ns, sector;
    uint32_t bytes, pid;
    uint64_t action;
    uint32_t device, cpu;
    uint16_t error, payload_bytes;
    uint8_t padding[12];
};

#define WIDE_VERSION    8
#define ZONE_APPEND     (UINT64_C(1) << 16)
#define ZONE_MANAGEMENT (UINT64_C(0x1f) << 17) /* reset, reset all, finish, open and close */
#define WRITE_ZEROES    (UINT64_C(1) << 22)

struct cpu_file {
    struct source *source;
    uint64_t records;
    struct record waiting; /* its next event that is a stage of a request */
    enum { FILE_TO_READ, FILE_WAITING, FILE_ENDED } state;
};

struct blktrace_reader {
    struct reader reader;
    struct cpu_file *files;
    size_t count;
    uint32_t named_device;
    char device_name[24];
};

static bool is_magic(uint32_t magic)
{
    return (magic & ~0xffu) == BLK_IO_TRACE_MAGIC && (magic & 0xff) <= WIDE_VERSION;
}

/* Where the CPU's number begins in NAME.blktrace.0, or NULL. */
static const char *cpu_digits(const char *path)
{
    const char *base = strrchr(path, '/');
    const char *mark = strstr(base ? base : path, CPU_MARK);
    return mark && is_digit(mark[strlen(CPU_MARK)]) ? mark + strlen(CPU_MARK) : NULL;
}

bool blktrace_recognize(const struct source *source)
{
    size_t size;
    uint32_t magic = 0;
    const uint8_t *head = source_peek(source, &size);
    /* The file of a CPU that did no I/O is empty, and only its name can tell. */
    if (size == 0)
        return cpu_digits(source_name(source));
    memcpy(&magic, head, size < sizeof magic ? 0 : sizeof magic);
    return is_magic(magic) || is_magic(__builtin_bswap32(magic));
}

/* A record is in the byte order of the machine that was traced. */
#define IN_OUR_ORDER(value, bits) (swapped ? __builtin_bswap##bits(value) : (value))

static void take_narrow(const struct blk_io_trace *from, bool swapped, struct record *record)
{
    record->time_ns = IN_OUR_ORDER(from->time, 64);
    record->sector = IN_OUR_ORDER(from->sector, 64);
    record->bytes = IN_OUR_ORDER(from->bytes, 32);
    record->action = IN_OUR_ORDER(from->action, 32);
    record->device = IN_OUR_ORDER(from->device, 32);
    record->payload_bytes = IN_OUR_ORDER(from->pdu_len, 16);
}

static void take_wide(const struct record *from, bool swapped, struct record *record)
{
    record->time_ns = IN_OUR_ORDER(from->time_ns, 64);
    record->sector = IN_OUR_ORDER(from->sector, 64);
    record->bytes = IN_OUR_ORDER(from->bytes, 32);
    record->action = IN_OUR_ORDER(from->action, 64);
    record->device = IN_OUR_ORDER(from->device, 32);
    record->payload_bytes = IN_OUR_ORDER(from->payload_bytes, 16);
}

static bool has(const struct record *record, uint64_t categories)
{
    return record->action >> BLK_TC_SHIFT & categories;
}

static enum stage stage_of(const struct record *record)
{
    switch (has(record, BLK_TC_NOTIFY) ? 0 : record->action & ACTION_MASK) {
    case __BLK_TA_ISSUE:
        return STAGE_ISSUE;
    case __BLK_TA_QUEUE:
        return STAGE_QUEUE;
    case __BLK_TA_INSERT:
        return STAGE_INSERT;
    case __BLK_TA_COMPLETE:
        return STAGE_COMPLETE;
    case __BLK_TA_REQUEUE:
        return STAGE_REQUEUE;
    default:
        return STAGE_OTHER;
    }
}

static const char cut_short[] = "ends in the middle of this record";

/* With no way to find the next record, the rest of the file is lost. */
static enum reading broken(struct cpu_file *file, const char *cause, struct error *error)
{
    file->state = FILE_ENDED;
    error_set(error, "%s %s", source_name(file->source), cause);
    return READ_BAD;
}

static enum reading read_rest(struct cpu_file *file, void *buffer, size_t size, struct error *error)
{
    size_t got;
    if (!source_read(file->source, buffer, size, &got, error))
        return READ_FAILED;
    return got == size ? READ_NOTHING : broken(file, cut_short, error);
}

static enum reading read_record(struct cpu_file *file, struct error *error)
{
    union {
        struct blk_io_trace narrow;
        struct record wide;
        uint8_t bytes[UINT16_MAX]; /* room for a payload */
    } raw;
    size_t got;
    if (!source_read(file->source, &raw, sizeof raw.narrow, &got, error))
        return READ_FAILED;
    if (got == 0) {
        file->state = FILE_ENDED;
        return READ_NOTHING;
    }
    file->records++;
    if (got < sizeof raw.narrow)
        return broken(file, cut_short, error);
    bool swapped = !is_magic(raw.narrow.magic);
    uint32_t magic = IN_OUR_ORDER(raw.narrow.magic, 32);
    if (!is_magic(magic))
        return broken(file, "holds no blktrace record here, and cannot be read further", error);

    if ((magic & 0xff) == WIDE_VERSION) {
        enum reading reading = read_rest(file, raw.bytes + got, sizeof raw.wide - got, error);
        if (reading != READ_NOTHING)
            return reading;
        take_wide(&raw.wide, swapped, &file->waiting);
    } else {
        take_narrow(&raw.narrow, swapped, &file->waiting);
    }
    if (stage_of(&file->waiting) != STAGE_OTHER)
        file->state = FILE_WAITING;
    size_t payload_bytes = file->waiting.payload_bytes;
    return payload_bytes > 0 ? read_rest(file, raw.bytes, payload_bytes, error) : READ_NOTHING;
}

static enum reading convert(struct blktrace_reader *self, const struct record *record,
                            struct event *event)
{
    if (record->device != self->named_device || !*self->device_name)
        snprintf(self->device_name, sizeof self->device_name, "%u,%u", record->device >> MINOR_BITS,
                 record->device & ((1u << MINOR_BITS) - 1));
    self->named_device = record->device;
    event->device = span_of(self->device_name);
    event->stage = stage_of(record);
    event->flush_first = has(record, BLK_TC_FLUSH);
    if (has(record, BLK_TC_PC | ZONE_MANAGEMENT) || (record->bytes == 0 && !event->flush_first))
        return READ_OTHER;

    event->time_ns = record->time_ns;
    if (__builtin_mul_overflow(record->sector, SECTOR_BYTES, &event->offset_bytes))
        event->offset_bytes = UINT64_MAX;
    event->bytes = record->bytes;
    event->op = has(record, BLK_TC_DISCARD)                              ? COMMAND_DISCARD
                : has(record, BLK_TC_WRITE | ZONE_APPEND | WRITE_ZEROES) ? COMMAND_WRITE
                                                                         : COMMAND_READ;
    event->fua = has(record, BLK_TC_FUA);
    event->hint = has(record, BLK_TC_META) ? HINT_METADATA : HINT_CONCURRENCY;
    return READ_EVENT;
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct blktrace_reader *self = (struct blktrace_reader *)reader;
    struct cpu_file *earliest = NULL;
    for (struct cpu_file *file = self->files; file < self->files + self->count; file++) {
        while (file->state == FILE_TO_READ) {
            enum reading reading = read_record(file, error);
            event->line = file->records;
            if (reading != READ_NOTHING)
                return reading;
        }
        if (file->state == FILE_WAITING &&
            (!earliest || file->waiting.time_ns < earliest->waiting.time_ns))
            earliest = file;
    }
    if (!earliest)
        return READ_END;
    earliest->state = FILE_TO_READ;
    event->line = earliest->records;
    return convert(self, &earliest->waiting, event);
}

static double progress(const struct reader *reader)
{
    return source_progress(((const struct blktrace_reader *)reader)->files[0].source);
}

static void close_reader(struct reader *reader)
{
    struct blktrace_reader *self = (struct blktrace_reader *)reader;
    for (size_t i = 0; i < self->count; i++)
        source_close(self->files[i].source);
    free(self->files);
    free(self);
}

static void add_file(struct blktrace_reader *self, struct source *source)
{
    self->files = must_resize(self->files, self->count + 1, sizeof *self->files);
    self->files[self->count++] = (struct cpu_file){.source = source};
}

/* The CPUs below the highest that have no file. blktrace writes one even for an idle CPU. */
struct gaps {
    unsigned long count, first;
};

/* Beside NAME.blktrace.0.gz, the other CPUs' files are NAME.blktrace.1.gz and so on. */
static char *path_for_cpu(const char *path, unsigned long cpu)
{
    const char *digits = cpu_digits(path);
    return text_format("%.*s%lu%s", (int)(digits - path), path, cpu,
                       digits + strspn(digits, "0123456789"));
}

/* The path itself, and then the other CPUs' files. */
static struct text_list list_files(const char *path, struct gaps *gaps)
{
    char **paths = must_allocate(1, sizeof *paths);
    size_t count = 0;
    paths[count++] = must_copy(path);
    const char *digits = cpu_digits(path);
    unsigned long own = digits ? strtoul(digits, NULL, 10) : 0, absent = 0;

    for (unsigned long cpu = 0; digits && absent < CPU_GAP; cpu++) {
        char *sibling = path_for_cpu(path, cpu);
        bool is_sibling = cpu != own && access(sibling, F_OK) == 0;
        if (is_sibling) {
            paths = must_resize(paths, count + 1, sizeof *paths);
            paths[count++] = sibling;
        } else {
            free(sibling);
        }
        if (cpu != own && !is_sibling) {
            absent++;
            continue;
        }
        gaps->first = gaps->count > 0 ? gaps->first : cpu - absent;
        gaps->count += absent;
        absent = 0;
    }
    struct text_list list = text_list_of(paths, count);
    while (count > 0)
        free(paths[--count]);
    free(paths);
    return list;
}

static void note_gaps(const struct gaps *gaps, const char *path, struct notes *notes)
{
    if (gaps->count == 0)
        return;
    char *missing = path_for_cpu(path, gaps->first);
    notes_add(notes, "warning: %s is missing; CPUs without a file, whose requests are lost: %lu",
              missing, gaps->count);
    free(missing);
}

static bool add_sibling(struct blktrace_reader *self, const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size == 0)
        return true;
    struct source *source = source_open(path, error);
    if (source)
        add_file(self, source);
    return source != NULL;
}

static bool add_siblings(struct blktrace_reader *self, const char *path, struct notes *notes,
                         struct error *error)
{
    struct gaps gaps = {0};
    struct text_list files = list_files(path, &gaps);
    bool ok = true;
    for (size_t i = 1; ok && i < files.count; i++)
        ok = add_sibling(self, files.items[i], error);
    text_list_free(&files);
    note_gaps(&gaps, path, notes);
    return ok;
}

bool blktrace_find_first_file(const char *stem, char *path, size_t size)
{
    static const char *const suffixes[] = {"", ".gz", ".bz2", ".xz", ".zst"};
    struct stat status;
    if (strcmp(stem, "-") == 0 || stat(stem, &status) == 0 || errno != ENOENT)
        return false;
    for (unsigned cpu = 0; cpu < CPU_GAP; cpu++) {
        for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
            snprintf(path, size, "%s" CPU_MARK "%u%s", stem, cpu, suffixes[i]);
            if (stat(path, &status) == 0)
                return true;
        }
    }
    return false;
}

struct text_list blktrace_files(const char *name)
{
    char first[PATH_MAX];
    bool is_stem = blktrace_find_first_file(name, first, sizeof first);
    return list_files(is_stem ? first : name, &(struct gaps){0});
}

struct reader *blktrace_open(struct source *source, struct notes *notes, struct error *error)
{
    struct blktrace_reader *self = must_allocate(1, sizeof *self);
    self->reader = (struct reader){.next = next,
                                   .progress = progress,
                                   .close = close_reader,
                                   .format = "blktrace",
                                   .has_stages = true};
    add_file(self, source);
    if (source_is_file(source) && !add_siblings(self, source_name(source), notes, error)) {
        close_reader(&self->reader);
        return NULL;
    }
    if (self->count > 1)
        notes_add(notes, "read as blktrace, merged with the other CPUs' files: %zu in all",
                  self->count);
    else
        notes_add(notes, "read as blktrace");
    return &self->reader;
}
