#include "firmware/arm.h"

#include "firmware/scheduler.h"
#include "firmware/state.h"

/* Reads go before a flush for this share of queue.max_wait. */
#define FLUSH_PATIENCE 4

static bool has_idle_arm(const struct firmware *firmware)
{
    uint32_t running = firmware->destage.active;
    FOR_EACH_FETCH(fetch, firmware)
        running += !fetch->job.done;
    return running < firmware->world.medium.arms;
}

/* A flush, or a write with no room, is helped by a destage anywhere. */
static bool needs_any_destage(const struct task *task)
{
    return task->waiting == WAITING_ROOM ||
           (task->waiting == WAITING_DESTAGE && task->op == COMMAND_FLUSH);
}

static bool is_fetch_starved(const struct firmware *firmware)
{
    FOR_EACH_FETCH(fetch, firmware)
        if (fetch->starved)
            return true;
    return false;
}

/* What the tasks need of the medium. */
struct demand {
    struct candidates candidates;
    struct task *general; /* the longest to wait for any destage, or NULL */
    uint32_t oldest;      /* the candidate that has waited longest */
};

static void add_candidate(struct firmware *firmware, struct demand *demand, struct task *task,
                          bool idle_arm)
{
    struct candidate candidate = {task->lba, NO_INDEX, task};
    if (task->waiting == WAITING_DESTAGE) {
        candidate.unit = destage_unit_for(firmware, task);
        if (candidate.unit == NO_INDEX)
            return; /* a job has it already */
        candidate.lba = firmware->dirty.units[candidate.unit].lba;
    }
    if (!idle_arm || (firmware->world.medium.arms > 1 &&
                      !arm_is_free(firmware, candidate.lba, candidate.unit != NO_INDEX))) {
        firmware->arm.contended = true;
        return;
    }
    struct candidates *candidates = &demand->candidates;
    candidates->list[candidates->count] = candidate;
    if (task->waiting_ns < candidates->list[demand->oldest].task->waiting_ns)
        demand->oldest = candidates->count;
    candidates->count++;
}

static bool can_start_fetch(const struct firmware *firmware)
{
    return fetch_has_room(firmware) || fill_can_give_up(firmware);
}

static void gather(struct firmware *firmware, struct demand *demand, bool idle_arm)
{
    demand->candidates.count = demand->oldest = 0;
    demand->general = NULL;
    uint32_t left = in_view(firmware, tasks_needing_arm(firmware));
    if (!can_start_fetch(firmware))
        left &= ~firmware->queue.waiting[WAITING_ARM];
    for (struct task **place = firmware->queue.by_age; left; place++) {
        struct task *task = *place;
        if (!(task->bit & left))
            continue;
        left &= ~task->bit;
        if (!needs_any_destage(task))
            add_candidate(firmware, demand, task, idle_arm);
        else if (!demand->general || task->waiting_ns < demand->general->waiting_ns)
            demand->general = task;
    }
}

static uint64_t flush_sequence_of(const struct task *task)
{
    return task && task->op == COMMAND_FLUSH ? task->flush_sequence : UINT64_MAX;
}

static void propose_destages(struct firmware *firmware, struct candidates *candidates,
                             struct task *task)
{
    destage_propose(firmware, candidates, flush_sequence_of(task),
                    !task || task->op != COMMAND_FLUSH, task);
}

static void start(struct firmware *firmware, const struct candidate *chosen, uint64_t began_ns)
{
    struct task *task = chosen->task;
    if (!task || needs_any_destage(task)) {
        bool flush = task && task->op == COMMAND_FLUSH;
        destage_start(firmware, chosen->unit, flush_sequence_of(task),
                      flush ? COUNT_DESTAGE_FLUSH : COUNT_DESTAGE_ROOM);
        if (flush)
            task->waiting_ns = firmware->clock_ns;
        return;
    }
    if (chosen->unit == NO_INDEX) {
        if (!fetch_has_room(firmware))
            fill_give_up(firmware);
        fetch_start(firmware, task);
    } else {
        destage_for_task(firmware, task, chosen->unit);
    }
    task->waiting_ns = firmware->clock_ns;
    task->report.firmware_ns += firmware->clock_ns - began_ns;
}

/* For a flush, a write with no room or, with no task, a fill with no room. */
static bool start_any_destage(struct firmware *firmware, struct task *task, bool idle_arm)
{
    if (task && log_serves(firmware, task))
        return log_start(firmware, idle_arm);
    struct candidates candidates;
    candidates.count = 0;
    if (idle_arm)
        propose_destages(firmware, &candidates, task);
    if (candidates.count)
        start(firmware, scheduler_choose(firmware, &candidates), firmware->clock_ns);
    else
        firmware->arm.contended |= destage_oldest(firmware, flush_sequence_of(task)) != NO_INDEX;
    return candidates.count;
}

static bool goes_before_reads(const struct firmware *firmware, const struct demand *demand)
{
    const struct task *task = demand->general;
    const struct queue_config *config = &firmware->config.queue;
    uint64_t waited_ns = firmware->clock_ns - task->waiting_ns;
    if (task->op == COMMAND_FLUSH)
        return waited_ns > config->max_wait_ns / FLUSH_PATIENCE;
    bool older = task->waiting_ns < demand->candidates.list[demand->oldest].task->waiting_ns;
    return older && (config->scheduler == SCHEDULER_FCFS || waited_ns > config->max_wait_ns);
}

