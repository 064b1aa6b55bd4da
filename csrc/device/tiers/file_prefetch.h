/* Prefetch that needs a file server's view: scans of metadata, and numbered files read in order. */
#ifndef PLATTER_DEVICE_TIERS_FILE_PREFETCH_H
#define PLATTER_DEVICE_TIERS_FILE_PREFETCH_H

#include <limits.h>

#include "device/device.h"
#include "device/tiers/tiers_config.h"

#define FILE_PREFETCH_TRAILS 8 /* how many scans, and series of files, are tracked */

struct extent {
    uint64_t lba, sectors;
};

struct file_prefetch {
    const struct tiers_config *config;
    struct file_directory files;

    struct {
        uint64_t next_lba, fetched_end;
    } scans[FILE_PREFETCH_TRAILS];
    struct {
        uint32_t file;
        char next_name[PATH_MAX];
    } series[FILE_PREFETCH_TRAILS];
    unsigned oldest_scan, oldest_series;
};

/*
 * Call the first on every read of metadata, and the second on every read of a named file. Each
 * returns the range to prefetch, which is often empty.
 */
struct extent file_prefetch_metadata(struct file_prefetch *prefetch, const struct request *read);
struct extent file_prefetch_next_file(struct file_prefetch *prefetch, const struct request *read);

/* "frame0009.exr" gives "frame0010.exr". False if the file's own name has no number. */
bool name_after(const char *name, char next[PATH_MAX]);

#endif
