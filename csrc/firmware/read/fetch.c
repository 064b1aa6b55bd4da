#include "firmware/read/fetch.h"

#include "firmware/state.h"

#define SLOTS_PER_ARM 2

/* So many pages pass under the head between two runs, while a task waits and while none does. */
#define WAITED_PAGES     4
#define PREFETCHED_PAGES 8

bool fetch_create(struct firmware *firmware, struct arena *arena)
{
    firmware->fetches.count = SLOTS_PER_ARM * firmware->world.medium.arms;
    firmware->fetches.slots = ARENA_NEW(arena, struct fetch, firmware->fetches.count);
    return !arena->exhausted;
}

bool fetch_has_room(const struct firmware *firmware)
{
    return firmware->fetches.active < firmware->fetches.count;
}

void fetch_free(struct firmware *firmware, const struct fetch *fetch)
{
    struct fetch **link = &firmware->fetches.first;
    while (*link != fetch)
        link = &(*link)->next;
    *link = fetch->next;
    firmware->fetches.active--;
}

uint64_t fetch_sectors_due(const struct firmware *firmware)
{
    uint64_t sectors = 0;
    FOR_EACH_FETCH(fetch, firmware)
        if (fetch->job.end == fetch->job.lba && !fetch->job.done)
            sectors += fetch->job.sectors + fetch->job.ahead;
    return sectors;
}

/* Moves the lookahead's limit and floor on, to follow a read that ends at `end`. */
static void reach_beyond(struct firmware *firmware, struct fetch *fetch, const struct plan *plan,
                         uint64_t end)
{
    uint32_t room = firmware->cache->prefetch_room(firmware, end - plan->lba);
    uint32_t ahead = least(plan->ahead_sectors, room);
    uint64_t furthest =
        least(firmware->world.medium.capacity_sectors, fetch->job.lba + LONGEST_JOB_SECTORS);
    fetch->limit = most(fetch->limit, least(end + ahead, furthest));
    fetch->floor = most(fetch->floor, least(end + plan->minimum_sectors, fetch->limit));
}

/* Where `job.end` must get to before there is something to fill; 0 if only at the job's end. */
static uint64_t next_watch(struct firmware *firmware, const struct fetch *fetch)
{
    if (!fetch->tasks && firmware->cache->contiguous)
        return 0;
    uint32_t page_sectors = firmware->page_sectors;
    uint32_t pages = !firmware->sequenced ? 1 : fetch->tasks ? WAITED_PAGES : PREFETCHED_PAGES;
    uint64_t watch = page_start(firmware, fetch->job.end + pages * page_sectors + page_sectors / 2);
    for (uint32_t tasks = fetch->tasks; tasks; tasks &= tasks - 1) {
        uint64_t end = first_task(firmware, tasks)->fetch_end;
        if (end > fetch->job.end)
            watch = least(watch, end);
    }
    return watch;
}

static struct fetch *new_fetch(struct firmware *firmware, const struct plan *plan, uint64_t lba,
                               uint64_t end)
{
    charge(firmware, COST_JOB);
    struct fetch *fetch = firmware->fetches.slots, **link = &firmware->fetches.first;
    while (*link == fetch)
        link = &fetch++->next;
    firmware->fetches.active++;
    *fetch = (struct fetch){
        .job = {.lba = lba,
                .sectors = end - lba,
                .first = lba,
                .end = lba,
                .retries = firmware->config.queue.retries,
                .hint = plan->hint,
                .zero_latency = firmware->config.prefetch.zero_latency},
        .plan = *plan,
        .behind = lba,
        .filled = lba,
        .wanted_end = end,
        .asked_end = end,
        .limit = end,
        .next = *link,
    };
    *link = fetch;
    return fetch;
}

static void launch(struct firmware *firmware, struct fetch *fetch)
{
    fetch->job.ahead = fetch->limit - job_demand_end(&fetch->job);
    fetch->job.watch = next_watch(firmware, fetch);
    arm_start(firmware, &fetch->job);
    fetch->started_ns = firmware->clock_ns;
    tally(firmware, COUNT_READ_JOBS, 1);
}

