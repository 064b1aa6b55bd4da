/* The raw file that holds a served drive's sectors. */
#ifndef PLATTER_NBD_IMAGE_H
#define PLATTER_NBD_IMAGE_H

#include <stdint.h>

#include "base/error.h"

struct image {
    int fd;
    uint64_t sectors;
    int sync_error; /* of the first sync that failed */
    uint64_t bytes_read, bytes_written, syncs;
};

/* Opens it for writing, and locks it until the process ends or it is closed. */
bool image_open(struct image *image, const char *path, struct error *error);
void image_close(struct image *image);

/* Each returns 0 or an errno. */
int image_read(struct image *image, uint64_t lba, uint32_t sectors, void *data);
int image_write(struct image *image, uint64_t lba, uint32_t sectors, const void *data);
int image_discard(struct image *image, uint64_t lba, uint32_t sectors); /* they then read as 0 */

/* Once it has failed it always fails: the kernel may have dropped what it could not write. */
int image_sync(struct image *image);

#endif
