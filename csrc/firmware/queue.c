#include "firmware/queue.h"

#include "firmware/state.h"

static uint32_t bit_of(const struct task *task)
{
    return 1u << task->id;
}

static bool changes_data(const struct task *task)
{
    return task->op == COMMAND_WRITE || task->op == COMMAND_DISCARD;
}

static uint8_t steps_of(const struct firmware *firmware, const struct command *command)
{
    const struct cache_config *config = &firmware->config.cache;
    if (command->op == COMMAND_FLUSH)
        return STEP(SETTLE) | STEP(SYNC) | STEP(COMPLETE);
    if (!command->sectors)
        return STEP(COMPLETE);
    if (command->op == COMMAND_DISCARD)
        return STEP(DROP) | STEP(DISCARD) | STEP(COMPLETE);
    if (command->op == COMMAND_READ)
        return command->fua || !config->enabled ? STEP(SETTLE) | STEP(DROP) | STEP(SEND)
                                                : STEP(SEND);
    if (command->fua)
        return STEP(RECEIVE) | STEP(SETTLE) | STEP(SYNC) | STEP(COMPLETE);
    return config->write == WRITE_THROUGH ? STEP(RECEIVE) | STEP(SETTLE) | STEP(COMPLETE)
                                          : STEP(RECEIVE);
}

static bool must_follow(const struct firmware *firmware, const struct task *task,
                        const struct task *earlier)
{
    if (task->op == COMMAND_FLUSH)
        return changes_data(earlier);
    if (earlier->op == COMMAND_FLUSH ||
        !overlap(task->first, task->end, earlier->first, earlier->end))
        return false;
    if (task->op == COMMAND_WRITE && earlier->steps == STEP(SEND))
        return !firmware->config.queue.write_answers_reads;
    return changes_data(task) || changes_data(earlier);
}

static void take_place(struct firmware *firmware, struct task *task)
{
    struct queue *queue = &firmware->queue;
    for (uint32_t i = 0; i < queue->count; i++)
        if (must_follow(firmware, task, queue->by_age[i]))
            task->after |= bit_of(queue->by_age[i]);
    tally(firmware, COUNT_OVERLAP_WAITS, task->after != 0);
    queue->by_age[queue->count++] = task;
}

void queue_admit(struct firmware *firmware, const struct event *event, const struct plan *plan,
                 uint64_t spent_ns)
{
    const struct command *command = &event->rest;
    struct task *task = &firmware->queue.tasks[command->id];
    charge(firmware, COST_COMMAND);
    tally(firmware, COUNT_HANDOVERS, 1);
    if (task->steps)
        return; /* the host has reused an id that is outstanding: its one completion is the first's
                 */

    bool flush = command->op == COMMAND_FLUSH;
    *task = (struct task){
        .first = flush ? 0 : command->lba,
        .lba = command->lba,
        .end = flush ? firmware->world.medium.capacity_sectors : command->lba + command->sectors,
        .plan = *plan,
        .report.firmware_ns = spent_ns + firmware->config.cost_ns[COST_COMMAND],
        .id = command->id,
        .op = command->op,
        .steps = steps_of(firmware, command),
    };
    if (command->op > COMMAND_DISCARD || task->end > firmware->world.medium.capacity_sectors) {
        task->status = STATUS_INVALID;
        task->steps = STEP(COMPLETE);
        task->end = task->first;
    }
    if (firmware->automated && !flush)
        task->regions = core_regions(task->first, task->end);
    take_place(firmware, task);
}

void task_fail(struct firmware *firmware, struct task *task)
{
    fetch_leave(task);
    task->status = STATUS_MEDIUM_ERROR;
    task->steps = STEP(COMPLETE);
    task->waiting = WAITING_NOT;
    firmware->queue.draining &= ~bit_of(task);
}