static void attach(struct firmware *firmware, struct fetch *fetch, struct task *task)
{
    fetch->tasks |= task->bit;
    task->fetch = fetch;
    set_waiting(firmware, task, WAITING_FETCH);
}

void fetch_start(struct firmware *firmware, struct task *task)
{
    struct fetch *fetch = new_fetch(firmware, &task->plan, task->lba, task->fetch_end);
    fetch->owner = task;
    attach(firmware, fetch, task);
    if (task->fetch_end == task->end || !firmware->cache->contiguous)
        reach_beyond(firmware, fetch, &task->plan, task->end);
    if (!task->plan.ahead_sectors)
        fetch->limit = fetch->floor = task->fetch_end;
    if (task->plan.behind_sectors && task->lba == task->plan.lba) {
        uint32_t room = firmware->cache->prefetch_room(firmware, fetch->job.sectors);
        fetch->job.behind = least(least(task->plan.behind_sectors, room / 2), task->lba);
    }
    tally(firmware, COUNT_DEMANDED_SECTORS, fetch->job.sectors);
    launch(firmware, fetch);
    if (firmware->world.policies.prefetch->missed)
        firmware->world.policies.prefetch->missed(firmware->prefetch.state, fetch->job.lba,
                                                  fetch->job.sectors);

    uint32_t left = firmware->queue.waiting[WAITING_ARM];
    for (struct task **place = firmware->queue.by_age; left; place++) {
        struct task *other = *place;
        if (other->bit & left && within(other->lba, fetch->filled, fetch->limit + 1))
            fetch_join(firmware, other);
        left &= ~other->bit;
    }
}

bool fetch_ahead(struct firmware *firmware, const struct plan *plan, uint64_t lba, uint64_t end)
{
    uint64_t read_end = excess(end, plan->ahead_sectors);
    uint32_t room = firmware->cache->prefetch_room(firmware, excess(read_end, plan->lba));
    end = least(end, read_end + room);
    if (end <= lba)
        return false;
    struct fetch *fetch = new_fetch(firmware, plan, lba, lba);
    fetch->limit = end;
    fetch->floor = least(read_end + plan->minimum_sectors, end);
    tally(firmware, COUNT_RESTARTS, 1);
    launch(firmware, fetch);
    return true;
}

/* Turns lookahead into demand, up to the end of what the task needs. */
static bool lengthen(struct firmware *firmware, struct fetch *fetch, const struct task *task)
{
    struct medium_job *job = &fetch->job;
    if (task->fetch_end - job->lba > LONGEST_JOB_SECTORS || arm_is_overdue(firmware))
        return false;
    if (task->lba > most(job_demand_end(&fetch->job), job->end))
        job->retries = 0;                    /* the sectors on the way are still only a prefetch */
    if (fetch->limit == fetch->wanted_end) { /* there was no lookahead to get there first */
        tally(firmware, COUNT_DEMANDED_SECTORS, task->fetch_end - fetch->wanted_end);
        fetch->wanted_end = task->fetch_end;
    }
    job->sectors = task->fetch_end - job->lba;
    arm_forget_choices(&firmware->arm);
    fetch->limit = most(fetch->limit, task->fetch_end);
    if (task->plan.ahead_sectors)
        reach_beyond(firmware, fetch, &task->plan, task->end);
    job->ahead = fetch->limit - task->fetch_end;
    medium_poll(firmware, job);
    return true;
}

static bool join(struct firmware *firmware, struct fetch *fetch, struct task *task)
{
    if (fetch->closed || fetch->abandoned || !within(task->lba, fetch->filled, fetch->limit + 1) ||
        (fetch->owner && fetch->owner->alone))
        return false;
    if (task->fetch_end > fetch->job.end)
        medium_poll(firmware, &fetch->job);
    uint64_t certain_end =
        fetch->job.done ? fetch->job.end : most(fetch->job.end, job_demand_end(&fetch->job));
    if (task->fetch_end > certain_end) {
        bool running = !fetch->job.done && !fetch->stopped;
        if (!(running && lengthen(firmware, fetch, task)) && task->lba >= certain_end)
            return false;
    }
    attach(firmware, fetch, task);
    tally(firmware, task->lba < fetch->asked_end ? COUNT_SHARED_READS : COUNT_JOINS, 1);
    firmware->fetches.joined |= fetch->job.end > task->lba;
    return true;
}

