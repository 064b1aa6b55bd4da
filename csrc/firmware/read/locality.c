#include "firmware/read/locality.h"

#include <stddef.h>

#include "lib/numbers.h"

#define STRETCH_SHIFT      10 /* 512 KiB */
#define REGION_SHIFT       22 /* 2 GiB */
#define FIRST_BAND_SECTORS 32u
#define REVIEW_READS       64

#define ONE 256 /* the counts are in these fractions, so that fading keeps small ones */

/* Sectors of cache that one saved read is worth. Beyond that, they push out more than they gain. */
#define WORTH_SECTORS 4096

/* Sectors of the arm's time that it is worth: about those that pass during a short access. */
#define WORTH_ARM_SECTORS 1024

static uint32_t spread(uint64_t number, uint32_t places)
{
    return ((uint32_t)number * 0x9e3779b1u >> 16) % places;
}

static struct sighting *sighting_at(struct locality *locality, uint64_t stretch)
{
    return &locality->sightings[spread(stretch, LOCALITY_SIGHTINGS)];
}

static struct region *region_of(struct locality *locality, uint64_t lba)
{
    return &locality->regions[spread(lba >> REGION_SHIFT, LOCALITY_REGIONS)];
}

/* The reach at which the saves exceed their cost by most. */
static uint32_t best_reach(const uint32_t *saves, uint32_t reads, uint32_t worth_sectors)
{
    int32_t saved = 0, best_gain = 0;
    uint32_t best = 0;
    for (uint32_t band = 0; band < LOCALITY_BANDS; band++) {
        uint32_t reach = FIRST_BAND_SECTORS << band;
        saved += (int32_t)saves[band];
        int32_t gain = saved - (int32_t)(reads * reach / worth_sectors);
        if (gain > best_gain) {
            best_gain = gain;
            best = reach;
        }
    }
    return best;
}

static void review(struct region *region)
{
    region->reach.minimum_sectors =
        best_reach(region->saves[SIDE_AHEAD], region->reads, WORTH_ARM_SECTORS);
    for (enum side side = 0; side < SIDES; side++) {
        region->reach.sectors[side] = best_reach(region->saves[side], region->reads, WORTH_SECTORS);
        for (uint32_t band = 0; band < LOCALITY_BANDS; band++)
            region->saves[side][band] -= region->saves[side][band] / 4;
    }
    region->reads -= region->reads / 4;
    region->reviewed = true;
}

static void credit(struct locality *locality, const struct sighting *earlier, enum side side,
                   uint64_t distance)
{
    uint32_t band = 0;
    while (band < LOCALITY_BANDS && distance > FIRST_BAND_SECTORS << band)
        band++;
    uint32_t *saves = region_of(locality, earlier->lba)->saves[side];
    if (earlier->non_sequential && band < LOCALITY_BANDS && saves[band] < ONE << 16)
        saves[band] += ONE;
}

/* Only the nearest earlier read gets the credit: one prefetch would have been enough. */
static void credit_nearest(struct locality *locality, uint64_t lba, uint64_t end)
{
    const struct sighting *nearest = NULL;
    uint64_t nearest_distance = UINT64_MAX, stretch = lba >> STRETCH_SHIFT;
    for (uint64_t i = excess(stretch, 2); i <= stretch + 1; i++) {
        const struct sighting *earlier = sighting_at(locality, i);
        uint64_t distance =
            most(excess(end, earlier->lba + earlier->sectors), excess(earlier->lba, lba));
        if (earlier->sectors && distance < nearest_distance) {
            nearest = earlier;
            nearest_distance = distance;
        }
    }
    if (nearest && nearest_distance)
        credit(locality, nearest, lba < nearest->lba ? SIDE_BEHIND : SIDE_AHEAD, nearest_distance);
}

void locality_note(struct locality *locality, uint64_t lba, uint32_t sectors, bool non_sequential)
{
    credit_nearest(locality, lba, lba + sectors);
    *sighting_at(locality, lba >> STRETCH_SHIFT) = (struct sighting){lba, sectors, non_sequential};
    struct region *region = region_of(locality, lba);
    if (non_sequential) {
        region->reads += ONE;
        if (++region->seen % REVIEW_READS == 0)
            review(region);
    }
}

struct reach locality_reach(struct locality *locality, uint64_t lba)
{
    const struct region *region = region_of(locality, lba);
    return region->reviewed ? region->reach : (struct reach){{UINT32_MAX, UINT32_MAX}, 0};
}
