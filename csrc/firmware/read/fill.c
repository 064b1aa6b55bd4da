#include "firmware/read/fill.h"

#include "firmware/state.h"

/* Only a sector that had all its retries is reported, and only to the task that asked for it. */
static void note_error(struct firmware *firmware, struct fetch *fetch, uint64_t lba, uint64_t end,
                       bool retried)
{
    for (uint32_t tasks = fetch->tasks; tasks; tasks &= tasks - 1) {
        first_task(firmware, tasks)->alone = true;
        first_task(firmware, tasks)->stalls = 0;
    }
    bool asked = lba < fetch->asked_end && fetch->owner;
    if (asked && retried) {
        fetch->owner->bad_lba = lba;
        fetch->owner->bad_end = end;
        tally(firmware, COUNT_READ_ERRORS, 1);
    }
    tally(firmware, COUNT_BAD_PREFETCHES, !asked);
}

static void wait_for_room(struct firmware *firmware, struct fetch *fetch)
{
    fetch->starved = destage_can_make_room(firmware, &fetch->revived);
    if (fetch->starved)
        return;
    for (uint32_t tasks = fetch->tasks & ~firmware->queue.waiting[WAITING_HARDWARE]; tasks;
         tasks &= tasks - 1)
        task_fail(firmware, first_task(firmware, tasks));
    fetch_abandon(firmware, fetch);
}

static struct fill fill_of(const struct fetch *fetch, uint64_t lba, uint64_t end)
{
    return (struct fill){
        .lba = lba,
        .end = end,
        .asked_lba = fetch->job.lba,
        .limit = fetch->limit,
        .access_ns = fetch->job.seek_ns + fetch->job.rotation_ns,
        .prefetch = !within(lba, fetch->job.lba, fetch->wanted_end),
        .needed = fetch->tasks != 0,
        .stream = fetch->plan.use.stream,
        .refused = fetch->refused,
    };
}

/* The medium tells where its look-behind began only once it has read a sector of the job. */
static bool has_behind(const struct fetch *fetch)
{
    return fetch->job.first < fetch->behind;
}

static enum cache_result start_fill(struct firmware *firmware, struct fetch *fetch,
                                    struct fill *fill)
{
    enum cache_result result = firmware->cache->fill(firmware, fill);
    if (result == CACHE_ORDERED) {
        firmware->fetches.filling = fetch;
        firmware->fetches.filling_lba = fill->lba;
        queue_resume(firmware, fill->lba, fill->end);
    }
    return result;
}

/* The look-behind from `lba` on is now cached up to `reached`. If that leaves a gap, it ends. */
static void note_behind(struct firmware *firmware, struct fetch *fetch, uint64_t lba,
                        uint64_t reached)
{
    fetch->behind = reached == fetch->behind ? lba : fetch->job.first;
    firmware->again |= queue_offer(firmware, lba, reached);
}

/*
 * Pages come nearest first. A segment grows only upward, so it takes all at once. False if the
 * sequencer has the work, or other work.
 */
static bool take_behind(struct firmware *firmware, struct fetch *fetch)
{
    uint64_t end = fetch->behind, lba = fetch->job.first;
    if (!firmware->cache->contiguous) {
        uint32_t pages = firmware->sequenced ? least(RUN_PAGES, firmware->pages.offer_limit) : 1;
        lba =
            most(lba, excess(page_start(firmware, end - 1), (pages - 1) * firmware->page_sectors));
    }
    struct fill fill = fill_of(fetch, lba, end);
    fill.needed = false;
    enum cache_result result = CACHE_DONE;
    while (fill.lba < fill.end && (result = start_fill(firmware, fetch, &fill)) == CACHE_DONE)
        continue;
    if (result == CACHE_ORDERED || result == CACHE_LATER)
        return false;
    note_behind(firmware, fetch, lba, fill.lba);
    return true;
}

/* A page is filled once, when it is whole, unless a task needs no more of it than there is. */
static uint64_t fill_target(struct firmware *firmware, const struct fetch *fetch)
{
    uint64_t end = fetch->job.end;
    if (fetch->job.done || firmware->cache->contiguous)
        return end;
    uint64_t target = page_start(firmware, end);
    for (uint32_t tasks = fetch->tasks; tasks; tasks &= tasks - 1) {
        uint64_t needed_end = first_task(firmware, tasks)->fetch_end;
        if (needed_end <= end)
            target = most(target, needed_end);
    }
    return target;
}