bool fetch_is_passing(const struct firmware *firmware, uint64_t lba, uint64_t end)
{
    FOR_EACH_FETCH(fetch, firmware)
        if (lba >= fetch->filled && end <= fetch->job.end && !fetch->closed && !fetch->abandoned)
            return true;
    return false;
}

bool fetch_join(struct firmware *firmware, struct task *task)
{
    if (task->alone)
        return false;
    FOR_EACH_FETCH(fetch, firmware)
        if (join(firmware, fetch, task))
            return true;
    return false;
}

void fetch_leave(struct task *task)
{
    struct fetch *fetch = task->fetch;
    if (!fetch)
        return;
    if (fetch->owner == task) {
        if (!fetch->observed)
            task_bill(task, &fetch->job);
        fetch->owner = NULL;
    }
    fetch->tasks &= ~task->bit;
    task->fetch = NULL;
}

bool fetch_extend(struct firmware *firmware, const struct plan *plan, uint64_t end)
{
    FOR_EACH_FETCH(fetch, firmware) {
        if (fetch->job.done || fetch->stopped || !within(end - 1, fetch->plan.lba, fetch->limit))
            continue;
        uint64_t limit = fetch->limit;
        if (firmware->config.prefetch.extension)
            reach_beyond(firmware, fetch, plan, end);
        tally(firmware, COUNT_EXTENSIONS, fetch->limit > limit);
        return true;
    }
    return false;
}

void fetch_stop(struct firmware *firmware, struct fetch *fetch)
{
    const struct medium *medium = &firmware->world.medium;
    if (!fetch->job.done && !fetch->stopped) {
        charge(firmware, COST_POLL);
        arm_forget_choices(&firmware->arm);
        medium->ops->stop(medium->context, firmware->clock_ns, &fetch->job);
    }
    fetch->stopped = true;
}

static void steer(struct firmware *firmware, struct fetch *fetch)
{
    struct medium_job *job = &fetch->job;
    uint64_t end = fetch->limit;
    if (firmware->arm.contended) {
        end = most(arm_is_overdue(firmware) ? 0 : fetch->floor, job_demand_end(&fetch->job));
        fetch->cut = true;
    }
    uint32_t ahead = end - job_demand_end(&fetch->job);
    uint64_t watch = next_watch(firmware, fetch);
    if (ahead == job->ahead && watch >= job->watch && job->watch > job->end)
        return;
    if (ahead == job->ahead && !watch && !job->watch)
        return;

    if (ahead != job->ahead)
        arm_forget_choices(&firmware->arm);
    if (ahead < job->ahead)
        medium_poll(firmware, job); /* the head may be past the new end already */
    if (job->end >= end) {
        fetch_stop(firmware, fetch);
        return;
    }
    if (firmware->arm.contended && ahead && !fetch->shielded) {
        fetch->shielded = true;
        tally(firmware, COUNT_MINIMUMS, 1);
    }
    job->ahead = ahead;
    job->watch = next_watch(firmware, fetch);
    medium_poll(firmware, job);
}

bool fetch_steer(struct firmware *firmware)
{
    bool ended = false;
    FOR_EACH_FETCH(fetch, firmware) {
        if (fetch->job.done || fetch->stopped)
            continue;
        steer(firmware, fetch);
        ended |= fetch->job.done;
    }
    return ended;
}

void fetch_dismiss_tasks(struct firmware *firmware, struct fetch *fetch)
{
    while (fetch->tasks) {
        struct task *task = first_task(firmware, fetch->tasks);
        fetch_leave(task);
        if (task->waiting != WAITING_HARDWARE)
            set_waiting(firmware, task, WAITING_NOT);
    }
}

void fetch_abandon(struct firmware *firmware, struct fetch *fetch)
{
    fetch->abandoned = true;
    fetch_dismiss_tasks(firmware, fetch);
    fetch_stop(firmware, fetch);
    firmware->again = true; /* the arm may be free */
}

void fetch_forget(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    FOR_EACH_FETCH(fetch, firmware)
        if (!fetch->closed && !fetch->abandoned && overlap(fetch->filled, fetch->limit, lba, end))
            fetch_abandon(firmware, fetch);
}
