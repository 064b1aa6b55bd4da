#include "firmware/scheduler.h"

#include "firmware/state.h"

#define AGE_STEPS 256u /* in queue.max_wait */

void scheduler_create(struct firmware *firmware)
{
    struct arm *arm = &firmware->arm;
    uint64_t max_wait_ns = most(firmware->config.queue.max_wait_ns, 1);
    while (max_wait_ns >> arm->age_shift >= 1 << 16)
        arm->age_shift++;
    arm->age_scale = (AGE_STEPS << 16) / (uint32_t)(max_wait_ns >> arm->age_shift);
    arm->credit_ns = firmware->world.medium.worst_access_ns / AGE_STEPS;
    arm->short_sighted =
        firmware->config.queue.window < COMMAND_IDS || firmware->config.queue.plan_ahead;
}

/* A read, or a write that waits for its own sectors to reach the medium. */
static bool needs_own_job(const struct task *task)
{
    return task->waiting == WAITING_ARM ||
           (task->waiting == WAITING_DESTAGE && task->op != COMMAND_FLUSH);
}

/* Fixing the order n jobs ahead comes to the same as choosing now among what was there n jobs ago.
 */
RARELY uint32_t scheduler_hidden_tasks(const struct firmware *firmware)
{
    const struct queue_config *config = &firmware->config.queue;
    uint32_t hidden = 0, older = 0;
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        const struct task *task = firmware->queue.by_age[i];
        if (!needs_own_job(task))
            continue;
        bool too_new = firmware->arm.jobs - task->jobs_before < config->plan_ahead;
        if (older >= config->window || (older && too_new))
            hidden |= task->bit;
        older++;
    }
    return hidden;
}

/*
 * What a command's age takes off its access time. It grows with the cube of the age, up to the
 * worst access at queue.max_wait, so that it leaves young commands in their best order.
 */
static uint32_t age_credit_ns(const struct firmware *firmware, const struct task *task,
                              uint64_t now_ns)
{
    const struct arm *arm = &firmware->arm;
    uint64_t age_ns = least(now_ns - task->waiting_ns, firmware->config.queue.max_wait_ns);
    uint32_t steps = (uint32_t)(age_ns >> arm->age_shift) * arm->age_scale >> 16;
    return steps * steps * steps / (AGE_STEPS * AGE_STEPS) * arm->credit_ns;
}

static uint64_t reach_ns(struct firmware *firmware, uint64_t lba, struct medium_place *place,
                         bool *located, bool write, uint64_t start_ns)
{
    const struct medium *medium = &firmware->world.medium;
    if (!medium->ops->locate || !*located)
        charge(firmware, COST_LOCATE);
    if (medium->ops->locate && !*located)
        medium->ops->locate(medium->context, lba, place);
    *located = true;
    charge(firmware, COST_CANDIDATE);
    return start_ns + (medium->ops->locate
                           ? medium->ops->access_from(medium->context, start_ns, place, write)
                           : medium->ops->access_ns(medium->context, start_ns, lba, write));
}

static void weigh_read(struct firmware *firmware, struct task *task)
{
    task->reach_ns = reach_ns(firmware, task->lba, &task->place, &task->located, false,
                              firmware->arm.weighed_for_ns + firmware->config.queue.seek_margin_ns);
    firmware->arm.weighed |= task->bit;
}

static uint64_t unit_reach_ns(struct firmware *firmware, uint32_t index, uint64_t start_ns)
{
    struct unit *unit = &firmware->dirty.units[index];
    return reach_ns(firmware, unit->lba, &unit->place, &unit->located, true, start_ns);
}

static uint64_t sptf_weight(struct firmware *firmware, const struct candidate *candidate)
{
    if (candidate->unit != NO_INDEX) {
        uint32_t margin_ns = firmware->config.queue.seek_margin_ns;
        if (margin_ns && !(candidate->task && needs_own_job(candidate->task)))
            margin_ns = 0;
        return unit_reach_ns(firmware, candidate->unit, firmware->arm.weighed_for_ns + margin_ns);
    }
    if (!(firmware->arm.weighed & candidate->task->bit))
        weigh_read(firmware, candidate->task);
    return candidate->task->reach_ns;
}

/* The least is chosen. */
static uint64_t weight_of(struct firmware *firmware, const struct candidate *candidate)
{
    const struct medium *medium = &firmware->world.medium;
    if (firmware->config.queue.scheduler == SCHEDULER_SPTF)
        return sptf_weight(firmware, candidate);
    if (firmware->config.queue.scheduler == SCHEDULER_CLOOK)
        return candidate->lba - firmware->arm.lba; /* those behind wrap round to come last */
    charge(firmware, COST_LOCATE);
    charge(firmware, COST_CANDIDATE);
    return medium->ops->seek_ns(medium->context, candidate->lba);
}

/* The platter turns while the firmware thinks, and a job that starts late loses a revolution. */
static uint32_t with_margin(uint32_t thinking_ns)
{
    return thinking_ns + thinking_ns / 4;
}

