#include "firmware/write/log.h"

#include "firmware/state.h"

/* Each unit takes at least a page of the record, and a header that gives its address. */
#define HEADER_SECTORS 4

/* A record may begin at any of so many places, which cover the longest tracks. */
#define STARTS        16
#define START_SECTORS 288u

void log_create(struct firmware *firmware)
{
    const struct medium *medium = &firmware->world.medium;
    uint32_t areas = firmware->config.destage.log_areas;
    bool one_disk = medium->arms == 1 && medium->ops->locate;
    if (areas && one_disk && !medium->ops->store)
        firmware->log.area_sectors = medium->capacity_sectors / areas;
}

/* The units that are not logged are the last in `by_write`. */
static uint32_t latest_unit(const struct dirty_set *dirty)
{
    return dirty->by_write.count ? dirty->write_links[dirty->by_write.first].previous : NO_INDEX;
}

RARELY void log_note_flush(struct firmware *firmware, const struct task *flush)
{
    uint32_t latest = latest_unit(&firmware->dirty);
    if (latest != NO_INDEX && !firmware->dirty.units[latest].logged)
        firmware->log.flushes |= flush->bit;
}

/* Marks the new units as logged, and returns the length of their record. */
static uint32_t make_record(struct firmware *firmware)
{
    struct dirty_set *dirty = &firmware->dirty;
    uint32_t sectors = HEADER_SECTORS;
    for (uint32_t unit = latest_unit(dirty); unit != NO_INDEX && !dirty->units[unit].logged;
         unit = list_previous(&dirty->by_write, dirty->write_links, unit)) {
        charge(firmware, COST_ENLIST);
        dirty->units[unit].logged = true;
        sectors += HEADER_SECTORS + most(dirty->units[unit].sectors, firmware->page_sectors);
    }
    return least(sectors, firmware->world.medium.capacity_sectors);
}

/* Of the starts in the area nearest the arm, the one that the head reaches first. */
static uint64_t choose_start(struct firmware *firmware, uint32_t sectors)
{
    const struct medium *medium = &firmware->world.medium;
    const uint32_t *cost_ns = firmware->config.cost_ns;
    uint64_t apart = firmware->log.area_sectors;
    uint64_t area = least(firmware->arm.lba / apart, firmware->config.destage.log_areas - 1u);
    read_clock(firmware);
    uint64_t start_ns = firmware->clock_ns + cost_ns[COST_JOB] +
                        (uint64_t)STARTS * (cost_ns[COST_LOCATE] + cost_ns[COST_CANDIDATE]);
    uint64_t best = 0, best_ns = UINT64_MAX;
    for (uint64_t i = 0; i < STARTS; i++) {
        charge(firmware, COST_LOCATE);
        charge(firmware, COST_CANDIDATE);
        uint64_t lba =
            least(area * apart + apart / 2 + i * START_SECTORS, medium->capacity_sectors - sectors);
        uint64_t access_ns = medium->ops->access_ns(medium->context, start_ns, lba, true);
        if (access_ns < best_ns) {
            best = lba;
            best_ns = access_ns;
        }
    }
    return best;
}

RARELY bool log_start(struct firmware *firmware, bool idle_arm)
{
    uint32_t flushes = firmware->log.flushes;
    firmware->arm.contended |= flushes && !idle_arm;
    if (!flushes || !idle_arm)
        return false;
    firmware->log.flushes = 0;
    uint32_t sectors = make_record(firmware);
    destage_start_record(firmware, choose_start(firmware, sectors), sectors,
                         first_task(firmware, flushes));
    return true;
}
