#include "firmware/write/destage.h"

#include "firmware/scheduler.h"
#include "firmware/state.h"

/* A search for candidates looks at no more units than this, in each direction. */
#define SEARCH_UNITS 64u

/* It takes this many units in a row for the inside of a long run, and leaps from there on. */
#define LEAP_AFTER_UNITS 4u

/* While writes wait for room, a job releases its units after each stride of the head. */
#define STRIDE_SECTORS 512u

/* A job that may go on is kept this far ahead of the head: some milliseconds, and many passes. */
#define LEAD_SECTORS 2048u

/* With the cache this full of writes, room will be needed before the platter has come round. */
#define GO_ON_PERCENT 50u

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define FOR_EACH_JOB(run, firmware)                                                                \
    for (struct destage_job *run = (firmware)->destage.first; run; run = run->next)
/* NOLINTEND(bugprone-macro-parentheses) */

bool destage_create(struct firmware *firmware, struct arena *arena)
{
    firmware->destage.jobs = ARENA_NEW(arena, struct destage_job, firmware->world.medium.arms + 1);
    firmware->destage.epoch = 1;
    firmware->dirty.max_writes = firmware->config.destage.max_writes;
    firmware->dirty.ignores_rewrites = firmware->config.flush.mode == FLUSH_OFF &&
                                       !firmware->dirty.max_writes && !firmware->log.area_sectors;
    return !arena->exhausted;
}

static void claim_units(struct firmware *firmware, struct destage_job *run)
{
    struct unit *units = firmware->dirty.units;
    for (; run->next_claim != NO_INDEX && !firmware->run.busy;
         run->next_claim = units[run->next_claim].next_in_job) {
        struct unit *unit = &units[run->next_claim];
        if (unit->claimed || unit_has_outgrown(unit))
            continue;
        if (!firmware->sequenced)
            charge(firmware, COST_CLAIM);
        unit->job_sectors = unit_end(unit) - run->job.lba;
        enum cache_result result = firmware->cache->claim(firmware, run->next_claim);
        if (result == CACHE_ORDERED || result == CACHE_LATER)
            return;
        if (result == CACHE_BUSY)
            run->unclaimed++;
        else
            unit_claim(unit, result == CACHE_FAILED, firmware->destage.epoch);
    }
}

static bool can_merge(const struct firmware *firmware, const struct unit *unit,
                      const struct unit *next)
{
    return !unit->in_job && !next->in_job &&
           next->lba - unit_end(unit) <= firmware->config.destage.gap_sectors;
}

/* Adds this unit to the job, and those that follow and begin before `end`. */
PAGE_LOOP static void take_in(struct firmware *firmware, struct destage_job *run, uint32_t first,
                              uint64_t end, uint32_t *most_units)
{
    struct dirty_set *dirty = &firmware->dirty;
    if (run->first_unit == NO_INDEX)
        run->first_unit = first;
    else
        dirty->units[run->last_unit].next_in_job = first;
    if (run->next_claim == NO_INDEX)
        run->next_claim = first;

    struct unit *unit;
    for (uint32_t index = first; index != NO_INDEX; index = unit->next_in_job) {
        charge(firmware, COST_ENLIST);
        unit = &dirty->units[index];
        uint32_t next = dirty_next(dirty, index);
        bool merged = --*most_units && next != NO_INDEX && dirty->units[next].lba < end &&
                      can_merge(firmware, unit, &dirty->units[next]);
        unit->next_in_job = merged ? next : NO_INDEX;
        unit->job = &run->job;
        unit->job_sectors = run->job.sectors = unit_end(unit) - run->job.lba;
        run->since = least(run->since, unit->since);
        run->last_unit = index;
        dirty_set_in_job(dirty, index, true);
    }
}

/* A long job is looked at while writes wait for its pages, and in time to make it longer. */
static uint64_t next_watch(const struct firmware *firmware, const struct destage_job *run)
{
    uint64_t end = job_demand_end(&run->job);
    if (run->job.sectors <= STRIDE_SECTORS)
        return 0;
    uint64_t watch = run->job.end + STRIDE_SECTORS;
    if (watch >= end || (!firmware->queue.waiting[WAITING_ROOM] && run->reason == COUNTERS))
        return 0;
    return firmware->queue.waiting[WAITING_ROOM] ? watch : most(watch, excess(end, LEAD_SECTORS));
}

