/* Injected bad sectors. They fail when read; writes to them succeed. */
#ifndef PLATTER_DISK_FAULTS_H
#define PLATTER_DISK_FAULTS_H

#include <stdint.h>

#define FAULT_FOR_GOOD UINT32_MAX
#define NO_FAULT       UINT64_MAX

struct fault {
    uint64_t lba;
    uint64_t sectors;
    uint32_t retries; /* how many each sector needs, every time that it is read */
};

/* The faults ascend and do not overlap. */
struct faults {
    const struct fault *list;
    uint32_t count;
};

/* The first sector from `lba` on that fails, given that `lba` has had `retried` retries. */
uint64_t faults_next(const struct faults *faults, uint64_t lba, uint32_t retried);

/* Where the good sectors that lead up to `lba` begin. */
uint64_t faults_good_from(const struct faults *faults, uint64_t lba);

#endif
