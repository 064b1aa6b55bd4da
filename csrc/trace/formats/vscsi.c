/* VMware's vscsiStats traces: little-endian records in one of two versions, with no header. */
#include <endian.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/units.h"
#include "trace/formats/formats.h"
#include "trace/layout.h"

#define BUFFER_BYTES (32 * 40 * 48) /* whole records of either version */
#define SECTOR_AT    16
#define TIME_AT      24

static const struct version {
    unsigned number; /* the high byte of the 16 bits after the opcode */
    size_t record_bytes;
    size_t opcode_at, length_at;
} versions[] = {{1, 32, 12, 4}, {2, 40, 0, 8}};

struct vscsi_reader {
    struct reader reader;
    struct source *source;
    const struct version *version;
    uint64_t records;
    const uint8_t *next, *end;
    uint8_t buffer[BUFFER_BYTES];
};

static uint64_t little_endian(const uint8_t *bytes, size_t count)
{
    uint64_t value = 0;
    memcpy(&value, bytes, count);
    return le64toh(value);
}

static bool is_record(const struct version *version, const uint8_t *record)
{
    return record[version->opcode_at + 1] == 0 && record[version->opcode_at + 3] == version->number;
}

static const struct version *version_of(const struct source *source)
{
    size_t size;
    const uint8_t *head = source_peek(source, &size);
    for (size_t i = 0; i < sizeof versions / sizeof *versions; i++) {
        size_t records = size / versions[i].record_bytes, good = 0;
        for (size_t j = 0; j < records; j++)
            good += is_record(&versions[i], head + j * versions[i].record_bytes);
        if (good > records * 3 / 4)
            return &versions[i];
    }
    return NULL;
}

bool vscsi_recognize(const struct source *source)
{
    size_t size;
    const uint8_t *head = source_peek(source, &size);
    const struct version *version = version_of(source);
    /* Two bytes of each record could match by chance, so some must also be a SCSI request. */
    for (size_t at = 0; version && at + version->record_bytes <= size;
         at += version->record_bytes) {
        struct event event;
        if (operation_from_scsi(head[at + version->opcode_at], &event) == READ_EVENT)
            return true;
    }
    return false;
}

/* Gives READ_EVENT if a whole record is at hand. */
__attribute__((cold)) static enum reading refill(struct vscsi_reader *self, struct event *event,
                                                 struct error *error)
{
    size_t left = (size_t)(self->end - self->next);
    if (left == 0) {
        if (!source_read(self->source, self->buffer, sizeof self->buffer, &left, error))
            return READ_FAILED;
        self->next = self->buffer;
        self->end = self->buffer + left;
    }
    if (left == 0)
        return READ_END;
    if (left >= self->version->record_bytes)
        return READ_EVENT;
    self->next = self->end;
    event->line = ++self->records;
    error_set(error, "the file ends in the middle of this record");
    return READ_BAD;
}

static enum reading next(struct reader *reader, struct event *event, struct error *error)
{
    struct vscsi_reader *self = (struct vscsi_reader *)reader;
    const struct version *version = self->version;
    if ((size_t)(self->end - self->next) < version->record_bytes) {
        enum reading reading = refill(self, event, error);
        if (reading != READ_EVENT)
            return reading;
    }
    const uint8_t *record = self->next;
    self->next += version->record_bytes;
    event->line = ++self->records;
    if (!is_record(version, record)) {
        error_set(error, "this is not a record of vscsi version %u", version->number);
        return READ_BAD;
    }

    enum reading reading = operation_from_scsi(record[version->opcode_at], event);
    event->bytes = little_endian(record + version->length_at, 4);
    if (__builtin_mul_overflow(little_endian(record + SECTOR_AT, 8), SECTOR_BYTES,
                               &event->offset_bytes))
        event->offset_bytes = UINT64_MAX;
    if (reading == READ_EVENT && __builtin_mul_overflow(little_endian(record + TIME_AT, 8),
                                                        reader->time_unit_ns, &event->time_ns)) {
        error_set(error, "the time is too large for its unit, which --time-unit sets");
        return READ_BAD;
    }
    return reading;
}

static double progress(const struct reader *reader)
{
    const struct vscsi_reader *self = (const struct vscsi_reader *)reader;
    double taken = (double)self->records * (double)self->version->record_bytes;
    double waiting = (double)(self->end - self->next);
    return source_progress(self->source) * (taken + 1) / (taken + waiting + 1);
}

static void close_reader(struct reader *reader)
{
    source_close(((struct vscsi_reader *)reader)->source);
    free(reader);
}

struct reader *vscsi_open(struct source *source, const struct choices *choices, struct notes *notes)
{
    struct vscsi_reader *self = must_allocate(1, sizeof *self);
    const struct version *version = version_of(source);
    self->source = source;
    self->next = self->end = self->buffer;
    self->version = version ? version : &versions[0];
    self->reader = (struct reader){
        .next = next,
        .progress = progress,
        .close = close_reader,
        .format = "vscsi",
        .time_unit_ns = choices->time_unit_ns ? choices->time_unit_ns : NS_PER_US,
    };
    notes_add(notes, "read as vscsi version %u: times in %s, addresses in sectors, sizes in bytes",
              self->version->number, time_unit_name(self->reader.time_unit_ns));
    return &self->reader;
}
