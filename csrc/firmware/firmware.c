/* The main loop. docs/design/firmware.md describes a pass, and why each race comes out right. */
#include "firmware/firmware.h"

#include "firmware/cache/paged_cache.h"
#include "firmware/state.h"

/* As many as the deepest event queue holds: a busy host cannot keep a pass from ending. */
#define EVENTS_PER_PASS 64

#define POLICY_BYTES          4096
#define POLICY_BYTES_PER_PAGE 128
#define ALIGNMENT_BYTES       256

size_t firmware_arena_bytes(const struct firmware_config *config, const struct medium *medium)
{
    size_t bytes = sizeof(struct firmware) + ALIGNMENT_BYTES +
                   config->streams.count * sizeof(struct stream) +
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
    firmware->world = *world;
    firmware->config = *config;
    if (!config->cache.enabled)
        switch_cache_off(&firmware->config);
    const struct cache_config *cache = &firmware->config.cache;
    bool paged = cache->organization == ORGANIZATION_PAGED;
    firmware->cache = paged ? &paged_ops : &segments_ops;
    firmware->automated = paged && cache->automation;
    firmware->page_sectors = 1u << cache->index_bits;
    if (!core_open(&firmware->core, world->port, cache->pages, cache->index_bits) ||
        !firmware->cache->create(firmware, arena) || !fetch_create(firmware, arena) ||
        !destage_create(firmware, arena) || !streams_create(firmware, arena))
        return NULL;

    firmware->cache->housekeep(firmware);
    if (firmware->automated)
        core_automate(&firmware->core, cache->write == WRITE_BACK, world->medium.capacity_sectors);
    return firmware;
}

static void take_event(struct firmware *firmware, const struct event *event, uint64_t began_ns)
{
    const struct command *rest = &event->rest;
    if (event->first) {
        firmware->arrival_ns = firmware->clock_ns;
        firmware->periodic.reads += rest->op == COMMAND_READ;
        pages_note_command(&firmware->pages);
        prefetch_plan(firmware, rest, &firmware->plan);
    }
    if (event->kind == KIND_HANDOVER) {
        queue_admit(firmware, event, &firmware->plan, firmware->clock_ns - began_ns);
        return;
    }
    charge(firmware, COST_NOTE);
    paged_note_event(firmware, event, firmware->plan.use);
    uint64_t end = rest->lba + rest->sectors;
    if (event->kind == KIND_HIT && end <= firmware->core.next_lba)
        prefetch_note_hit(firmware, &firmware->plan, end);
}

static void take_events(struct firmware *firmware, uint64_t began_ns)
{
    struct event event;
    for (uint32_t taken = 0; core_next_event(&firmware->core, &event);) {
        charge(firmware, COST_EVENT);
        take_event(firmware, &event, began_ns);
        if (++taken == EVENTS_PER_PASS)
            return; /* the interrupt stays raised */
    }
}

static void run_pass(struct firmware *firmware)
{
    uint64_t began_ns = firmware->clock_ns;
    firmware->wake_ns = NEVER_NS;
    firmware->again = false;
    charge(firmware, COST_WAKE);
    core_begin_pass(&firmware->core);
    periodic_tick(firmware);
    take_events(firmware, began_ns);

    bill_to(firmware, COST_WAKE);
    destage_progress(firmware);
    fill_needed(firmware);
    bill_to(firmware, COST_WAKE);
    queue_advance(firmware);
    bill_to(firmware, COST_TIDY);
    fill_wanted_behind(firmware);
    arm_schedule(firmware);

    charge(firmware, COST_TIDY);
    fill_rest(firmware);
    bill_to(firmware, COST_TIDY);
    destage_tidy(firmware);
    queue_sweep(firmware);
    firmware->cache->housekeep(firmware);
    bill_to(firmware, COST_TIDY);
    periodic_tidy(firmware);
    if (firmware->automated)
        queue_guard(firmware);
    core_end_pass(&firmware->core);
    firmware->statistics.busy_ns += firmware->clock_ns - began_ns;
}

uint64_t firmware_poll(struct firmware *firmware, uint64_t now_ns)
{
    firmware->clock_ns = most(firmware->clock_ns, now_ns);
    run_pass(firmware);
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

bool firmware_holds(struct firmware *firmware, uint64_t lba)
{
    return firmware->cache->holds(firmware, lba);
}
