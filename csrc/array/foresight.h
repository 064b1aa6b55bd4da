/* Guesses from what only a file server sees: scans of metadata, and numbered files read in order.
 */
#ifndef PLATTER_ARRAY_FORESIGHT_H
#define PLATTER_ARRAY_FORESIGHT_H

#include <limits.h>

#include "array/tiers_config.h"
#include "sim/simulator.h"

#define FORESIGHT_TRAILS 8 /* scans, and series of files, followed at once */

struct extent {
    uint64_t lba, sectors;
};

struct foresight {
    const struct tiers_config *config;
    struct file_directory files;

    struct {
        uint64_t next_lba, fetched_end;
    } scans[FORESIGHT_TRAILS];
    struct {
        uint32_t file;
        char next_name[PATH_MAX];
    } series[FORESIGHT_TRAILS];
    unsigned oldest_scan, oldest_series;
};

/* Each is shown every read of its kind, and returns what to fetch: often no sectors. */
struct extent foresee_metadata(struct foresight *foresight, const struct request *read);
struct extent foresee_next_file(struct foresight *foresight, const struct request *read);

/* "frame0009.exr" gives "frame0010.exr". False if the file's own name has no number. */
bool name_after(const char *name, char next[PATH_MAX]);

#endif
