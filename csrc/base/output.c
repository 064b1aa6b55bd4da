/* Finds where an output really goes, collects it in a draft, and puts the draft in place. */
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/drafts.h"
#include "base/escape.h"
#include "base/memory.h"

#define MAX_LINKS    40 /* as in the kernel */
#define BUFFER_BYTES (64u << 10)

struct output {
    char *name;          /* as the user gave it */
    char *target;        /* the plain file that it leads to; NULL for a device, a FIFO and so on */
    int device;          /* then this is open on it; else -1 */
    struct draft *draft; /* NULL if the stream goes straight to the device */
    int draft_file;      /* under the stream, or -1 */
    FILE *stream;
    int failure; /* the errno of the first step that failed */
};

/* Where a path leads */

/* With its last slash; to be freed. */
static char *folder_of(const char *path)
{
    int length = (int)(basename(path) - path);
    return length ? text_format("%.*s", length, path) : must_copy("./");
}

/* A link in /proc, where /dev/stdout and /dev/fd/3 lead, stands for a file that is already open. */
static bool is_in_proc(const char *folder)
{
    struct statfs system;
    return statfs(folder, &system) == 0 && system.f_type == PROC_SUPER_MAGIC;
}

/* The name, to be freed, under which a plain file is or would be stored. NULL for anything else. */
static char *plain_target(const char *name)
{
    struct stat status;
    if (!*name || strcmp(name, "-") == 0 ||
        (stat(name, &status) == 0 ? !S_ISREG(status.st_mode) : errno != ENOENT))
        return NULL;
    char *path = must_copy(name), link[PATH_MAX];
    for (int links = 0; path && links < MAX_LINKS; links++) {
        ssize_t length = readlink(path, link, sizeof link - 1);
        if (length <= 0)
            break;
        link[length] = '\0';
        char *folder = folder_of(path);
        free(path);
        path = is_in_proc(folder) ? NULL : text_format("%s%s", *link == '/' ? "" : folder, link);
        free(folder);
    }
    return path;
}

static bool are_one_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool share_folder(const char *path, const char *other_path)
{
    char *folder = folder_of(path), *other_folder = folder_of(other_path);
    struct stat a, b;
    bool shared = stat(folder, &a) == 0 && stat(other_folder, &b) == 0 && are_one_inode(&a, &b);
    free(folder);
    free(other_folder);
    return shared;
}

bool outputs_collide(const char *path, const char *other_path)
{
    char *a = plain_target(path), *b = plain_target(other_path);
    bool collide = a && b && strcmp(basename(a), basename(b)) == 0 && share_folder(a, b);
    free(a);
    free(b);
    return collide;
}

/* Writing */

/* Passes on whether a system call worked, and remembers why the first one did not. */
static bool worked(struct output *output, bool ok)
{
    if (!ok && !output->failure)
        output->failure = errno ? errno : EIO;
    return ok;
}

static bool write_all(struct output *output, int file, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size && !output->failure;) {
        ssize_t put = write(file, bytes + done, size - done);
        if (put > 0)
            done += put;
        else
            worked(output, put < 0 && errno == EINTR);
    }
    return !output->failure;
}

static ssize_t write_from_stream(void *context, const char *bytes, size_t size)
{
    struct output *output = context;
    int file = output->draft ? output->draft_file : output->device;
    return write_all(output, file, bytes, size) ? (ssize_t)size : 0;
}

FILE *output_stream(const struct output *output)
{
    return output->stream;
}

const char *output_draft_path(const struct output *output)
{
    return output->draft->path;
}

bool output_check(const struct output *output, struct error *error)
{
    return !output->failure ||
           error_set(error, "%s: cannot write it: %s",
                     strcmp(output->name, "-") == 0 ? "standard output" : output->name,
                     strerror(output->failure));
}

/* Opening */

/* Standard output under another name shares its place in the file, or the two would overlap. */
static int open_device(const char *name)
{
    struct stat named, standard;
    if (strcmp(name, "-") != 0 &&
        (stat(name, &named) != 0 || fstat(STDOUT_FILENO, &standard) != 0 ||
         !are_one_inode(&named, &standard)))
        return open(name, O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC);
    fflush(stdout);
    return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
}

