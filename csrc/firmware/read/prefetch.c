#include "firmware/read/prefetch.h"

#include "firmware/state.h"

/* A stream may look this many times as far ahead as it has come. */
#define STREAM_GROWTH 4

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

/* A stream earns its lookahead by its length, and a non-sequential read by what has followed
 * others. */
static void adapt(struct firmware *firmware, const struct command *command, struct plan *plan)
{
    struct locality *locality = &firmware->prefetch.locality;
    locality_note(locality, command->lba, command->sectors, !plan->use.stream);
    uint64_t ahead = locality_reach(locality, command->lba, SIDE_AHEAD);
    if (plan->use.stream)
        ahead = most(ahead, STREAM_GROWTH * (uint64_t)plan->stream->sectors);
    plan->ahead_sectors = least(plan->ahead_sectors, ahead);
    plan->behind_sectors =
        least(plan->behind_sectors, locality_reach(locality, command->lba, SIDE_BEHIND));
}

static void plan_read(struct firmware *firmware, const struct command *command, struct plan *plan)
{
    const struct prefetch_config *config = &firmware->config.prefetch;
    if (firmware->config.streams.count || (config->enabled && config->adaptive))
        charge(firmware, COST_PLAN);
    const struct stream *stream = plan->stream =
        streams_note(firmware, command->lba, command->sectors);
    bool promised = plan->hint == HINT_STREAMING;
    bool detected = stream && stream->reads > 1;
    uint32_t reuse_sectors = firmware->config.streams.reuse_sectors;
    plan->use.stream = promised || detected;
    plan->use.recycle = promised || (detected && reuse_sectors && stream->sectors >= reuse_sectors);
    if (!config->enabled)
        return;

    plan->ahead_sectors = config->lookahead_sectors;
    plan->behind_sectors = plan->use.stream ? 0 : config->look_behind_sectors;
    if (config->adaptive && !promised)
        adapt(firmware, command, plan);
    if (promised)
        plan->minimum_sectors = config->minimum_sectors;
    else if (detected)
        plan->minimum_sectors =
            least(config->minimum_sectors, (uint64_t)stream->sectors + command->sectors);
    else if (config->adaptive)
        plan->minimum_sectors = least(config->minimum_sectors,
                                      locality_minimum(&firmware->prefetch.locality, command->lba));
}

void prefetch_plan(struct firmware *firmware, const struct command *command, struct plan *plan)
{
    enum hint hint = hint_of(firmware, command);
    *plan = (struct plan){
        .lba = command->lba,
        .use = {.evict_first = hint == HINT_DO_NOT_CACHE, .second_chance = hint == HINT_METADATA},
        .hint = hint,
    };
    if (hint != HINT_CONCURRENCY)
        tally(firmware, COUNT_HINT_STREAMING + (hint - HINT_STREAMING), 1);
    if (command->op == COMMAND_READ && (hint == HINT_CONCURRENCY || hint == HINT_STREAMING))
        plan_read(firmware, command, plan);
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
