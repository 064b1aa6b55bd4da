#include "firmware/queue.h"

#include "firmware/cache/page_notes.h"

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

static void add_guards(struct queue *queue, const struct task *task)
{
    queue->guard_writes |= task->regions;
    if (changes_data(task))
        queue->guard_reads |= task->regions;
}

/* Only tasks that share a region can overlap, and two reads may. */
static void take_place(struct firmware *firmware, struct task *task)
{
    struct queue *queue = &firmware->queue;
    uint32_t conflicts = task->steps == STEP(SEND) ? queue->guard_reads : queue->guard_writes;
    if (task->op == COMMAND_FLUSH || task->regions & conflicts) {
        for (uint32_t i = 0; i < queue->count; i++)
            if (must_follow(firmware, task, queue->by_age[i]))
                task->after |= queue->by_age[i]->bit;
        tally(firmware, COUNT_OVERLAP_WAITS, task->after != 0);
    }
    queue->by_age[queue->count++] = task;
    queue->waiting[WAITING_NOT] |= task->bit;
    add_guards(queue, task);
}

void queue_admit(struct firmware *firmware, const struct command *command, const struct plan *plan,
                 uint64_t began_ns)
{
    struct task *task = &firmware->queue.tasks[command->id];
    if (firmware->queue.finished >> command->id & 1)
        queue_sweep(firmware);
    charge(firmware, COST_COMMAND);
    tally(firmware, COUNT_HANDOVERS, 1);
    if (task->steps)
        return; /* the host has reused an outstanding id, which gets only one completion */

    bool flush = command->op == COMMAND_FLUSH;
    *task = (struct task){
        .first = flush ? 0 : command->lba,
        .lba = command->lba,
        .end = flush ? firmware->world.medium.capacity_sectors : command->lba + command->sectors,
        .plan = *plan,
        .report.firmware_ns = firmware->clock_ns - began_ns,
        .bit = 1u << command->id,
        .jobs_before = firmware->arm.jobs,
        .id = command->id,
        .op = command->op,
        .steps = steps_of(firmware, command),
    };
    if (command->op > COMMAND_DISCARD || task->end > firmware->world.medium.capacity_sectors) {
        task->status = STATUS_INVALID;
        task->steps = STEP(COMPLETE);
        task->end = task->first;
    }
    if (!flush)
        task->regions = core_regions(task->first, task->end);
    take_place(firmware, task);
}

void task_fail(struct firmware *firmware, struct task *task)
{
    fetch_leave(task);
    task->status = STATUS_MEDIUM_ERROR;
    task->steps = STEP(COMPLETE);
    set_waiting(firmware, task, WAITING_NOT);
    firmware->queue.draining &= ~task->bit;
}

static void wait_for(struct firmware *firmware, struct task *task, enum waiting waiting)
{
    if (task->waiting == waiting)
        return;
    /* A write that is turned away from room more than once goes on aging. */
    if (waiting != WAITING_ROOM || !task->starved) {
        task->waiting_ns = firmware->clock_ns;
        tally(firmware, COUNT_ROOM_WAITS, waiting == WAITING_ROOM);
    }
    task->starved = waiting == WAITING_ROOM;
    set_waiting(firmware, task, waiting);
}