static inline struct destage_job *take_slot(struct firmware *firmware, uint64_t lba,
                                            enum counter reason)
{
    charge(firmware, COST_JOB);
    struct destage_job *run = firmware->destage.jobs, **link = &firmware->destage.first;
    while (*link == run)
        link = &run++->next;
    firmware->destage.active++;
    *run = (struct destage_job){
        .job = {.lba = lba,
                .end = lba,
                .retries = firmware->config.queue.retries,
                .write = true,
                .zero_latency = firmware->config.destage.zero_latency},
        .next = *link,
        .since = UINT64_MAX,
        .first_unit = NO_INDEX,
        .next_claim = NO_INDEX,
        .reason = reason,
    };
    *link = run;
    return run;
}

RARELY void destage_start_record(struct firmware *firmware, uint64_t lba, uint32_t sectors,
                                 struct task *flush)
{
    struct destage_job *run = take_slot(firmware, lba, COUNTERS);
    run->job.sectors = sectors;
    run->since = 0; /* every flush waits for it */
    run->owner = flush;
    arm_start(firmware, &run->job);
    run->started_ns = firmware->clock_ns;
    tally(firmware, COUNT_DESTAGE_JOBS, 1);
    tally(firmware, COUNT_DESTAGE_FLUSH, 1);
}

static struct destage_job *start_run(struct firmware *firmware, uint32_t first, uint64_t end,
                                     uint32_t *most_units, enum counter reason)
{
    struct destage_job *run = take_slot(firmware, firmware->dirty.units[first].lba, reason);
    take_in(firmware, run, first, end, most_units);
    run->job.watch = next_watch(firmware, run);
    arm_start(firmware, &run->job);
    run->started_ns = firmware->clock_ns;
    tally(firmware, COUNT_DESTAGE_JOBS, 1);
    claim_units(firmware, run);
    return run;
}

static uint64_t longest_end(const struct firmware *firmware, uint32_t unit)
{
    return firmware->dirty.units[unit].lba + firmware->config.destage.max_sectors;
}

void destage_for_task(struct firmware *firmware, struct task *task, uint32_t unit)
{
    tally(firmware, COUNT_DESTAGE_THROUGH, 1);
    start_run(firmware, unit, task->end, &(uint32_t){UINT32_MAX}, COUNTERS)->owner = task;
}

static bool is_eligible(const struct unit *unit, uint64_t flush_sequence)
{
    return !unit->in_job && unit->since <= flush_sequence;
}

uint32_t destage_oldest(const struct firmware *firmware, uint64_t flush_sequence)
{
    const struct dirty_set *dirty = &firmware->dirty;
    if (firmware->destage.stalled)
        return NO_INDEX;
    uint32_t unit = list_first(&dirty->by_age);
    while (unit != NO_INDEX && dirty->units[unit].in_job)
        unit = list_next(&dirty->by_age, dirty->age_links, unit);
    return unit != NO_INDEX && dirty->units[unit].since <= flush_sequence ? unit : NO_INDEX;
}

static bool continues_run(const struct firmware *firmware, uint32_t unit, uint64_t flush_sequence)
{
    const struct dirty_set *dirty = &firmware->dirty;
    uint32_t previous = dirty_previous(dirty, unit);
    return previous != NO_INDEX && is_eligible(&dirty->units[previous], flush_sequence) &&
           can_merge(firmware, &dirty->units[previous], &dirty->units[unit]);
}

/* The start of the unit's run, so long as a job from there would still reach it. */
static uint32_t run_start(const struct firmware *firmware, uint32_t unit, uint64_t flush_sequence)
{
    const struct dirty_set *dirty = &firmware->dirty;
    uint64_t lba = dirty->units[unit].lba;
    while (continues_run(firmware, unit, flush_sequence) &&
           longest_end(firmware, dirty_previous(dirty, unit)) > lba)
        unit = dirty_previous(dirty, unit);
    return unit;
}

/* The runs on offer for one task, or for none. */
struct proposals {
    struct candidates *candidates;
    struct task *task;
    uint32_t first; /* the place of the first among the candidates */
};

