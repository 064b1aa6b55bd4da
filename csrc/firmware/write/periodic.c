#include "firmware/write/periodic.h"

#include "firmware/state.h"

static uint32_t share_of(uint32_t units, uint32_t percent)
{
    return (units * percent + 99) / 100;
}

static bool should_flush(const struct firmware *firmware)
{
    const struct flush_config *config = &firmware->config.flush;
    uint32_t dirty = firmware->dirty.by_age.count, units = firmware->dirty.capacity;
    if (firmware->periodic.flushing)
        return dirty && dirty * 100 >= config->low_percent * units;
    return dirty * 100 > config->high_percent * units;
}

static uint32_t adaptive_budget(const struct firmware *firmware, uint32_t dirty)
{
    const struct flush_config *config = &firmware->config.flush;
    const struct periodic *periodic = &firmware->periodic;
    if (!periodic->mean_job_ns)
        return share_of(dirty, config->initial_share_percent);
    uint64_t allowed_ns = config->interval_ns / 1000 * config->tolerance_thousandths;
    uint64_t taken_ns =
        (uint64_t)(periodic->foreground_jobs + firmware->destage.active) * periodic->mean_job_ns;
    uint64_t units = excess(allowed_ns, taken_ns) / 1000 * config->aggressiveness_thousandths /
                     periodic->mean_job_ns;
    return least(most(units, share_of(dirty, config->min_share_percent)), dirty);
}

/* Moves an interval's end past the present. False if whole intervals went by unseen. */
static bool next_interval(const struct firmware *firmware, uint64_t *end_ns, uint64_t interval_ns)
{
    uint64_t skipped = (firmware->clock_ns - *end_ns) / interval_ns;
    *end_ns += (skipped + 1) * interval_ns;
    return skipped == 0;
}

static void end_flush_interval(struct firmware *firmware)
{
    const struct flush_config *config = &firmware->config.flush;
    struct periodic *periodic = &firmware->periodic;
    uint32_t dirty = firmware->dirty.by_age.count;
    if (periodic->jobs)
        periodic->mean_job_ns = most(periodic->jobs_ns / periodic->jobs, 1);
    if (!next_interval(firmware, &periodic->flush_ns, config->interval_ns))
        periodic->foreground_jobs = 0;

    periodic->flushing = should_flush(firmware);
    periodic->budget = 0;
    if (periodic->flushing) {
        tally(firmware, COUNT_FLUSH_INTERVALS, 1);
        periodic->budget = config->mode == FLUSH_FIXED ? share_of(dirty, config->share_percent)
                                                       : adaptive_budget(firmware, dirty);
    }
    periodic->jobs_ns = periodic->jobs = periodic->foreground_jobs = 0;
}

static bool calls_for_cleaning(const struct firmware *firmware, struct cleaning_rule rule)
{
    const struct cache_usage *usage = &firmware->statistics.usage;
    return rule.share_percent &&
           usage->allocated_sectors * 100 > usage->capacity_sectors * rule.threshold_percent;
}

/* An interval with no reads counts as one of misses. */
static struct cleaning_rule present_rule(const struct firmware *firmware)
{
    const struct cleaning_config *config = &firmware->config.cleaning;
    const struct periodic *periodic = &firmware->periodic;
    uint64_t hits = excess(periodic->reads, periodic->read_misses);
    bool hot =
        periodic->reads && hits * 100 >= (uint64_t)periodic->reads * config->hit_ratio_percent;
    return hot ? config->hot : config->cold;
}

static uint32_t clean_units(const struct firmware *firmware)
{
    return firmware->units_in_use - firmware->dirty.busy;
}

static void end_cleaning_interval(struct firmware *firmware)
{
    struct periodic *periodic = &firmware->periodic;
    struct cleaning_rule rule = present_rule(firmware);
    next_interval(firmware, &periodic->cleaning_ns, firmware->config.cleaning.interval_ns);
    uint32_t units = calls_for_cleaning(firmware, rule)
                         ? share_of(clean_units(firmware), rule.share_percent)
                         : 0;
    while (units-- && firmware->cache->evict(firmware))
        tally(firmware, COUNT_CLEANED, 1);
    periodic->reads = periodic->read_misses = 0;
}

void periodic_tick(struct firmware *firmware)
{
    if (firmware->config.flush.mode != FLUSH_OFF &&
        firmware->clock_ns >= firmware->periodic.flush_ns)
        end_flush_interval(firmware);
    if (firmware->config.cleaning.enabled && firmware->clock_ns >= firmware->periodic.cleaning_ns)
        end_cleaning_interval(firmware);
}

void periodic_tidy(struct firmware *firmware)
{
    const struct periodic *periodic = &firmware->periodic;
    if (firmware->config.flush.mode != FLUSH_OFF && (periodic->flushing || should_flush(firmware)))
        wake_at(firmware, periodic->flush_ns);
    if (firmware->config.cleaning.enabled && clean_units(firmware) &&
        (periodic->reads || calls_for_cleaning(firmware, firmware->config.cleaning.cold)))
        wake_at(firmware, periodic->cleaning_ns);
}

bool periodic_start_destage(struct firmware *firmware)
{
    struct periodic *periodic = &firmware->periodic;
    uint32_t started = periodic->budget ? destage_coldest(firmware, periodic->budget) : 0;
    periodic->budget -= started;
    return started;
}