/* Each step returns true when the task can go on to whatever is next. */
static bool conclude(struct firmware *firmware, struct task *task, enum step step)
{
    task->steps &= ~(1u << step);
    set_waiting(firmware, task, WAITING_NOT);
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

static void note_received(struct firmware *firmware, struct task *task, uint64_t lba)
{
    task->revived = task->starved = false;
    if (firmware->config.queue.write_answers_reads)
        answer_reads(firmware, lba, task->lba);
}

static bool try_to_receive(struct firmware *firmware, struct task *task)
{
    uint64_t lba = task->lba;
    bool held_off =
        firmware->core.full || firmware->queue.draining || destage_holds_off(firmware, task);
    enum cache_result result = held_off ? CACHE_BUSY : firmware->cache->receive(firmware, task);
    if (result == CACHE_ORDERED)
        return false;
    if (task->lba > lba) {
        set_waiting(firmware, task, WAITING_NOT);
        note_received(firmware, task, lba);
    }
    if (result == CACHE_FULL)
        return wait_for_room(firmware, task);

    /* A read's descriptors may be in the way just as the arm is free. The write keeps its turn. */
    if (result == CACHE_BUSY && task->waiting == WAITING_ROOM && !firmware->pages.promised &&
        firmware->dirty.by_age.count)
        return false;
    set_waiting(firmware, task, WAITING_NOT);
    return result == CACHE_DONE && conclude(firmware, task, STEP_RECEIVE);
}

/* Once a write has waited too long for room, no younger one may take any. */
static bool receive(struct firmware *firmware, struct task *task)
{
    if (firmware->queue.starving)
        return false;
    bool done = try_to_receive(firmware, task);
    firmware->queue.starving = !done && task->starved && task->waiting != WAITING_HARDWARE &&
                               task_is_overdue(firmware, task);
    return done;
}

static bool settle(struct firmware *firmware, struct task *task)
{
    if (!task->settling) {
        task->settling = true;
        notes_take_marks(firmware, firmware->config.cache.pages);
        task->flush_sequence = firmware->dirty.sequence;
        dirty_revive(&firmware->dirty);
        if (log_serves(firmware, task))
            log_note_flush(firmware, task);
    }
    if (!destage_is_pending(firmware, task)) {
        if (task->status != STATUS_OK)
            task_fail(firmware, task);
        return conclude(firmware, task, STEP_SETTLE);
    }
    task->report.outcome = COMMAND_MISS;
    wait_for(firmware, task, WAITING_DESTAGE);
    return false;
}

static bool sync_medium(struct firmware *firmware, struct task *task)
{
    /* If it fails, pages become dirty again, which a lock would prevent. */
    if (firmware->world.medium.ops->sync && !runs_make_way(&firmware->run))
        return false;
    if (!destage_sync(firmware))
        task_fail(firmware, task);
    return conclude(firmware, task, STEP_SYNC);
}

static bool drop(struct firmware *firmware, struct task *task)
{
    if (task->op == COMMAND_DISCARD) /* an L1's medium would still give the old data */
        fetch_forget(firmware, task->first, task->end);
    enum cache_result result = firmware->cache->drop(firmware, task->first, task->end);
    if (result == CACHE_FULL) {
        firmware->queue.draining |= task->bit;
        return wait_for_room(firmware, task);
    }
    set_waiting(firmware, task, WAITING_NOT);
    if (result != CACHE_DONE)
        return false;
    firmware->again |= firmware->queue.draining != 0;
    firmware->queue.draining &= ~task->bit;
    tally(firmware, COUNT_BYPASSED_READS, task->op == COMMAND_READ);
    return conclude(firmware, task, STEP_DROP);
}

/* It follows the drop at once, so no fill can bring the old data back. */
static bool discard(struct firmware *firmware, struct task *task)
{
    const struct medium *medium = &firmware->world.medium;
    if (medium->ops->discard &&
        !medium->ops->discard(medium->context, task->first, task->end - task->first))
        task_fail(firmware, task);
    return conclude(firmware, task, STEP_DISCARD);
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
    charge(firmware, COST_MISS);
    task->fetch_end = survey.fetch_end;
    if (task->stalls == STALLS_BEFORE_REFETCH)
        task->fetch_end =
            most(task->fetch_end, task->lba + piece_of(firmware, task->lba, task->end).count);
    task->located = false;
    if (firmware->arm.weighed & task->bit)
        firmware->arm.weighed = 0;
    wait_for(firmware, task, fetch_join(firmware, task) ? WAITING_FETCH : WAITING_ARM);
    note_miss(firmware, task, survey.partial);
}

static bool note_sent(struct firmware *firmware, struct task *task)
{
    fetch_leave(task);
    if (!task->missed)
        prefetch_note_hit(firmware, &task->plan, task->end);
    return conclude(firmware, task, STEP_SEND);
}

static bool has_fetch_coming(const struct task *task)
{
    return task->fetch && within(task->lba, task->fetch->filled, task->fetch_end);
}

/* A stream that has caught up with its own prefetch needs no lookup, only the next run. */
static bool join_passing_fetch(struct firmware *firmware, struct task *task)
{
    if (!firmware->sequenced || task->fetch || !fetch_is_passing(firmware, task->lba, task->end))
        return false;
    task->fetch_end = task->end;
    return fetch_join(firmware, task);
}

static bool send(struct firmware *firmware, struct task *task)
{
    if (join_passing_fetch(firmware, task))
        return false;
    enum cache_result result = firmware->cache->send(firmware, task);
    if (result == CACHE_DONE)
        return note_sent(firmware, task);
    if (result == CACHE_ORDERED)
        return false;
    if (result == CACHE_BUSY) {
        set_waiting(firmware, task, WAITING_NOT);
    } else if (within(task->lba, task->bad_lba, task->bad_end)) {
        task_fail(firmware, task);
        return true;
    } else if (has_fetch_coming(task)) {
        set_waiting(firmware, task, WAITING_FETCH);
    } else {
        go_to_medium(firmware, task);
    }
    return false;
}

static bool complete(struct firmware *firmware, struct task *task)
{
    return task_complete(firmware, task) && conclude(firmware, task, STEP_COMPLETE);
}

static void finish_if_done(struct firmware *firmware, const struct task *task)
{
    if (task->steps)
        return;
    firmware->queue.waiting[task->waiting] &= ~task->bit;
    firmware->queue.finished |= task->bit;
}

static void advance(struct firmware *firmware, struct task *task)
{
    static bool (*const steps[])(struct firmware *, struct task *) = {
        [STEP_RECEIVE] = receive,   [STEP_SETTLE] = settle,   [STEP_SYNC] = sync_medium,
        [STEP_DROP] = drop,         [STEP_DISCARD] = discard, [STEP_SEND] = send,
        [STEP_COMPLETE] = complete,
    };
    uint64_t began_ns = firmware->clock_ns;
    charge(firmware, COST_STEP);
    while (task->steps && steps[lowest_bit(task->steps)](firmware, task))
        continue;
    task->report.firmware_ns += firmware->clock_ns - began_ns;
    finish_if_done(firmware, task);
}

void queue_take_back(struct firmware *firmware, struct task *task, uint64_t lba)
{
    uint64_t from = task->lba;
    task->lba = lba;
    task->stalls = lba > from ? 0 : least(task->stalls + 1, STALLS_BEFORE_REFETCH);
    set_waiting(firmware, task, has_fetch_coming(task) ? WAITING_FETCH : WAITING_NOT);
    firmware->core.guards_stale |= task->op == COMMAND_WRITE;
    if (task->op == COMMAND_WRITE && !task->stalls)
        note_received(firmware, task, from);
    if (lba < task->end)
        return;
    /* If its stream has gone on since, the prefetch need only follow the latest read. */
    const struct latest *latest = &firmware->latest;
    if (task->op == COMMAND_READ && !task->missed && task->plan.use.stream &&
        task->plan.stream == latest->plan.stream && task->end <= latest->end) {
        fetch_leave(task);
        firmware->latest.has_hit = true;
    } else if (task->op == COMMAND_READ) {
        note_sent(firmware, task);
    }
    task->steps = 0;
    finish_if_done(firmware, task);
}

struct guards {
    uint32_t reads, writes;
};

/* The hardware lets nothing pass a write that it has been given back, so that needs no guard. */
static struct guards guards_of(const struct firmware *firmware)
{
    const struct queue *queue = &firmware->queue;
    struct guards guards = {queue->guard_reads, queue->guard_writes};
    if (guards.reads && queue->waiting[WAITING_HARDWARE]) {
        guards.reads = guards.writes = 0;
        for (uint32_t i = 0; i < queue->count; i++) {
            const struct task *task = queue->by_age[i];
            if (task->op == COMMAND_WRITE && task->waiting == WAITING_HARDWARE)
                continue;
            guards.writes |= task->regions;
            guards.reads |= changes_data(task) ? task->regions : 0;
        }
    }
    uint32_t leaving = firmware->pages.leaving_regions;
    guards.reads |= leaving;
    guards.writes |= queue->starving ? UINT32_MAX : leaving | firmware->destage.regions;
    return guards;
}

void queue_guard(struct firmware *firmware)
{
    struct guards guards = guards_of(firmware);
    core_guard(&firmware->core, guards.reads, guards.writes);
}

/*
 * The guards fall before the first of the writes can complete. Otherwise a host that answers each
 * completion with its next write would have all of a stream handed over.
 */
__attribute__((noinline)) static void resume_writes(struct firmware *firmware)
{
    struct guards guards = guards_of(firmware);
    core_write(&firmware->core, REG_RESUME, firmware->queue.resuming);
    core_guard(&firmware->core, guards.reads, guards.writes);
    charge(firmware, COST_RESUME);
    firmware->queue.resuming = 0;
}

/* These are tried in every pass. The others go on when data comes, or at an event. */
static uint32_t restless_tasks(const struct queue *queue)
{
    return queue->waiting[WAITING_NOT] | queue->waiting[WAITING_DESTAGE] |
           queue->waiting[WAITING_ROOM];
}

void queue_advance(struct firmware *firmware)
{
    struct queue *queue = &firmware->queue;
    queue->starving = firmware->run.wanted = false;
    queue->turned_away = 0;
    uint32_t left = restless_tasks(queue);
    for (struct task **place = queue->by_age; left; place++) {
        struct task *task = *place;
        if (!(task->bit & left))
            continue;
        left &= ~task->bit;
        task->after &= ~queue->finished;
        bool turned_away = task->steps == STEP(RECEIVE) && queue->turned_away >> task->waiting & 1;
        if (task->bit & restless_tasks(queue) && !task->after && !turned_away)
            advance(firmware, task);
    }
    if (queue->finished)
        queue_sweep(firmware);
    if (queue->resuming)
        resume_writes(firmware);
}

void queue_sweep(struct firmware *firmware)
{
    struct queue *queue = &firmware->queue;
    uint32_t finished = queue->finished, kept = 0;
    charge(firmware, COST_FINISH);
    queue->guard_reads = queue->guard_writes = queue->finished = 0;
    for (uint32_t i = 0; i < queue->count; i++) {
        struct task *task = queue->by_age[i];
        if (task->bit & finished)
            continue;
        if (task->after & finished) {
            task->after &= ~finished;
            firmware->again = true;
        }
        add_guards(queue, task);
        queue->by_age[kept++] = task;
    }
    queue->count = kept;
}

/* The tasks that wait for a sector in this range. */
static uint32_t tasks_awaiting(const struct queue *queue, uint64_t lba, uint64_t end)
{
    uint32_t left = queue->waiting[WAITING_ARM] | queue->waiting[WAITING_FETCH], tasks = 0;
    for (struct task *const *place = queue->by_age; left; place++) {
        if ((*place)->bit & left && within((*place)->lba, lba, end))
            tasks |= (*place)->bit;
        left &= ~(*place)->bit;
    }
    return tasks;
}

bool queue_offer(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    uint32_t tasks = tasks_awaiting(&firmware->queue, lba, end), left = tasks;
    for (struct task **place = firmware->queue.by_age; left; place++) {
        if ((*place)->bit & left)
            advance(firmware, *place);
        left &= ~(*place)->bit;
    }
    return tasks;
}

void queue_resume(struct firmware *firmware, uint64_t lba, uint64_t end)
{
    uint32_t tasks = firmware->pages.leaving ? 0 : tasks_awaiting(&firmware->queue, lba, end);
    if (tasks)
        tasks_resume(firmware, tasks);
}