static void propose(const struct firmware *firmware, const struct proposals *proposals,
                    uint32_t unit)
{
    struct candidates *candidates = proposals->candidates;
    uint64_t lba = firmware->dirty.units[unit].lba;
    bool known =
        candidates->count > proposals->first && candidates->list[proposals->first].unit == unit;
    if (!known && (firmware->world.medium.arms == 1 || arm_is_free(firmware, lba, true)))
        candidates->list[candidates->count++] = (struct candidate){lba, unit, proposals->task};
}

/* One side of a search that goes outward from the arm, round the ring of addresses. */
struct side {
    uint32_t unit;
    uint32_t barren; /* how many units in a row have begun no run */
};

static uint32_t step_outward(const struct dirty_set *dirty, const struct side *side, bool upward)
{
    if (side->barren >= LEAP_AFTER_UNITS)
        return dirty_leap(dirty, side->unit, upward);
    const struct link *link = &dirty->address_links[side->unit];
    return upward ? link->next : link->previous;
}

/* Proposes the starts of runs, until the two sides meet. */
static void propose_nearby(struct firmware *firmware, const struct proposals *proposals,
                           uint64_t flush_sequence)
{
    const struct dirty_set *dirty = &firmware->dirty;
    uint32_t first = dirty_from(dirty, firmware->arm.lba);
    if (first == NO_INDEX)
        first = list_first(&dirty->by_address);
    struct side up = {first, 0}, down = {dirty->address_links[first].previous, 0};
    bool both_ways = firmware->config.queue.scheduler != SCHEDULER_CLOOK;
    uint32_t most_candidates = proposals->first + firmware->config.destage.candidates;
    for (uint32_t i = 0; i < 2 * SEARCH_UNITS && proposals->candidates->count < most_candidates;
         i++) {
        charge(firmware, COST_ENLIST);
        struct side *side = both_ways && i % 2 ? &down : &up;
        side->barren++;
        if (is_eligible(&dirty->units[side->unit], flush_sequence) &&
            !continues_run(firmware, side->unit, flush_sequence)) {
            propose(firmware, proposals, side->unit);
            side->barren = 0;
        }
        uint64_t unseen = dirty->units[down.unit].lba - dirty->units[up.unit].lba;
        side->unit = step_outward(dirty, side, side == &up);
        if (dirty->units[down.unit].lba - dirty->units[up.unit].lba >= unseen)
            return;
    }
}

/* The unit that was chosen while the last job ran, or NO_INDEX if that choice no longer holds. */
static uint32_t chosen_ahead(struct firmware *firmware, uint64_t flush_sequence)
{
    struct destage_choice *choice = &firmware->arm.next_destage;
    if (!choice->until_ns || choice->unit == NO_INDEX)
        return NO_INDEX;
    const struct unit *unit = &firmware->dirty.units[choice->unit];
    read_clock(firmware);
    uint64_t start_ns = firmware->clock_ns + firmware->config.cost_ns[COST_JOB];
    uint32_t delay_ns =
        least(excess(start_ns, choice->from_ns), 2 * (choice->until_ns - choice->from_ns));
    choice->delay_ns = most(delay_ns, choice->delay_ns - choice->delay_ns / 8);
    bool holds = within(start_ns, choice->from_ns, choice->until_ns) && unit->state == UNIT_DIRTY &&
                 is_eligible(unit, flush_sequence);
    return holds ? choice->unit : NO_INDEX;
}

void destage_propose(struct firmware *firmware, struct candidates *candidates,
                     uint64_t flush_sequence, bool for_room, struct task *task)
{
    uint32_t oldest = destage_oldest(firmware, flush_sequence);
    if (oldest == NO_INDEX)
        return;
    struct proposals proposals = {candidates, task, candidates->count};
    /* A full chain has room only once one particular page is clean. */
    uint32_t leaving = for_room ? pages_to_destage(firmware) : NO_INDEX;
    uint32_t only = leaving != NO_INDEX ? leaving : chosen_ahead(firmware, flush_sequence);
    propose(firmware, &proposals,
            run_start(firmware, only == NO_INDEX ? oldest : only, flush_sequence));
    if (only == NO_INDEX && firmware->dirty.by_age.count > 1)
        propose_nearby(firmware, &proposals, flush_sequence);
}

