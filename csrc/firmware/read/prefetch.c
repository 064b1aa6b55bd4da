#include "firmware/read/prefetch.h"

#include "firmware/state.h"

/* No advice may overflow a job's counts. The cache's room is the real limit. */
#define LONGEST_ADVICE_SECTORS (1u << 21)

bool prefetch_create(struct firmware *firmware, struct arena *arena)
{
    const struct prefetch_config *config = &firmware->config.prefetch;
    struct prefetch_limits limits = {config->lookahead_sectors, config->look_behind_sectors,
                                     config->minimum_sectors, config->adaptive};
    firmware->prefetch.state = firmware->world.policies.prefetch->create(arena, &limits);
    return firmware->prefetch.state && !arena->exhausted;
}

static enum hint hint_of(const struct firmware *firmware, const struct command *command)
{
    const struct hints_config *hints = &firmware->config.hints;
    if (hints->enabled && within(command->hint, HINT_STREAMING, HINT_DO_NOT_CACHE + 1))
        return command->hint;
    for (uint32_t i = 0; i < hints->range_count; i++)
        if (within(command->lba, hints->ranges[i].lba, hints->ranges[i].end))
            return hints->ranges[i].hint;
    return HINT_CONCURRENCY;
}

static void plan_read(struct firmware *firmware, const struct command *command, uint32_t reads,
                      struct plan *plan)
{
    const struct prefetch_config *config = &firmware->config.prefetch;
    if (!firmware->config.streams.count && config->enabled && config->adaptive)
        charge(firmware, COST_SEARCH); /* which following the streams would have charged */
    const struct stream *stream = plan->stream =
        streams_note(firmware, command->lba, command->sectors, reads);
    bool promised = plan->hint == HINT_STREAMING;
    bool detected = stream && stream->reads > 1;
    uint32_t reuse_sectors = firmware->config.streams.reuse_sectors;
    plan->use.stream = promised || detected;
    plan->use.recycle = promised || (detected && reuse_sectors && stream->sectors >= reuse_sectors);
    if (!config->enabled)
        return;

    struct prefetch_read read = {command->lba, command->sectors, stream ? stream->reads : 0,
                                 stream ? stream->sectors : 0, promised};
    struct prefetch_advice advice = {0};
    firmware->world.policies.prefetch->advise(firmware->prefetch.state, &read, &advice);
    plan->ahead_sectors =
        advice.ahead < LONGEST_ADVICE_SECTORS ? advice.ahead : LONGEST_ADVICE_SECTORS;
    plan->behind_sectors = advice.behind;
    plan->minimum_sectors = advice.minimum;
}

void prefetch_plan(struct firmware *firmware, const struct command *command, uint32_t reads,
                   struct plan *plan)
{
    enum hint hint = hint_of(firmware, command);
    *plan = (struct plan){
        .lba = command->lba,
        .use = {.evict_first = hint == HINT_DO_NOT_CACHE, .second_chance = hint == HINT_METADATA},
        .hint = hint,
    };
    if (hint != HINT_CONCURRENCY)
        tally(firmware, COUNT_HINT_STREAMING + (hint - HINT_STREAMING), reads);
    if (command->op == COMMAND_READ && (hint == HINT_CONCURRENCY || hint == HINT_STREAMING))
        plan_read(firmware, command, reads, plan);
}

static void remove_pending(struct prefetch *prefetch, uint32_t index)
{
    prefetch->pending_count--;
    for (uint32_t i = index; i < prefetch->pending_count; i++)
        prefetch->pending[i] = prefetch->pending[i + 1];
}

void prefetch_defer(struct firmware *firmware, const struct plan *plan, uint64_t lba, uint64_t end)
{
    struct prefetch *prefetch = &firmware->prefetch;
    for (uint32_t i = prefetch->pending_count; i--;)
        if (prefetch->pending[i].plan.stream == plan->stream)
            remove_pending(prefetch, i);
    if (prefetch->pending_count == MAX_PENDING_PREFETCHES)
        remove_pending(prefetch, 0);
    prefetch->pending[prefetch->pending_count++] =
        (struct pending_prefetch){lba, least(end, firmware->world.medium.capacity_sectors), *plan};
}

void prefetch_note_hit(struct firmware *firmware, const struct plan *plan, uint64_t end)
{
    charge(firmware, COST_HIT);
    pages_note_hit(&firmware->pages);
    if (!plan->ahead_sectors || fetch_extend(firmware, plan, end) ||
        !firmware->config.prefetch.on_hit)
        return;
    uint64_t lba = end;
    if (plan->stream) {
        /* A stream is topped up in large helpings, and a non-sequential read not at all. */
        lba = most(lba, plan->stream->fetched_end);
        if (!plan->use.stream || lba > end + plan->ahead_sectors / 2)
            return;
    }
    prefetch_defer(firmware, plan, lba, end + plan->ahead_sectors);
}

bool prefetch_start(struct firmware *firmware)
{
    struct prefetch *prefetch = &firmware->prefetch;
    for (uint32_t i = prefetch->pending_count; i-- && fetch_has_room(firmware);) {
        struct pending_prefetch pending = prefetch->pending[i];
        if (!arm_is_free(firmware, least(pending.lba, pending.end - 1), false))
            continue;
        remove_pending(prefetch, i);
        uint64_t lba = firmware->cache->first_missing(firmware, pending.lba, pending.end);
        streams_note_fetched(pending.plan.stream, pending.lba, lba);
        if (lba < pending.end && fetch_ahead(firmware, &pending.plan, lba, pending.end))
            return true;
    }
    return false;
}