/* Filling on could push out what a task has been given and has not yet sent. */
static bool is_backed_up(const struct firmware *firmware, const struct fetch *fetch)
{
    return fetch->tasks & firmware->queue.waiting[WAITING_NOT];
}

/* The survey may have missed sectors in the middle of a task's range that were cached. */
static void note_partial(struct firmware *firmware, const struct fetch *fetch, uint64_t lba,
                         uint64_t end)
{
    for (uint32_t tasks = fetch->tasks; tasks; tasks &= tasks - 1) {
        struct task *task = first_task(firmware, tasks);
        if (task->missed && overlap(lba, end, task->first, task->end))
            task->report.outcome = COMMAND_PARTIAL;
    }
}

static void note_filled(struct firmware *firmware, struct fetch *fetch, const struct fill *fill)
{
    uint64_t lba = fetch->filled;
    fetch->filled = fill->lba;
    fetch->refused = fill->refused;
    if (fill->was_cached)
        note_partial(firmware, fetch, lba, fill->lba);
    firmware->again |= queue_offer(firmware, lba, fill->lba) && !fill->needed;
}

static void note_failed(struct firmware *firmware, struct fetch *fetch, const struct fill *fill)
{
    note_error(firmware, fetch, fill->lba, fill->end, true);
    fetch_abandon(firmware, fetch);
}

void fill_run_ended(struct firmware *firmware)
{
    struct fetch *fetch = firmware->fetches.filling;
    struct fill fill = firmware->run.fill;
    firmware->fetches.filling = NULL;
    if (firmware->fetches.filling_lba < fetch->behind) {
        note_behind(firmware, fetch, firmware->fetches.filling_lba, fill.lba);
        return;
    }
    note_filled(firmware, fetch, &fill);
    if (firmware->run.failed)
        note_failed(firmware, fetch, &fill);
}

/* Fills a page, a stretch of a segment, or a run. False if there can be no more in this pass. */
static bool take_some(struct firmware *firmware, struct fetch *fetch, uint64_t target)
{
    uint64_t lba = fetch->filled;
    if (lba < fetch->wanted_end)
        target = least(target, lba < fetch->asked_end ? fetch->asked_end : fetch->wanted_end);
    struct fill fill = fill_of(fetch, lba, target);
    uint64_t began_ns = firmware->clock_ns;
    enum cache_result result = start_fill(firmware, fetch, &fill);
    if (fetch->owner)
        fetch->owner->report.firmware_ns += firmware->clock_ns - began_ns;
    if (result == CACHE_DONE) {
        note_filled(firmware, fetch, &fill);
    } else if (result == CACHE_FAILED) {
        note_failed(firmware, fetch, &fill);
    } else if (result == CACHE_FULL && fill.needed) {
        wait_for_room(firmware, fetch);
    } else if (result == CACHE_FULL) {
        fetch_abandon(firmware, fetch);
    }
    return result == CACHE_DONE;
}

/* Segments take sectors in bulk, at little cost, so theirs never wait. */
static void take_needed(struct firmware *firmware, struct fetch *fetch)
{
    bool bulk = firmware->cache->contiguous;
    fetch->starved = false;
    if ((!fetch->tasks && !bulk) || firmware->run.busy || fetch->filled >= fetch->job.end ||
        fetch->abandoned)
        return;
    uint64_t target = fill_target(firmware, fetch);
    if (bulk && has_behind(fetch))
        take_behind(firmware, fetch);
    while (fetch->filled < target && (fetch->tasks || bulk) && !is_backed_up(firmware, fetch) &&
           take_some(firmware, fetch, target))
        continue;
}

static void observe(struct firmware *firmware, struct fetch *fetch)
{
    const struct medium_job *job = &fetch->job;
    if (fetch->observed || !fetch->owner || job->end < fetch->asked_end)
        return;
    fetch->observed = true;
    task_bill(fetch->owner, job);
    if (firmware->pages.policy)
        policy_observe(firmware->pages.policy, job->seek_ns + job->rotation_ns);
    arm_note_job(firmware, firmware->clock_ns - fetch->started_ns, true);
    tally(firmware, COUNT_ZERO_LATENCY_JOBS, job->zero_latency);
}