void destage_start(struct firmware *firmware, uint32_t unit, uint64_t flush_sequence,
                   enum counter reason)
{
    tally(firmware, reason, 1);
    start_run(firmware, unit, longest_end(firmware, unit), &(uint32_t){UINT32_MAX}, reason)
        ->flush_sequence = flush_sequence;
}

/* Whether writes fill more than this share of the pages that they may have. */
static bool is_fuller_than(const struct firmware *firmware, uint32_t percent)
{
    return firmware->config.cache.organization == ORGANIZATION_PAGED &&
           firmware->dirty.busy * 100 > pages_dirty_limit(firmware) * percent;
}

static bool is_eager(const struct firmware *firmware)
{
    uint32_t percent = firmware->config.destage.eager_percent;
    return percent < 100 && is_fuller_than(firmware, percent);
}

bool destage_if_idle(struct firmware *firmware)
{
    const struct destage_config *config = &firmware->config.destage;
    if (!config->when_idle || !firmware->dirty.by_age.count)
        return false;
    uint64_t idle_from_ns = firmware->arrival_ns + config->idle_ns;
    if (firmware->clock_ns < idle_from_ns && !is_eager(firmware)) {
        wake_at(firmware, idle_from_ns);
        return false;
    }
    struct candidates candidates;
    candidates.count = 0;
    charge(firmware, COST_SCHEDULE);
    destage_propose(firmware, &candidates, UINT64_MAX, false, NULL);
    if (candidates.count)
        destage_start(firmware, scheduler_choose(firmware, &candidates)->unit, UINT64_MAX,
                      COUNT_DESTAGE_IDLE);
    return candidates.count;
}

uint32_t destage_coldest(struct firmware *firmware, uint32_t most_units)
{
    const struct dirty_set *dirty = &firmware->dirty;
    uint32_t unit = firmware->destage.stalled ? NO_INDEX : list_first(&dirty->by_write);
    for (uint32_t i = 0; i < SEARCH_UNITS && unit != NO_INDEX; i++) {
        if (!dirty->units[unit].in_job && arm_is_free(firmware, dirty->units[unit].lba, true)) {
            uint32_t left = most_units;
            tally(firmware, COUNT_DESTAGE_PERIODIC, 1);
            start_run(firmware, unit, longest_end(firmware, unit), &left, COUNTERS);
            return most_units - left;
        }
        unit = list_next(&dirty->by_write, dirty->write_links, unit);
    }
    return 0;
}

static uint32_t first_unsettled(const struct firmware *firmware, const struct task *task,
                                bool even_in_job)
{
    const struct dirty_set *dirty = &firmware->dirty;
    for (uint32_t index = dirty_from(dirty, task->first);
         index != NO_INDEX && dirty->units[index].lba < task->end;
         index = dirty_next(dirty, index)) {
        const struct unit *unit = &dirty->units[index];
        if (unit->since <= task->flush_sequence && (even_in_job || !unit->in_job))
            return index;
    }
    return NO_INDEX;
}

uint32_t destage_unit_for(const struct firmware *firmware, const struct task *task)
{
    return firmware->destage.stalled ? NO_INDEX : first_unsettled(firmware, task, false);
}

static bool concerns(const struct destage_job *run, const struct task *task)
{
    return run->since <= task->flush_sequence &&
           overlap(run->job.lba, job_demand_end(&run->job), task->first, task->end);
}

bool destage_is_pending(const struct firmware *firmware, const struct task *task)
{
    FOR_EACH_JOB(run, firmware)
        if (concerns(run, task))
            return true;
    if (task->op != COMMAND_FLUSH)
        return first_unsettled(firmware, task, true) != NO_INDEX;
    if (log_serves(firmware, task))
        return firmware->log.flushes & task->bit;
    uint32_t oldest = list_first(&firmware->dirty.by_age);
    return oldest != NO_INDEX && firmware->dirty.units[oldest].since <= task->flush_sequence;
}

bool destage_holds_off(const struct firmware *firmware, const struct task *task)
{
    return firmware->destage.regions &&
           firmware->destage.regions & core_regions(task->lba, task->end);
}