static bool open_temporary_draft(struct output *output)
{
    const char *folder = getenv("TMPDIR");
    char *beside = text_format("%s/platter", folder && *folder ? folder : P_tmpdir);
    output->draft = draft_new(beside);
    free(beside);
    return output->draft != NULL;
}

/* A read-only file is refused, though a rename could replace it. A read-only folder is not. */
static bool open_draft(struct output *output)
{
    bool exists = access(output->target, F_OK) == 0;
    if (exists && access(output->target, W_OK) != 0)
        return false;
    output->draft = draft_new(output->target);
    return output->draft ||
           (exists && (errno == EACCES || errno == EROFS) && open_temporary_draft(output));
}

static bool open_stream(struct output *output)
{
    if (output->draft) {
        output->draft_file = open(output->draft->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
        if (output->draft_file < 0)
            return false;
    }
    output->stream = fopencookie(output, "w", (cookie_io_functions_t){.write = write_from_stream});
    return output->stream != NULL;
}

static struct output *open_output(const char *path, bool by_name, struct error *error)
{
    struct output *output = must_allocate(1, sizeof *output);
    *output = (struct output){must_copy(path), plain_target(path), .device = -1, .draft_file = -1};
    bool ok = output->target ? open_draft(output) : (output->device = open_device(path)) >= 0;
    if (ok && by_name)
        ok = output->draft || open_temporary_draft(output);
    else if (ok)
        ok = open_stream(output);
    if (worked(output, ok))
        return output;
    output_check(output, error);
    output_close(output, false, error);
    return NULL;
}

struct output *output_open(const char *path, struct error *error)
{
    return open_output(path, false, error);
}

struct output *output_open_by_name(const char *path, struct error *error)
{
    return open_output(path, true, error);
}

/* Closing */

static void copy_to_device(struct output *output, int draft)
{
    char block[BUFFER_BYTES];
    ssize_t got;
    while ((got = read(draft, block, sizeof block)) > 0)
        if (!write_all(output, output->device, block, got))
            return;
    worked(output, got == 0);
}

/* The new file gets the old one's permissions, and is on the disk before the old one goes. */
static bool succeed_old_file(int draft, const char *target)
{
    struct stat old;
    if (stat(target, &old) != 0)
        return true;
    bool same_group =
        fchown(draft, old.st_uid, old.st_gid) == 0 || fchown(draft, -1, old.st_gid) == 0;
    fchmod(draft, old.st_mode & (same_group ? ACCESSPERMS : S_IRWXU | S_IRWXO));
    return fsync(draft) == 0 || errno == EINVAL;
}

static void replace_target(struct output *output, int draft)
{
    if (!worked(output, succeed_old_file(draft, output->target)) ||
        rename(output->draft->path, output->target) == 0)
        return;
    /* Its folder is not ours to change, or it is a mount point, as in a container. */
    bool fixed = errno == EACCES || errno == EPERM || errno == EXDEV || errno == EBUSY;
    if (worked(output, fixed && (output->device = open_device(output->target)) >= 0))
        copy_to_device(output, draft);
}

static void deliver_draft(struct output *output)
{
    int draft = open(output->draft->path, O_RDONLY | O_CLOEXEC);
    if (!worked(output, draft >= 0))
        return;
    if (output->target)
        replace_target(output, draft);
    else
        copy_to_device(output, draft);
    close(draft);
}

bool output_close(struct output *output, bool keep, struct error *error)
{
    if (!output)
        return keep;
    if (output->stream)
        fclose(output->stream);
    if (output->draft_file >= 0)
        worked(output, close(output->draft_file) == 0);
    if (keep && output->draft && !output->failure)
        deliver_draft(output);
    if (output->device >= 0)
        worked(output, close(output->device) == 0);
    bool kept = keep && output_check(output, error);
    draft_free(output->draft);
    free(output->target);
    free(output->name);
    free(output);
    return kept;
}