static void close_fetch(struct firmware *firmware, struct fetch *fetch)
{
    const struct medium_job *job = &fetch->job;
    fetch->closed = true;
    tally(firmware, COUNT_RETRIES, job->retried);
    tally(firmware, COUNT_PREEMPTIONS, fetch->cut && job->end < fetch->limit && !job->bad);
    streams_note_fetched(fetch->plan.stream, job->lba, fetch->filled);
    if (job->bad && !fetch->abandoned) {
        note_error(firmware, fetch, job->end, job->end + 1,
                   job->retries == firmware->config.queue.retries);
        if (job->end >= fetch->asked_end && job->end + 1 < fetch->limit &&
            firmware->config.prefetch.on_error == BAD_PREFETCH_SKIP) {
            prefetch_defer(firmware, &fetch->plan, job->end + 1, fetch->limit);
            firmware->again = true;
        }
    }
    fetch_dismiss_tasks(firmware, fetch);
}

static void close_if_drained(struct firmware *firmware, struct fetch *fetch)
{
    if (fetch->job.done && !fetch->closed && fetch != firmware->fetches.filling &&
        (fetch->filled >= fetch->job.end || fetch->abandoned))
        close_fetch(firmware, fetch);
}

void fill_needed(struct firmware *firmware)
{
    FOR_EACH_FETCH(fetch, firmware) {
        medium_poll_if_due(firmware, &fetch->job);
        charge(firmware, COST_FETCH);
        observe(firmware, fetch);
        take_needed(firmware, fetch);
        close_if_drained(firmware, fetch);
    }
}

void fill_joined(struct firmware *firmware)
{
    firmware->fetches.joined = false;
    FOR_EACH_FETCH(fetch, firmware)
        take_needed(firmware, fetch);
}

static bool is_wanted_behind(const struct firmware *firmware, const struct fetch *fetch)
{
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        const struct task *task = firmware->queue.by_age[i];
        if (task->waiting == WAITING_ARM && within(task->lba, fetch->job.first, fetch->behind))
            return true;
    }
    return false;
}

bool fill_wanted_behind(struct firmware *firmware)
{
    bool coming = false;
    FOR_EACH_FETCH(fetch, firmware) {
        while (has_behind(fetch) && is_wanted_behind(firmware, fetch)) {
            if (!take_behind(firmware, fetch)) {
                coming = true;
                break;
            }
        }
    }
    return coming;
}

/* Returns how many of the pages are left. */
static uint32_t take_prefetched(struct firmware *firmware, struct fetch *fetch, uint32_t pages)
{
    if (!fetch->tasks && !firmware->cache->contiguous) {
        uint64_t target = fill_target(firmware, fetch);
        while (pages && fetch->filled < target && !fetch->abandoned &&
               take_some(firmware, fetch, target))
            pages--;
        close_if_drained(firmware, fetch);
    }
    while (pages && has_behind(fetch) && take_behind(firmware, fetch))
        pages--;
    return pages;
}

/* Whether the next pass would find something to do that nothing else will prompt. */
static bool has_work(struct firmware *firmware, const struct fetch *fetch)
{
    if (fetch->abandoned || fetch->filled >= fill_target(firmware, fetch))
        return fetch->job.done;
    if (fetch->starved || firmware->core.waiting)
        return false;
    return fetch->job.done || fetch->tasks || !firmware->cache->contiguous;
}

void fill_rest(struct firmware *firmware)
{
    uint32_t pages = BACKGROUND_PAGES;
    firmware->again |= firmware->fetches.joined;
    FOR_EACH_FETCH(fetch, firmware) {
        bill_to(firmware, COST_FETCH);
        if (!firmware->run.busy)
            pages = take_prefetched(firmware, fetch, pages);
        if (fetch->closed && !has_behind(fetch)) {
            firmware->again |= !fetch_has_room(firmware);
            fetch_free(firmware, fetch);
        } else if (!firmware->run.busy && (has_behind(fetch) || has_work(firmware, fetch))) {
            firmware->again = true;
        } else if (!fetch->job.done) {
            wake_at(firmware, fetch->job.wake_ns);
        }
    }
}

static struct fetch *oldest_unwanted(const struct firmware *firmware)
{
    struct fetch *oldest = NULL;
    FOR_EACH_FETCH(fetch, firmware)
        if (fetch->job.done && !fetch->tasks && fetch != firmware->fetches.filling &&
            (!oldest || fetch->started_ns < oldest->started_ns))
            oldest = fetch;
    return oldest;
}

bool fill_can_give_up(const struct firmware *firmware)
{
    return oldest_unwanted(firmware) != NULL;
}

void fill_give_up(struct firmware *firmware)
{
    struct fetch *fetch = oldest_unwanted(firmware);
    fetch->abandoned = true;
    close_if_drained(firmware, fetch);
    fetch_free(firmware, fetch);
}
