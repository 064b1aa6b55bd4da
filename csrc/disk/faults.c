/* Searches the list of injected bad sectors. */
#include "disk/faults.h"

/* How many faults end at or before `lba`. */
static uint32_t count_behind(const struct faults *faults, uint64_t lba)
{
    uint32_t low = 0, high = faults->count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (faults->list[middle].lba + faults->list[middle].sectors <= lba)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint64_t first_bad(const struct faults *faults, uint64_t lba)
{
    uint32_t next = count_behind(faults, lba);
    if (next == faults->count)
        return NO_FAULT;
    return faults->list[next].lba > lba ? faults->list[next].lba : lba;
}

uint64_t faults_next(const struct faults *faults, uint64_t lba, uint32_t retried)
{
    uint64_t bad = first_bad(faults, lba);
    if (bad == lba && retried >= faults->list[count_behind(faults, lba)].retries)
        return first_bad(faults, lba + 1);
    return bad;
}

uint64_t faults_good_from(const struct faults *faults, uint64_t lba)
{
    uint32_t behind = count_behind(faults, lba);
    if (behind < faults->count && faults->list[behind].lba < lba)
        return lba;
    return behind ? faults->list[behind - 1].lba + faults->list[behind - 1].sectors : 0;
}
