/* Reads a file through zlib and libarchive, which undo any compression. */
#include "base/source.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define BLOCK_BYTES 65536

struct source {
    struct archive *archive;
    gzFile file;        /* NULL if it is in memory */
    bool named;         /* rather than standard input */
    int64_t file_bytes; /* 0 if unknown */
    bool regular;
    bool ended;
    bool verbatim;       /* libarchive hands on what zlib gives it, unchanged */
    uint64_t lent_bytes; /* if so, those that it has yet to hand on */
    size_t head_bytes;
    size_t head_taken;
    uint8_t head[SOURCE_PEEK_BYTES];
    uint8_t block[BLOCK_BYTES];
    char name[];
};

static bool damaged(const struct source *source, struct error *error)
{
    const char *cause = archive_error_string(source->archive);
    return error_set(error, "%s: cannot read it (%s); if it is damaged or cut short, copy it again",
                     source->name, cause ? cause : "bad compressed data");
}

/* A tar or zip file may also hold folders, and what macOS adds about each file. */
static bool is_content(struct archive_entry *entry)
{
    const char *path = archive_entry_pathname(entry);
    const char *slash = path ? strrchr(path, '/') : NULL;
    return archive_entry_filetype(entry) == AE_IFREG &&
           !(path && strncmp(slash ? slash + 1 : path, "._", 2) == 0);
}

static bool next_member(struct source *source, bool *found, struct error *error)
{
    struct archive_entry *entry;
    int status;
    do
        status = archive_read_next_header(source->archive, &entry);
    while ((status == ARCHIVE_OK || status == ARCHIVE_WARN) && !is_content(entry));
    *found = status == ARCHIVE_OK || status == ARCHIVE_WARN;
    return *found || status == ARCHIVE_EOF || damaged(source, error);
}

static bool finish(struct source *source, struct error *error)
{
    bool another;
    source->ended = true;
    if (source->verbatim)
        return true;
    if (!next_member(source, &another, error))
        return false;
    return !another ||
           error_set(error, "%s: the archive holds several files; unpack it and name one of them",
                     source->name);
}

/* libarchive would not test a gzip file's checksum. zlib does, and lets other files through. */
static la_ssize_t read_file(struct source *source, void *buffer, size_t size)
{
    int bytes = gzread(source->file, buffer, size < INT_MAX ? size : INT_MAX), status;
    const char *cause = gzerror(source->file, &status);
    if (status == Z_OK)
        return bytes;
    const char *after_name = strchr(cause, ' ');
    archive_set_error(source->archive, EIO, "%s", after_name ? after_name + 1 : cause);
    return ARCHIVE_FATAL;
}

/* Where libarchive has nothing to undo, going round it saves a copy of every byte. */
static la_ssize_t read_some(struct source *source, void *buffer, size_t size)
{
    if (!source->verbatim)
        return archive_read_data(source->archive, buffer, size);
    if (source->lent_bytes == 0)
        return read_file(source, buffer, size);
    la_ssize_t bytes = archive_read_data(source->archive, buffer,
                                         size < source->lent_bytes ? size : source->lent_bytes);
    source->lent_bytes -= bytes > 0 ? (uint64_t)bytes : 0;
    return bytes;
}

static bool unpack(struct source *source, uint8_t *buffer, size_t size, size_t *got,
                   struct error *error)
{
    while (*got < size && !source->ended) {
        la_ssize_t bytes = read_some(source, buffer + *got, size - *got);
        if (bytes < 0)
            return damaged(source, error);
        if (bytes == 0)
            return finish(source, error);
        *got += (size_t)bytes;
    }
    return true;
}

static struct source *create(const char *name, struct error *error)
{
    size_t name_bytes = strlen(name) + 1;
    struct source *source = calloc(1, sizeof *source + name_bytes);
    struct archive *archive = source ? archive_read_new() : NULL;
    if (!archive) {
        free(source);
        error_set(error, "%s: out of memory", name);
        return NULL;
    }
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_format_zip_streamable(archive);
    archive_read_support_format_tar(archive);
    archive_read_support_format_empty(archive);
    archive_read_support_format_raw(archive);
    source->archive = archive;

