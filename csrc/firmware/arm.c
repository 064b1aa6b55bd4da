#include "firmware/arm.h"

#include "firmware/scheduler.h"
#include "firmware/state.h"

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

/* Where the task needs the arm to go, if it is not already on its way there. */
static bool candidate_for(struct firmware *firmware, struct task *task, struct candidate *candidate)
{
    *candidate = (struct candidate){task->lba, NO_INDEX, task};
    if (task->waiting == WAITING_ARM)
        return fetch_has_room(firmware) || fill_can_give_up(firmware);
    candidate->unit = destage_unit_for(firmware, task);
    if (candidate->unit == NO_INDEX)
        return false;
    candidate->lba = firmware->dirty.units[candidate->unit].lba;
    return true;
}

/* What the tasks need of the medium. */
struct demand {
    struct candidates candidates;
    struct task *general; /* the longest to wait for any destage, or NULL */
    uint32_t oldest;      /* the candidate that has waited longest */
};

static void gather(struct firmware *firmware, struct demand *demand, bool idle_arm)
{
    struct candidates *candidates = &demand->candidates;
    candidates->count = demand->oldest = 0;
    demand->general = NULL;
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        struct task *task = firmware->queue.by_age[i];
        struct candidate *candidate = &candidates->list[candidates->count];
        if (needs_any_destage(task)) {
            if (!demand->general || task->waiting_ns < demand->general->waiting_ns)
                demand->general = task;
        } else if (task_needs_arm(task) && candidate_for(firmware, task, candidate)) {
            if (!idle_arm || !arm_is_free(firmware, candidate->lba, candidate->unit != NO_INDEX)) {
                firmware->arm.contended = true;
                continue;
            }
            if (task->waiting_ns < candidates->list[demand->oldest].task->waiting_ns)
                demand->oldest = candidates->count;
            candidates->count++;
        }
    }
}

static void start_for_task(struct firmware *firmware, const struct demand *demand)
{
    uint64_t began_ns = firmware->clock_ns;
    const struct candidate *chosen = &demand->candidates.list[demand->oldest];
    if (demand->candidates.count > 1 && task_is_overdue(firmware, chosen->task))
        tally(firmware, COUNT_AGED, 1);
    else
        chosen = scheduler_choose(firmware, &demand->candidates);

    struct task *task = chosen->task;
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

static bool start_general(struct firmware *firmware, struct task *task, bool idle_arm)
{
    bool flush = task && task->op == COMMAND_FLUSH;
    uint64_t flush_sequence = flush ? task->flush_sequence : UINT64_MAX;
    if (idle_arm && destage_nearby(firmware, flush_sequence,
                                   flush ? COUNT_DESTAGE_FLUSH : COUNT_DESTAGE_ROOM)) {
        if (task)
            task->waiting_ns = firmware->clock_ns;
        return true;
    }
    firmware->arm.contended |= destage_oldest(firmware, flush_sequence) != NO_INDEX;
    return false;
}

/* Reads go before a flush or a write with no room, until that is overdue. */
static bool start_demanded(struct firmware *firmware)
{
    firmware->arm.contended = false;
    if (!firmware->queue.count)
        return false;
    struct demand demand;
    bool idle_arm = has_idle_arm(firmware);
    gather(firmware, &demand, idle_arm);

    bool specific = demand.candidates.count != 0;
    if (is_fetch_starved(firmware) && start_general(firmware, NULL, idle_arm))
        return true;
    if (demand.general && (!specific || task_is_overdue(firmware, demand.general)) &&
        start_general(firmware, demand.general, idle_arm)) {
        tally(firmware, COUNT_AGED, specific);
        return true;
    }
    if (specific)
        start_for_task(firmware, &demand);
    return specific;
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
    do {
        while (start_demanded(firmware))
            continue;
        bill_to(firmware, COST_TIDY);
    } while (fetch_steer(firmware));
    while (!firmware->arm.contended && start_background(firmware))
        continue;
}