static void wait_for(struct firmware *firmware, struct task *task, enum waiting waiting)
{
    if (task->waiting != waiting) {
        task->waiting_ns = firmware->clock_ns;
        tally(firmware, COUNT_ROOM_WAITS, waiting == WAITING_ROOM);
    }
    task->waiting = waiting;
}

/* Each step returns true when the task can go on to whatever is next. */
static bool conclude(struct task *task, enum step step)
{
    task->steps &= ~(1u << step);
    task->waiting = WAITING_NOT;
    return true;
}

static bool wait_for_room(struct firmware *firmware, struct task *task)
{
    if (!destage_can_make_room(firmware, &task->revived)) {
        task_fail(firmware, task);
        return true;
    }
    task->report.outcome = COMMAND_MISS;
    wait_for(firmware, task, WAITING_ROOM);
    return false;
}

/* A write has put these sectors in the cache, which answers the reads that wait for them. */
static void answer_reads(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        const struct task *task = firmware->queue.by_age[i];
        if (task->waiting == WAITING_ARM || task->waiting == WAITING_FETCH)
            tally(firmware, COUNT_SUPERSEDED_READS, within(task->lba, lba, end));
    }
    queue_offer(firmware, lba, end);
}

static bool receive(struct firmware *firmware, struct task *task)
{
    uint64_t lba = task->lba;
    if (firmware->core.full || firmware->queue.draining || destage_holds_off(firmware, task)) {
        task->waiting = WAITING_NOT;
        return false;
    }
    enum cache_result result = firmware->cache->receive(firmware, task);
    if (task->lba > lba) {
        task->waiting = WAITING_NOT;
        task->revived = false;
        if (firmware->config.queue.write_answers_reads)
            answer_reads(firmware, lba, task->lba);
    }
    if (result == CACHE_FULL)
        return wait_for_room(firmware, task);
    task->waiting = WAITING_NOT;
    return result == CACHE_DONE && conclude(task, STEP_RECEIVE);
}

static bool settle(struct firmware *firmware, struct task *task)
{
    if (!task->settling) {
        task->settling = true;
        task->flush_sequence = firmware->dirty.sequence;
        dirty_revive(&firmware->dirty);
    }
    if (!destage_is_pending(firmware, task)) {
        if (task->status != STATUS_OK)
            task_fail(firmware, task);
        return conclude(task, STEP_SETTLE);
    }
    task->report.outcome = COMMAND_MISS;
    wait_for(firmware, task, WAITING_DESTAGE);
    return false;
}

static bool sync_medium(struct firmware *firmware, struct task *task)
{
    if (!destage_sync(firmware))
        task_fail(firmware, task);
    return conclude(task, STEP_SYNC);
}

static bool drop(struct firmware *firmware, struct task *task)
{
    enum cache_result result = firmware->cache->drop(firmware, task->first, task->end);
    if (result == CACHE_FULL) {
        firmware->queue.draining |= bit_of(task);
        return wait_for_room(firmware, task);
    }
    task->waiting = WAITING_NOT;
    if (result != CACHE_DONE)
        return false;
    firmware->again |= firmware->queue.draining != 0;
    firmware->queue.draining &= ~bit_of(task);
    tally(firmware, COUNT_BYPASSED_READS, task->op == COMMAND_READ);
    return conclude(task, STEP_DROP);
}

/* It follows the drop at once, so no fill can bring the old data back. */
static bool discard(struct firmware *firmware, struct task *task)
{
    const struct medium *medium = &firmware->world.medium;
    if (medium->ops->discard &&
        !medium->ops->discard(medium->context, task->first, task->end - task->first))
        task_fail(firmware, task);
    return conclude(task, STEP_DISCARD);
}

static void note_miss(struct firmware *firmware, struct task *task, bool partial)
{
    uint64_t read_end = task->fetch ? task->fetch->job.end : 0;
    if (task->missed || read_end >= task->fetch_end)
        return; /* what has already passed under the head is as good as cached */
    task->missed = true;
    partial = partial || task->lba > task->plan.lba || read_end > task->lba;
    task->report.outcome = partial ? COMMAND_PARTIAL : COMMAND_MISS;
    firmware->periodic.read_misses++;
}