bool destage_can_make_room(struct firmware *firmware, bool *revived)
{
    struct dirty_set *dirty = &firmware->dirty;
    if (dirty->by_age.count || firmware->destage.active)
        return true;
    if (*revived || !dirty->stuck.count)
        return false;
    *revived = true;
    dirty_revive(dirty);
    return true;
}

bool destage_sync(struct firmware *firmware)
{
    const struct medium *medium = &firmware->world.medium;
    uint32_t epoch = firmware->destage.epoch++;
    if (!medium->ops->sync || medium->ops->sync(medium->context))
        return true;
    tally(firmware, COUNT_SYNC_ERRORS, 1);
    for (uint32_t unit = 0; unit < firmware->dirty.capacity; unit++)
        if (firmware->dirty.units[unit].stored_epoch == epoch)
            firmware->cache->redirty(firmware, unit);

    /* The medium reports a loss only once, so every task that counts on those stores fails. */
    for (uint32_t i = 0; i < firmware->queue.count; i++)
        if (firmware->queue.by_age[i]->waiting == WAITING_DESTAGE)
            firmware->queue.by_age[i]->status = STATUS_MEDIUM_ERROR;
    return false;
}

RARELY static void fail_waiters(struct firmware *firmware, const struct destage_job *run,
                                const struct unit *unit)
{
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        struct task *task = firmware->queue.by_age[i];
        if (task->waiting == WAITING_DESTAGE && concerns(run, task) &&
            overlap(unit->lba, unit_end(unit), task->first, task->end))
            task->status = STATUS_MEDIUM_ERROR;
    }
}

/* Its `next` stands, so a loop may go on from it. */
static void free_slot(struct destage *destage, const struct destage_job *run)
{
    struct destage_job **link = &destage->first;
    while (*link != run)
        link = &(*link)->next;
    *link = run->next;
    destage->active--;
}

PAGE_LOOP static void release_first(struct firmware *firmware, struct destage_job *run)
{
    struct dirty_set *dirty = &firmware->dirty;
    uint32_t index = run->first_unit;
    struct unit *unit = &dirty->units[index];
    bool claimed = unit->claimed, failed = unit->failed || (claimed && run->job.bad);
    charge(firmware, COST_RELEASE);
    run->first_unit = unit->next_in_job;
    dirty_set_in_job(dirty, index, false);
    if (claimed)
        firmware->cache->release(firmware, index, !failed);
    if (failed && unit->state == UNIT_DIRTY) {
        tally(firmware, COUNT_WRITE_ERRORS, 1);
        fail_waiters(firmware, run, unit);
        dirty_set_aside(dirty, index);
    }
}

static void release_passed(struct firmware *firmware, struct destage_job *run)
{
    uint32_t passed = run->job.end - run->job.lba;
    while (run->first_unit != run->next_claim && run->first_unit != NO_INDEX &&
           firmware->dirty.units[run->first_unit].job_sectors <= passed)
        release_first(firmware, run);
}

/* Whether the job would be followed by another like it, if it ended now. */
static bool may_go_on(const struct firmware *firmware, const struct destage_job *run)
{
    const uint32_t *waiting = firmware->queue.waiting;
    if (run->reason == COUNTERS || run->unclaimed || waiting[WAITING_ARM] ||
        firmware->pages.leaving || firmware->destage.stalled ||
        run->job.sectors > LONGEST_JOB_SECTORS)
        return false;
    if (run->reason == COUNT_DESTAGE_FLUSH)
        return true;
    bool idle = firmware->clock_ns >= firmware->arrival_ns + firmware->config.destage.idle_ns;
    return !waiting[WAITING_DESTAGE] &&
           (run->reason == COUNT_DESTAGE_ROOM || waiting[WAITING_ROOM] || idle ||
            is_eager(firmware) || is_fuller_than(firmware, GO_ON_PERCENT));
}

static void lengthen(struct firmware *firmware, struct destage_job *run)
{
    uint64_t end = job_demand_end(&run->job);
    charge(firmware, COST_SCHEDULE);
    uint32_t next = dirty_from(&firmware->dirty, end);
    if (next == NO_INDEX)
        return;
    const struct unit *unit = &firmware->dirty.units[next];
    if (!is_eligible(unit, run->flush_sequence) ||
        unit->lba - end > firmware->config.destage.gap_sectors)
        return;
    take_in(firmware, run, next, least(longest_end(firmware, next), unit->lba + LEAD_SECTORS / 2),
            &(uint32_t){UINT32_MAX});
    arm_forget_choices(&firmware->arm);
}