    memcpy(source->name, name, name_bytes);
    return source;
}

static struct source *start(struct source *source, int open_status, struct error *error)
{
    bool found = false;
    bool ok =
        open_status == ARCHIVE_OK ? next_member(source, &found, error) : damaged(source, error);
    /* A crash can leave a file of zeros, which libarchive takes for a tar file. */
    if (ok && !found && archive_format(source->archive) != ARCHIVE_FORMAT_EMPTY)
        ok = error_set(error,
                       "%s: it begins with NUL bytes, or is an archive with no file in it; "
                       "check that this is the right file, and undamaged",
                       source->name);
    source->ended = !found;
    source->verbatim = found && source->file && archive_filter_count(source->archive) == 1 &&
                       archive_format(source->archive) == ARCHIVE_FORMAT_RAW;
    if (ok && unpack(source, source->head, sizeof source->head, &source->head_bytes, error))
        return source;
    source_close(source);
    return NULL;
}

static la_ssize_t read_block(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    struct source *source = context;
    la_ssize_t bytes = read_file(source, source->block, sizeof source->block);
    *block = source->block;
    source->lent_bytes += bytes > 0 ? (uint64_t)bytes : 0;
    return bytes;
}

static bool open_file(struct source *source, const char *path, struct error *error)
{
    struct stat status;
    int fd =
        source->named ? open(path, O_RDONLY | O_CLOEXEC) : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    if (fd < 0)
        return error_set(error, "%s: %s; check the path", source->name, strerror(errno));
    source->file = gzdopen(fd, "rb");
    if (!source->file) {
        close(fd);
        return error_set(error, "%s: out of memory", source->name);
    }
    if (fstat(fd, &status) != 0 || S_ISDIR(status.st_mode))
        return error_set(error, "%s: this is a folder; name a file", source->name);
    source->regular = S_ISREG(status.st_mode);
    source->file_bytes = source->regular ? status.st_size : 0;
    return true;
}

struct source *source_open(const char *path, struct error *error)
{
    bool named = strcmp(path, "-") != 0;
    struct source *source = create(named ? path : "standard input", error);
    if (!source)
        return NULL;
    source->named = named;
    if (open_file(source, path, error))
        return start(source, archive_read_open(source->archive, source, NULL, read_block, NULL),
                     error);
    source_close(source);
    return NULL;
}

struct source *source_open_memory(const char *name, const void *data, size_t size,
                                  struct error *error)
{
    struct source *source = create(name, error);
    if (!source)
        return NULL;
    return start(source, archive_read_open_memory(source->archive, data, size), error);
}

void source_close(struct source *source)
{
    if (!source)
        return;
    archive_read_free(source->archive);
    if (source->file)
        gzclose(source->file);
    free(source);
}

const uint8_t *source_peek(const struct source *source, size_t *size)
{
    *size = source->head_bytes;
    return source->head;
}

static size_t take_held(struct source *source, void *buffer, size_t size)
{
    size_t held = source->head_bytes - source->head_taken, taken = held < size ? held : size;
    memcpy(buffer, source->head + source->head_taken, taken);
    source->head_taken += taken;
    return taken;
}

bool source_read(struct source *source, void *buffer, size_t size, size_t *got, struct error *error)
{
    *got = take_held(source, buffer, size);
    if (*got == size)
        return true;
    if (size >= sizeof source->head)
        return unpack(source, buffer, size, got, error);

    /* Records are small, and a call to libarchive for each would cost more than all the rest. */
    source->head_bytes = source->head_taken = 0;
    if (!unpack(source, source->head, sizeof source->head, &source->head_bytes, error))
        return false;
    *got += take_held(source, (uint8_t *)buffer + *got, size - *got);
    return true;
}

const char *source_name(const struct source *source)
{
    return source->name;
}

bool source_is_file(const struct source *source)
{
    return source->named && source->regular;
}

double source_progress(const struct source *source)
{
    if (source->file_bytes == 0)
        return -1;
    return (double)gzoffset(source->file) / (double)source->file_bytes;
}