static void go_to_medium(struct firmware *firmware, struct task *task)
{
    fetch_leave(task);
    struct survey survey = firmware->cache->survey(firmware, task->lba, task->end);
    task->fetch_end = survey.fetch_end;
    wait_for(firmware, task, fetch_join(firmware, task) ? WAITING_FETCH : WAITING_ARM);
    note_miss(firmware, task, survey.partial);
}

static bool send(struct firmware *firmware, struct task *task)
{
    enum cache_result result = firmware->cache->send(firmware, task);
    if (result == CACHE_DONE) {
        fetch_leave(task);
        if (!task->missed)
            prefetch_note_hit(firmware, &task->plan, task->end);
        return conclude(task, STEP_SEND);
    }
    if (result == CACHE_BUSY) {
        task->waiting = WAITING_NOT;
    } else if (within(task->lba, task->bad_lba, task->bad_end)) {
        task_fail(firmware, task);
        return true;
    } else if (task->fetch && within(task->lba, task->fetch->filled, task->fetch_end)) {
        task->waiting = WAITING_FETCH;
    } else {
        go_to_medium(firmware, task);
    }
    return false;
}

static bool complete(struct firmware *firmware, struct task *task)
{
    return task_complete(firmware, task) && conclude(task, STEP_COMPLETE);
}

static void advance(struct firmware *firmware, struct task *task)
{
    static bool (*const steps[])(struct firmware *, struct task *) = {
        [STEP_RECEIVE] = receive,   [STEP_SETTLE] = settle,   [STEP_SYNC] = sync_medium,
        [STEP_DROP] = drop,         [STEP_DISCARD] = discard, [STEP_SEND] = send,
        [STEP_COMPLETE] = complete,
    };
    uint64_t began_ns = firmware->clock_ns;
    while (task->steps && steps[lowest_bit(task->steps)](firmware, task))
        continue;
    task->report.firmware_ns += firmware->clock_ns - began_ns;
}

static bool waits_for_data(const struct task *task)
{
    return task->waiting == WAITING_ARM || task->waiting == WAITING_FETCH;
}

void queue_advance(struct firmware *firmware)
{
    struct queue *queue = &firmware->queue;
    uint32_t finished = 0;
    for (uint32_t i = 0; i < queue->count; i++) {
        struct task *task = queue->by_age[i];
        task->after &= ~finished;
        if (task->steps && !task->after && !waits_for_data(task))
            advance(firmware, task);
        if (!task->steps)
            finished |= bit_of(task);
    }
    queue_sweep(firmware);
}

void queue_sweep(struct firmware *firmware)
{
    struct queue *queue = &firmware->queue;
    uint32_t finished = 0, kept = 0;
    for (uint32_t i = 0; i < queue->count; i++) {
        struct task *task = queue->by_age[i];
        if (!task->steps) {
            finished |= bit_of(task);
            continue;
        }
        firmware->again |= (task->after & finished) != 0;
        task->after &= ~finished;
        queue->by_age[kept++] = task;
    }
    queue->count = kept;
}

bool queue_offer(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    bool taken = false;
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        struct task *task = firmware->queue.by_age[i];
        if (waits_for_data(task) && within(task->lba, lba, end)) {
            advance(firmware, task);
            taken = true;
        }
    }
    return taken;
}

void queue_guard(struct firmware *firmware)
{
    uint32_t reads = firmware->pages.leaving_regions, writes = reads | firmware->destage.regions;
    for (uint32_t i = 0; i < firmware->queue.count; i++) {
        const struct task *task = firmware->queue.by_age[i];
        writes |= task->regions;
        if (changes_data(task))
            reads |= task->regions;
    }
    core_guard(&firmware->core, reads, writes);
}