static void follow_head(struct firmware *firmware, struct destage_job *run)
{
    struct medium_job *job = &run->job;
    uint32_t sectors = job->sectors;
    if (job->watch && job->end >= job->watch && job->end + LEAD_SECTORS >= job_demand_end(job) &&
        may_go_on(firmware, run))
        lengthen(firmware, run);
    uint64_t watch = next_watch(firmware, run);
    bool due = job->watch > job->end && job->watch <= watch;
    if (sectors != job->sectors || (watch != job->watch && !due)) {
        job->watch = watch;
        medium_poll(firmware, job);
        firmware->again |= watch && job->end >= watch; /* it was further on than it seemed */
    }
}

static void release_all(struct firmware *firmware, struct destage_job *run)
{
    while (run->first_unit != NO_INDEX)
        release_first(firmware, run);
}

void destage_release_ended(struct firmware *firmware)
{
    release_all(firmware, firmware->destage.ended);
    firmware->destage.ended = NULL;
}

/* Releasing many pages, and giving them to the writes that wait, takes a fair part of a seek. */
static bool arm_goes_first(const struct firmware *firmware, const struct destage_job *run)
{
    return run->job.sectors >= MANY_PAGES * firmware->page_sectors &&
           !firmware->cache->contiguous && !run->job.bad && !run->unclaimed &&
           !firmware->pages.leaving && !firmware->queue.waiting[WAITING_DESTAGE] &&
           firmware->world.medium.arms == 1;
}

static void end_job(struct firmware *firmware, struct destage_job *run)
{
    if (arm_goes_first(firmware, run)) {
        firmware->destage.ended = run + 1;
        *firmware->destage.ended = *run;
    } else {
        release_all(firmware, run);
    }
    if (run->owner)
        task_bill(run->owner, &run->job);
    if (run->unclaimed)
        firmware->destage.stalled |= core_regions(run->job.lba, job_demand_end(&run->job));
    tally(firmware, COUNT_RETRIES, run->job.retried);
    arm_note_job(firmware, firmware->clock_ns - run->started_ns, run->owner != NULL);
    free_slot(&firmware->destage, run);
}

/* A real medium may be slower than the model. After a failure, no page may be locked. */
static bool can_end(const struct firmware *firmware, const struct destage_job *run)
{
    return run->job.done && run->next_claim == NO_INDEX && !(run->job.bad && firmware->run.busy);
}

void destage_progress(struct firmware *firmware)
{
    struct destage *destage = &firmware->destage;
    destage->regions = destage->stalled;
    if (firmware->core.retired)
        destage->stalled = 0;
    FOR_EACH_JOB(run, firmware) {
        if (run->unclaimed && run->next_claim == NO_INDEX) {
            run->unclaimed = 0;
            run->next_claim = run->first_unit;
            claim_units(firmware, run);
        }
        medium_poll_if_due(firmware, &run->job);
        if (run->job.done)
            claim_units(firmware, run);
        if (can_end(firmware, run))
            end_job(firmware, run);
        else if (run->unclaimed)
            destage->regions |= core_regions(run->job.lba, job_demand_end(&run->job));
        else if (!run->job.done)
            release_passed(firmware, run);
    }
    destage->regions |= destage->stalled;
}

void destage_tidy(struct firmware *firmware)
{
    struct destage *destage = &firmware->destage;
    uint32_t regions = destage->stalled;
    if (destage->stalled)
        await_retirement(firmware);
    FOR_EACH_JOB(run, firmware) {
        if (!run->job.done)
            follow_head(firmware, run);
        claim_units(firmware, run);
        if (run->unclaimed)
            regions |= core_regions(run->job.lba, job_demand_end(&run->job));
        if (run->job.done)
            firmware->again |= can_end(firmware, run);
        else
            wake_at(firmware, run->job.wake_ns);
    }
    firmware->again |= (destage->regions & ~regions) != 0; /* writes were held off there */
    destage->regions = regions;
}