static bool start_choice(struct firmware *firmware)
{
    if (tasks_needing_arm(firmware) != firmware->queue.waiting[WAITING_ARM] ||
        arm_is_overdue(firmware) || !can_start_fetch(firmware))
        return false;
    uint64_t began_ns = firmware->clock_ns;
    struct task *task = scheduler_take_choice(firmware);
    if (task)
        start(firmware, &(struct candidate){task->lba, NO_INDEX, task}, began_ns);
    return task;
}

bool arm_start_demanded(struct firmware *firmware)
{
    bool reads_wait = firmware->queue.waiting[WAITING_ARM], starved = is_fetch_starved(firmware);
    firmware->arm.contended = false;
    if (!tasks_needing_arm(firmware) && !starved)
        return false;
    bool idle_arm = has_idle_arm(firmware);
    if (!idle_arm && !firmware->fetches.active)
        return false; /* there is no lookahead to cut short */
    if (reads_wait && (!idle_arm || fill_wanted_behind(firmware))) {
        firmware->arm.contended = true;
        return false;
    }

    if (firmware->arm.weighed && idle_arm && !starved && start_choice(firmware))
        return true;

    uint64_t began_ns = firmware->clock_ns;
    struct demand demand;
    struct candidates *candidates = &demand.candidates;
    if (idle_arm)
        charge(firmware, COST_SCHEDULE);
    gather(firmware, &demand, idle_arm);
    if (starved && start_any_destage(firmware, NULL, idle_arm))
        return true;
    if (demand.general && (!candidates->count || goes_before_reads(firmware, &demand)) &&
        start_any_destage(firmware, demand.general, idle_arm)) {
        tally(firmware, COUNT_AGED, candidates->count != 0);
        return true;
    }
    if (!candidates->count)
        return false;

    const struct candidate *chosen = &candidates->list[demand.oldest];
    if (candidates->count > 1 && task_is_overdue(firmware, chosen->task)) {
        tally(firmware, COUNT_AGED, 1);
    } else {
        /* A write with no room waits for the medium as a read does, so it competes as one. */
        if (demand.general && demand.general->op != COMMAND_FLUSH &&
            firmware->config.queue.scheduler != SCHEDULER_FCFS)
            propose_destages(firmware, candidates, demand.general);
        chosen = scheduler_choose(firmware, candidates);
    }
    start(firmware, chosen, began_ns);
    return true;
}

static bool start_background(struct firmware *firmware)
{
    if (!firmware->prefetch.pending_count && !firmware->dirty.by_age.count)
        return false;
    return has_idle_arm(firmware) && (periodic_start_destage(firmware) ||
                                      prefetch_start(firmware) || destage_if_idle(firmware));
}

void arm_schedule(struct firmware *firmware)
{
    if (firmware->queue.waiting[WAITING_ARM] && firmware->fetches.active)
        fill_wanted_behind(firmware);
    do {
        while (arm_start_demanded(firmware))
            continue;
    } while (firmware->fetches.active && fetch_steer(firmware));
    while (!firmware->arm.contended && start_background(firmware))
        continue;
}

/*
 * When the job will end; or 0 if that is not settled, or this is no time to think. The firmware has
 * time during the seek, and once there is nothing more to be woken for on the way.
 */
static uint64_t foreseen_end_ns(struct firmware *firmware)
{
    const struct medium *medium = &firmware->world.medium;
    const struct medium_job *job = firmware->arm.job;
    if (firmware->again || firmware->run.busy ||
        firmware->config.queue.scheduler != SCHEDULER_SPTF || !medium->ops->locate ||
        !firmware->config.cost_ns[COST_CANDIDATE] || !job || job->done)
        return 0;
    uint64_t demand_end = job_demand_end(job);
    if (job->ahead && job->end < demand_end)
        return 0;
    if (!within(job->watch, job->end + 1, demand_end + job->ahead))
        return job->wake_ns;
    if (job->end > job->lba || job->ahead || !medium->ops->end_ns)
        return 0;
    charge(firmware, COST_POLL);
    return medium->ops->end_ns(medium->context);
}

/* For the first write with no room, or else the first flush. */
__attribute__((noinline)) static void choose_destage_ahead(struct firmware *firmware,
                                                           uint32_t tasks, uint64_t end_ns)
{
    struct task *task = first_task(firmware, tasks);
    struct candidates candidates;
    candidates.count = 0;
    charge(firmware, COST_SCHEDULE);
    if (needs_any_destage(task))
        propose_destages(firmware, &candidates, task);
    scheduler_choose_destage_ahead(firmware, &candidates, end_ns);
}

void arm_think_ahead(struct firmware *firmware)
{
    const struct arm *arm = &firmware->arm;
    const uint32_t *waiting = firmware->queue.waiting;
    uint32_t reads = in_view(firmware, waiting[WAITING_ARM]);
    uint32_t writes = waiting[WAITING_ROOM] ? waiting[WAITING_ROOM] : waiting[WAITING_DESTAGE];
    bool destages = writes && !arm->next_destage.until_ns;
    bool has_choice = reads & (reads - 1) || (reads && writes);
    bool weighs = has_choice && reads & ~arm->weighed;
    uint64_t end_ns = destages || weighs ? foreseen_end_ns(firmware) : 0;
    if (end_ns && destages)
        choose_destage_ahead(firmware, writes, end_ns);
    if (end_ns && weighs)
        scheduler_choose_ahead(firmware, end_ns);
}
