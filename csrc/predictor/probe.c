#include "predictor/probe.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/units.h"
#include "interface/command.h"

#define BUFFER_BYTES (MONITOR_LONGEST_SECTORS * SECTOR_BYTES)
#define PAGE_BYTES   4096

struct real_device {
    const char *path;
    int fd;
    void *buffer;
    uint64_t reads;
    void (*progress)(double fraction, uint64_t count, const char *things);
};

static uint64_t clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

static bool read_real(void *context, uint64_t pause_ns, uint64_t lba, uint32_t sectors,
                      uint64_t *response_ns, struct error *error)
{
    struct real_device *device = context;
    device->progress(-1, device->reads++, "reads");
    /* Rest by spinning: after a sleep, a cold CPU would make the next read look slow. */
    uint64_t start_ns = clock_ns();
    for (uint64_t until_ns = start_ns + pause_ns; start_ns < until_ns;)
        start_ns = clock_ns();
    ssize_t bytes = (ssize_t)sectors * SECTOR_BYTES;
    ssize_t got = pread(device->fd, device->buffer, bytes, (off_t)(lba * SECTOR_BYTES));
    *response_ns = clock_ns() - start_ns;
    return got == bytes || error_set(error, "%s: cannot read sector %" PRIu64 ": %s", device->path,
                                     lba, got < 0 ? strerror(errno) : "it has become shorter");
}

/* A hole is answered by the file system, and tells nothing of the device. */
static bool measure(const struct real_device *device, uint64_t *sectors, struct error *error)
{
    off_t bytes = lseek(device->fd, 0, SEEK_END), hole = lseek(device->fd, 0, SEEK_HOLE);
    *sectors = bytes > 0 ? bytes / SECTOR_BYTES : 0;
    if (*sectors < MONITOR_LEAST_SECTORS)
        return error_set(error,
                         "%s: too small to probe; use at least 64 MiB, and several times "
                         "the device's cache",
                         device->path);
    if (hole >= 0 && hole < bytes)
        return error_set(error,
                         "%s has holes, which are read without the device; use a file "
                         "that has been written throughout",
                         device->path);
    return true;
}

static bool open_device(struct real_device *device, struct error *error)
{
    struct stat status;
    if (stat(device->path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
        return error_set(error, "%s is neither a block device nor a plain file", device->path);
    device->fd = open(device->path, O_RDONLY | O_DIRECT | O_CLOEXEC);
    if (device->fd < 0 && errno == EINVAL)
        return error_set(error, "%s: its file system has no O_DIRECT; use a file on a disk",
                         device->path);
    if (device->fd < 0)
        return error_set(error, "%s: %s", device->path, strerror(errno));
    if (!(device->buffer = aligned_alloc(PAGE_BYTES, BUFFER_BYTES)))
        return error_set(error, "out of memory");
    explicit_bzero(device->buffer, BUFFER_BYTES); /* so that no page fault is timed */
    return true;
}

bool probe_path(const char *path, const struct monitor_options *options,
                void (*progress)(double fraction, uint64_t count, const char *things),
                struct profile *profile, struct error *error)
{
    struct real_device real = {.path = path, .fd = -1, .progress = progress};
    struct monitor_device device = {.read = read_real, .context = &real};
    bool ok = open_device(&real, error) && measure(&real, &device.capacity_sectors, error) &&
              monitor_run(&device, options, profile, error);
    free(real.buffer);
    if (real.fd >= 0)
        close(real.fd);
    return ok;
}