static void choose_start_time(struct firmware *firmware, const struct candidates *candidates)
{
    const uint32_t *cost_ns = firmware->config.cost_ns, *repeat_ns = firmware->config.repeat_ns;
    struct arm *arm = &firmware->arm;
    uint32_t count = candidates->count,
             weighing_ns = repeat_ns[COST_LOCATE] + repeat_ns[COST_CANDIDATE];
    arm->next = NULL;
    uint32_t least_ns = count * repeat_ns[COST_COMPARE] + cost_ns[COST_LOCATE] +
                        cost_ns[COST_CANDIDATE] + cost_ns[COST_JOB];
    uint32_t unweighed = count - bit_count(arm->weighed & firmware->queue.waiting[WAITING_ARM]);
    read_clock(firmware);
    if (arm->weighed &&
        firmware->clock_ns + least_ns + (uint64_t)unweighed * weighing_ns <= arm->weighed_for_ns)
        return;
    arm->weighed = 0;
    arm->weighed_for_ns = firmware->clock_ns + with_margin(least_ns + count * weighing_ns);
}

/* True if the candidate is the best so far. */
static bool compare(struct firmware *firmware, struct choice *choice, const struct task *task,
                    uint64_t weight)
{
    uint64_t aged_weight = weight;
    charge(firmware, COST_COMPARE);
    if (firmware->config.queue.scheduler != SCHEDULER_CLOOK)
        aged_weight +=
            UINT32_MAX - (task ? age_credit_ns(firmware, task, firmware->arm.weighed_for_ns) : 0);
    choice->least_weight = least(choice->least_weight, weight);
    if (aged_weight >= choice->aged_weight)
        return false;
    choice->aged_weight = aged_weight;
    choice->weight = weight;
    return true;
}

static const struct choice no_choice = {UINT64_MAX, UINT64_MAX, UINT64_MAX};

static void tally_choice(struct firmware *firmware, const struct choice *choice, bool reordered)
{
    tally(firmware, COUNT_REORDERED, reordered);
    tally(firmware, COUNT_AGED, choice->weight != choice->least_weight);
}

const struct candidate *scheduler_choose(struct firmware *firmware,
                                         const struct candidates *candidates)
{
    const struct candidate *best = candidates->list;
    if (candidates->count == 1 || firmware->config.queue.scheduler == SCHEDULER_FCFS)
        return best;

    choose_start_time(firmware, candidates);
    struct choice choice = no_choice;
    for (const struct candidate *each = best; each < candidates->list + candidates->count; each++)
        if (compare(firmware, &choice, each->task, weight_of(firmware, each)))
            best = each;
    bill_to(firmware, COST_SCHEDULE);
    tally_choice(firmware, &choice, best != candidates->list);
    return best;
}

void scheduler_choose_ahead(struct firmware *firmware, uint64_t end_ns)
{
    const uint32_t *cost_ns = firmware->config.cost_ns;
    struct arm *arm = &firmware->arm;
    charge(firmware, COST_SCHEDULE);
    if (!arm->weighed) {
        /* The pass at the job's end first gives its data to the host. */
        uint32_t pass_ns = cost_ns[COST_WAKE] + cost_ns[COST_POLL] + cost_ns[COST_FETCH] +
                           cost_ns[COST_RUN] + cost_ns[COST_RESUME] + cost_ns[COST_JOB];
        arm->weighed_for_ns = end_ns + with_margin(pass_ns);
        arm->choice = no_choice;
    }
    uint32_t left = in_view(firmware, firmware->queue.waiting[WAITING_ARM]) & ~arm->weighed;
    for (struct task **place = firmware->queue.by_age; left; place++) {
        struct task *task = *place;
        if (!(task->bit & left))
            continue;
        left &= ~task->bit;
        weigh_read(firmware, task);
        if (compare(firmware, &arm->choice, task, task->reach_ns))
            arm->next = task;
    }
}

struct task *scheduler_take_choice(struct firmware *firmware)
{
    const struct arm *arm = &firmware->arm;
    uint32_t reads = in_view(firmware, firmware->queue.waiting[WAITING_ARM]);
    if (!arm->next || !(arm->next->bit & reads) || reads & ~arm->weighed)
        return NULL;
    read_clock(firmware);
    if (firmware->clock_ns + firmware->config.cost_ns[COST_JOB] > arm->weighed_for_ns)
        return NULL;
    struct task *const *oldest = firmware->queue.by_age;
    while (!((*oldest)->bit & reads))
        oldest++;
    tally_choice(firmware, &arm->choice, arm->next != *oldest);
    return arm->next;
}

void scheduler_choose_destage_ahead(struct firmware *firmware, const struct candidates *candidates,
                                    uint64_t end_ns)
{
    /* The pass at the job's end first gives its pages to the writes that wait. */
    const uint32_t *cost_ns = firmware->config.cost_ns;
    uint32_t pass_ns = cost_ns[COST_WAKE] + cost_ns[COST_POLL] + cost_ns[COST_RELEASE] +
                       cost_ns[COST_VICTIM] + cost_ns[COST_RESUME] + cost_ns[COST_SCHEDULE] +
                       cost_ns[COST_JOB] +
                       cost_ns[COST_STEP] * bit_count(tasks_needing_arm(firmware));
    struct destage_choice *choice = &firmware->arm.next_destage;
    choice->unit = NO_INDEX;
    choice->from_ns = end_ns;
    choice->until_ns = end_ns + with_margin(most(pass_ns, choice->delay_ns));
    uint64_t least_ns = UINT64_MAX;
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint64_t ns = unit_reach_ns(firmware, candidates->list[i].unit, choice->until_ns);
        if (ns < least_ns) {
            least_ns = ns;
            choice->unit = candidates->list[i].unit;
        }
    }
}
