/* Linux's binary block trace. blktrace writes one file for each CPU; they are merged by time. */
#include <limits.h>
#include <linux/blktrace_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "trace/formats/formats.h"

#define ACTION_MASK 0xff
#define MINOR_BITS  20
#define CPU_MARK    ".blktrace."
#define MAX_CPUS    1024

struct cpu_file {
    struct source *source;
    uint64_t records;
    struct blk_io_trace waiting; /* its next issue or queue event */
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
    return (magic & ~0xffu) == BLK_IO_TRACE_MAGIC && (magic & 0xff) <= 7;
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
static void swap_bytes(struct blk_io_trace *record)
{
    record->magic = __builtin_bswap32(record->magic);
    record->time = __builtin_bswap64(record->time);
    record->sector = __builtin_bswap64(record->sector);
    record->bytes = __builtin_bswap32(record->bytes);
    record->action = __builtin_bswap32(record->action);
    record->device = __builtin_bswap32(record->device);
    record->pdu_len = __builtin_bswap16(record->pdu_len);
}

static bool has(const struct blk_io_trace *record, uint32_t category)
{
    return record->action >> BLK_TC_SHIFT & category;
}

/* With no way to find the next record, the rest of the file is lost. */
static enum reading broken(struct cpu_file *file, const char *cause, struct error *error)
{
    file->state = FILE_ENDED;
    error_set(error, "%s %s", source_name(file->source), cause);
    return READ_BAD;
}

static enum reading read_record(struct cpu_file *file, struct error *error)
{
    static const char cut_short[] = "ends in the middle of this record";
    struct blk_io_trace *record = &file->waiting;
    size_t got;
    if (!source_read(file->source, record, sizeof *record, &got, error))
        return READ_FAILED;
    if (got == 0) {
        file->state = FILE_ENDED;
        return READ_NOTHING;
    }
    file->records++;
    if (got < sizeof *record)
        return broken(file, cut_short, error);
    if (!is_magic(record->magic))
        swap_bytes(record);
    if (!is_magic(record->magic))
        return broken(file, "holds no blktrace record here, and cannot be read further", error);

    uint8_t payload[UINT16_MAX];
    if (!source_read(file->source, payload, record->pdu_len, &got, error))
        return READ_FAILED;
    if (got < record->pdu_len)
        return broken(file, cut_short, error);
    unsigned action = record->action & ACTION_MASK;
    if (!has(record, BLK_TC_NOTIFY) && (action == __BLK_TA_ISSUE || action == __BLK_TA_QUEUE))
        file->state = FILE_WAITING;
    return READ_NOTHING;
}

static enum reading convert(struct blktrace_reader *self, const struct blk_io_trace *record,
                            struct event *event)
{
    event->queued_only = (record->action & ACTION_MASK) == __BLK_TA_QUEUE;
    event->flush_first = has(record, BLK_TC_FLUSH);
    if (has(record, BLK_TC_PC) || (record->bytes == 0 && !event->flush_first))
        return READ_OTHER;

    if (record->device != self->named_device || !*self->device_name)
        snprintf(self->device_name, sizeof self->device_name, "%u,%u", record->device >> MINOR_BITS,
                 record->device & ((1u << MINOR_BITS) - 1));
    self->named_device = record->device;
    event->device = span_of(self->device_name);
    event->time_ns = record->time;
    if (__builtin_mul_overflow(record->sector, SECTOR_BYTES, &event->offset_bytes))
        event->offset_bytes = UINT64_MAX;
    event->bytes = record->bytes;
    event->op = has(record, BLK_TC_DISCARD) ? COMMAND_DISCARD
                : has(record, BLK_TC_WRITE) ? COMMAND_WRITE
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
            (!earliest || file->waiting.time < earliest->waiting.time))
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

/* Beside NAME.blktrace.0.gz, the other CPUs' files are NAME.blktrace.1.gz and so on. */
static bool add_siblings(struct blktrace_reader *self, const char *path, struct error *error)
{
    const char *digits = cpu_digits(path);
    if (!digits)
        return true;
    char *suffix;
    unsigned long own = strtoul(digits, &suffix, 10);

    for (unsigned long cpu = 0; cpu < MAX_CPUS; cpu++) {
        char sibling[PATH_MAX];
        struct stat status;
        snprintf(sibling, sizeof sibling, "%.*s%lu%s", (int)(digits - path), path, cpu, suffix);
        if (cpu == own || stat(sibling, &status) != 0 || status.st_size == 0)
            continue;
        struct source *source = source_open(sibling, error);
        if (!source)
            return false;
        add_file(self, source);
    }
    return true;
}

struct reader *blktrace_open(struct source *source, struct notes *notes, struct error *error)
{
    struct blktrace_reader *self = must_allocate(1, sizeof *self);
    self->reader = (struct reader){
        .next = next, .progress = progress, .close = close_reader, .format = "blktrace"};
    add_file(self, source);
    if (source_is_file(source) && !add_siblings(self, source_name(source), error)) {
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
