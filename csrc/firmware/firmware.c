/* The main loop. docs/design/firmware.md describes a pass, and why each race comes out right. */
#include "firmware/firmware.h"

#include "firmware/cache/paged_cache.h"
#include "firmware/cache/sequenced_cache.h"
#include "firmware/events.h"
#include "firmware/scheduler.h"
#include "firmware/state.h"

#define POLICY_BYTES          4096
#define POLICY_BYTES_PER_PAGE 128
#define PREFETCH_BYTES        65536
#define NEAR_BYTES            (2 * sizeof(struct fetch) + 2 * sizeof(struct destage_job) + 48 * sizeof(void *))
#define ALIGNMENT_BYTES       256

size_t firmware_arena_bytes(const struct firmware_config *config, const struct medium *medium)
{
    size_t bytes = sizeof(struct firmware) + ALIGNMENT_BYTES + NEAR_BYTES + PREFETCH_BYTES +
                   COMMAND_IDS * sizeof(struct task) +
                   config->streams.count * (sizeof(struct stream) + sizeof(struct stream_key)) +
                   medium->arms * (2 * sizeof(struct fetch) + sizeof(struct destage_job));
    size_t unit_bytes = sizeof(struct unit) + 5 * sizeof(struct link);
    if (config->cache.organization != ORGANIZATION_PAGED)
        return bytes + segments_rows(config) * (unit_bytes + sizeof(struct segment));
    size_t table_bytes = sizeof(struct table_entry) + 48; /* and its share of the tag map */
    return bytes + POLICY_BYTES +
           config->cache.pages *
               (unit_bytes + sizeof(struct page) + POLICY_BYTES_PER_PAGE +
                (config->cache.automation && config->cache.enabled ? 0 : table_bytes));
}

/* With the cache off, its memory is only a buffer. */
static void switch_cache_off(struct firmware_config *config)
{
    config->cache.automation = false;
    config->cache.write = WRITE_THROUGH;
    config->prefetch.enabled = false;
}

struct firmware *firmware_create(struct arena *arena, const struct firmware_config *config,
                                 const struct firmware_world *world)
{
    struct firmware *firmware = ARENA_NEW(arena, struct firmware, 1);
    if (!firmware)
        return NULL;
    arena_keep_near(arena, NEAR_BYTES);
    firmware->queue.tasks = ARENA_NEW(arena, struct task, COMMAND_IDS);
    firmware->world = *world;
    firmware->config = *config;
    if (!config->cache.enabled)
        switch_cache_off(&firmware->config);
    const struct cache_config *cache = &firmware->config.cache;
    bool paged = cache->organization == ORGANIZATION_PAGED;
    if (!core_open(&firmware->core, world->port, cache->pages, cache->index_bits))
        return NULL;
    firmware->automated = paged && cache->automation;
    firmware->sequenced = firmware->automated && cache->sequencer && firmware->core.has_sequencer;
    firmware->cache = firmware->sequenced ? &sequenced_ops : paged ? &paged_ops : &segments_ops;
    firmware->page_sectors = 1u << cache->index_bits;
    scheduler_create(firmware);
    log_create(firmware);
    if (!firmware->cache->create(firmware, arena) || !fetch_create(firmware, arena) ||
        !destage_create(firmware, arena) || !streams_create(firmware, arena) ||
        !prefetch_create(firmware, arena))
        return NULL;

    if (firmware->automated)
        core_automate(&firmware->core, cache->write == WRITE_BACK, firmware->sequenced,
                      world->medium.capacity_sectors);
    firmware->cache->housekeep(firmware);
    return firmware;
}

/* What a command waits for comes first, then the arm, and then whatever can wait. */
static void run_pass(struct firmware *firmware)
{
    uint64_t began_ns = firmware->clock_ns;
    bool periodic = firmware->config.flush.mode != FLUSH_OFF || firmware->config.cleaning.enabled;
    firmware->wake_ns = NEVER_NS;
    firmware->again = false;
    charge_for_waking(firmware);
    core_begin_pass(&firmware->core);
    if (periodic)
        periodic_tick(firmware);
    events_take(firmware, began_ns);
    bill_to(firmware, COST_WAKE);

    if (firmware->destage.active || firmware->destage.regions)
        destage_progress(firmware);
    if (firmware->destage.ended) {
        arm_start_demanded(firmware);
        destage_release_ended(firmware);
    }
    if (firmware->fetches.active)
        fill_needed(firmware);
    if (firmware->queue.count)
        queue_advance(firmware);
    if (firmware->fetches.joined)
        fill_joined(firmware);
    bill_to(firmware, COST_TIDY);
    arm_schedule(firmware);

    charge(firmware, COST_TIDY);
    if (firmware->destage.active || firmware->destage.regions || firmware->destage.stalled)
        destage_tidy(firmware);
    if (firmware->fetches.active)
        fill_rest(firmware);
    if (firmware->queue.finished)
        queue_sweep(firmware);
    bill_to(firmware, COST_TIDY);
    firmware->cache->housekeep(firmware);
    bill_to(firmware, COST_TIDY);
    if (periodic)
        periodic_tidy(firmware);
    if (firmware->automated)
        queue_guard(firmware);
    core_end_pass(&firmware->core);
    arm_think_ahead(firmware);
    read_clock(firmware);
    firmware->statistics.busy_ns += firmware->clock_ns - began_ns;
}

uint64_t firmware_poll(struct firmware *firmware, uint64_t now_ns)
{
    firmware->clock_ns = most(firmware->clock_ns, now_ns);
    run_pass(firmware);
#if __STDC_HOSTED__
    log_activity(firmware, ASLEEP);
#endif
    if (firmware->again || firmware->core.missed)
        return firmware->clock_ns;
    return most(firmware->wake_ns, firmware->clock_ns);
}

uint64_t firmware_clock_ns(const struct firmware *firmware)
{
    return firmware->clock_ns;
}

const struct command_report *firmware_report(const struct firmware *firmware, uint8_t id)
{
    return &firmware->queue.tasks[id].report;
}

const struct firmware_statistics *firmware_statistics(const struct firmware *firmware)
{
    return &firmware->statistics;
}

uint32_t firmware_duplicated_sectors(const struct firmware *firmware)
{
    return segments_duplicated(firmware);
}

#if __STDC_HOSTED__
void firmware_log_activities(struct firmware *firmware, struct activity_log *log)
{
    firmware->activities = log;
}
#endif

bool firmware_holds(struct firmware *firmware, uint64_t lba)
{
    return firmware->cache->holds(firmware, lba);
}
