/* Locks, reads, writes and syncs the image file. */
#include "nbd/image.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/file.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "interface/command.h"

#define ZEROS_SECTORS 128u

/* The two kinds of lock do not see each other. flock(1) takes the first, and QEMU the second. */
static bool lock(const struct image *image, const char *path, struct error *error)
{
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (flock(image->fd, LOCK_EX | LOCK_NB) == 0 && fcntl(image->fd, F_OFD_SETLK, &whole) == 0)
        return true;
    if (errno == EAGAIN || errno == EACCES)
        return error_set(error, "%s: another program has it locked; stop that one first", path);
    return error_set(error, "%s: cannot lock it: %s", path, strerror(errno));
}

static bool measure(struct image *image, const char *path, struct error *error)
{
    struct stat status;
    if (fstat(image->fd, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISBLK(status.st_mode)))
        return error_set(error, "%s: an image must be a file or a block device", path);
    int64_t bytes = lseek(image->fd, 0, SEEK_END);
    if (bytes <= 0)
        return error_set(error, "%s: it is empty; give it a size with `truncate -s 1G`", path);
    if (bytes % SECTOR_BYTES)
        return error_set(error,
                         "%s: its %" PRId64 " bytes are not a whole number of sectors; "
                         "pad it with `truncate -s %%512`",
                         path, bytes);
    image->sectors = (uint64_t)bytes / SECTOR_BYTES;
    return true;
}

bool image_open(struct image *image, const char *path, struct error *error)
{
    /* Without O_CREAT, O_EXCL only refuses a block device that is mounted. */
    *image = (struct image){.fd = open(path, O_RDWR | O_EXCL | O_CLOEXEC)};
    if (image->fd < 0)
        return error_set(error, "%s: %s%s", path, strerror(errno),
                         errno == ENOENT ? "; make an image with `truncate -s 1G`" : "");
    if (lock(image, path, error) && measure(image, path, error))
        return true;
    image_close(image);
    return false;
}

void image_close(struct image *image)
{
    if (image->fd >= 0)
        close(image->fd);
    image->fd = -1;
}

int image_read(struct image *image, uint64_t lba, uint32_t sectors, void *data)
{
    for (size_t done = 0, size = (size_t)sectors * SECTOR_BYTES; done < size;) {
        ssize_t got = pread(image->fd, (char *)data + done, size - done, lba * SECTOR_BYTES + done);
        if (got <= 0)
            return got ? errno : EIO; /* someone has cut the file short */
        done += got;
        image->bytes_read += got;
    }
    return 0;
}

int image_write(struct image *image, uint64_t lba, uint32_t sectors, const void *data)
{
    for (size_t done = 0, size = (size_t)sectors * SECTOR_BYTES; done < size;) {
        ssize_t put =
            pwrite(image->fd, (const char *)data + done, size - done, lba * SECTOR_BYTES + done);
        if (put <= 0)
            return put ? errno : EIO;
        done += put;
        image->bytes_written += put;
    }
    return 0;
}

static int write_zeros(struct image *image, uint64_t lba, uint32_t sectors)
{
    static const char zeros[ZEROS_SECTORS * SECTOR_BYTES];
    int failure = 0;
    for (uint64_t done = 0; done < sectors && !failure; done += ZEROS_SECTORS)
        failure = image_write(image, lba + done, MIN(ZEROS_SECTORS, sectors - done), zeros);
    return failure;
}

int image_discard(struct image *image, uint64_t lba, uint32_t sectors)
{
    if (fallocate(image->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, lba * SECTOR_BYTES,
                  (off_t)sectors * SECTOR_BYTES) == 0)
        return 0;
    return write_zeros(image, lba, sectors); /* not every file system or device has holes */
}

int image_sync(struct image *image)
{
    image->syncs++;
    if (fdatasync(image->fd) != 0 && !image->sync_error)
        image->sync_error = errno;
    return image->sync_error;
}
