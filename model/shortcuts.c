/* The clockless transactions: each works out the cycles that core.c would have taken. */
#include "model/shortcuts.h"

#include "model/state.h"

/* From when idle dispatch sees a command awake to its plan. */
#define RECALL_CYCLES 3

/* For a medium that answers at once: one to ask it, and one for the answer. */
#define MEDIUM_CYCLES 2

/* No turn at the table takes more than this, besides its walk. */
#define TURN_CYCLES 5

void model_restart_clock(struct model *m)
{
    m->now = m->histogram_free = 0;
    m->event_queue.newest_usable = m->free_queue.newest_usable = m->mark_queue.newest_usable = 0;
    m->schedule = (struct schedule){0};
}

void model_resume_clock(struct model *m, uint64_t cycle, struct core_outputs *out)
{
    m->now = cycle;
    show_outputs(m);
    *out = m->out;
}

uint64_t model_interrupt_cycle(const struct model *m, uint64_t cycle)
{
    if (!queue_level(&m->event_queue) && !queue_level(&m->mark_queue))
        return wakes_for_retirement(m) ? cycle : UINT64_MAX;
    return cycle + !interrupts_in(m, cycle);
}

bool model_is_quiet(const struct model *m, uint64_t cycle)
{
    return queue_level(&m->event_queue) < event_places(m) && m->run.step != RUN_TURN &&
           cycle >= m->histogram_free;
}

bool model_is_operating(const struct model *m)
{
    return m->op_step != STEP_IDLE;
}

static bool dispatch_plans(const struct model *m)
{
    return m->step == STEP_PLAN && dispatch_has_room(m);
}

static bool dispatch_recalls(const struct model *m)
{
    return m->step == STEP_IDLE && m->awake;
}

static bool sequencer_works(const struct model *m)
{
    return m->run.step == RUN_SEND || (m->run.step == RUN_TURN && sequencer_has_room(m));
}

/* The partner is always ready, so a new descriptor counts as issued at once. */
static void show_levels(struct model *m, struct core_outputs *out)
{
    out->transfer_valid = m->issued != m->queued;
    if (out->transfer_valid)
        out->transfer = transfer_to_beat(&m->descriptors[m->issued++ % MODEL_TRANSFERS].transfer);
    out->command_ready = dispatch_takes_command(m);
    out->done_ready = m->retired != m->issued;
    out->idle =
        !model_is_operating(m) && !dispatch_plans(m) && !dispatch_recalls(m) && !sequencer_works(m);
}

bool model_pause_clock(struct model *m, struct core_outputs *out)
{
    if (m->step > STEP_PLAN || (m->op_step != STEP_IDLE && m->op_step != STEP_ASK) ||
        m->run.step == RUN_ASK || m->run.step == RUN_WAIT || m->now < m->schedule.opens ||
        m->now <= m->schedule.last_due || m->out.ar_ready || m->out.aw_ready)
        return false;
    m->issued += m->out.transfer_valid;
    m->out.completion_valid = m->out.r_valid = m->out.b_valid = false;
    show_levels(m, out);
    return true;
}

static uint32_t read_register(struct model *m, uint8_t offset)
{
    uint32_t value;
    registers_read(m, offset, &value);
    registers_after_read(m, offset, has_runs(m));
    return value;
}

/* Most reads are of these few registers, and each gets a copy with the others' cases left out. */
__attribute__((flatten)) uint32_t model_read(struct model *m, uint64_t cycle, uint8_t offset)
{
    m->now = cycle + 1;
    if (offset == REG_EVENT)
        return read_register(m, REG_EVENT);
    if (offset == REG_EVENT_MOVED)
        return read_register(m, REG_EVENT_MOVED);
    return read_register(m, offset);
}

bool model_write(struct model *m, uint64_t cycle, uint8_t offset, uint32_t value,
                 struct core_outputs *out)
{
    m->now = cycle + 1;
    registers_write(m, offset, value);
    if (offset == REG_OP)
        out->idle = false;
    else if (offset == REG_RESUME || offset == REG_CONTROL)
        show_levels(m, out);
    else
        return false;
    return true;
}

void model_accept(struct model *m, uint64_t cycle, struct command_beat command,
                  struct core_outputs *out)
{
    m->now = cycle;
    dispatch_accept(m, command);
    out->command_ready = out->idle = false;
}

void model_retire(struct model *m, uint64_t cycle, bool bus_error, struct core_outputs *out)
{
    m->now = cycle;
    descriptors_retire(m, bus_error);
    out->completion = m->out.completion;
    out->completion_valid = m->out.completion_valid;
    m->out.completion_valid = false;
    show_levels(m, out);
}

static bool fits(const struct model *m, struct model_walk walk, uint64_t bound)
{
    return m->now + ROUND_CYCLES * walk.visits + TURN_CYCLES <= bound;
}

/* Carries a request out on a table that nobody else is using. Ends in the cycle of the answer. */
static inline struct model_answer operate(struct model *m, const struct model_request *request,
                                          struct model_walk walk)
{
    m->now += ROUND_CYCLES * walk.visits;
    if (request->op == OP_LOOKUP)
        return model_table_describe(&m->table, *walk.link);
    m->now += 2;
    bool minds_pins = request->op >= OP_CLEAN;
    return model_table_change(&m->table, request, walk,
                              minds_pins ? descriptors_pin(m, *walk.link) : MODEL_UNPINNED);
}

static void hear_medium(struct model *m, enum medium_answer answer, struct core_outputs *out)
{
    m->run.step = RUN_MOVE;
    out->moved_ready = answer == MEDIUM_SILENT;
    if (answer != MEDIUM_SILENT)
        sequencer_moved(m, answer == MEDIUM_FAILED);
}

/* A page takes at least the two cycles in which the medium is asked and answers. */
static void dispatch_page(struct model *m, uint64_t bound, enum medium_answer medium,
                          struct core_outputs *out)
{
    struct model_walk walk =
        model_table_walk(&m->table, m->rest.lba >> m->table.geometry.index_bits);
    if (!fits(m, walk, bound))
        return;
    if (m->run.step == RUN_SEND)
        hear_medium(m, medium, out);
    uint64_t began = m->now++;
    dispatch_plan(m);
    if (m->step == STEP_ASK) {
        struct model_request request = dispatch_request(m);
        struct model_answer answer = operate(m, &request, walk);
        dispatch_hear(m, &answer);
        m->now++;
    }
    dispatch_spend(m, m->now + 1 - began);
    dispatch_report(m, has_runs(m), events_crowded(m));
    m->now++;
}

/* Leaves the clock alone, since the sequencer may be using these cycles too. */
static void recall(struct model *m)
{
    dispatch_choose_waiting(m, __builtin_ctz(m->awake));
    dispatch_recall(m);
    dispatch_spend(m, RECALL_CYCLES - 1);
    m->step = STEP_PLAN;
}

static struct model_answer ask_for_sequencer(struct model *m, struct model_walk walk)
{
    m->now++;
    struct model_request request = sequencer_request(m);
    return operate(m, &request, walk);
}

/* Opens or closes a page. Meanwhile dispatch may recall a command, and then waits for the table. */
static void sequencer_turn(struct model *m, uint64_t bound, struct core_outputs *out)
{
    struct model_walk walk = model_table_walk(&m->table, m->run.tag);
    if (!fits(m, walk, bound))
        return;
    uint64_t began = m->now;
    struct model_answer answer = ask_for_sequencer(m, walk);
    if (dispatch_recalls(m)) {
        recall(m);
        if (dispatch_has_room(m))
            dispatch_spend(m, m->now + 1 - began - RECALL_CYCLES);
    }
    sequencer_hear(m, &answer);
    m->now++;
    out->medium_valid = m->run.step == RUN_SEND;
    if (out->medium_valid)
        out->medium = sequencer_transfer(m);
}

/*
 * Opens a page, has it moved and closes it, while dispatch has nothing to do. False if it did not
 * fit. Closing it takes no longer than opening it, since a new page is at the head of its chain.
 */
static bool sequencer_page(struct model *m, uint64_t bound, const struct model_medium *medium)
{
    struct model_walk walk = model_table_walk(&m->table, m->run.tag);
    if (m->now + 2 * (ROUND_CYCLES * walk.visits + TURN_CYCLES) + MEDIUM_CYCLES > bound)
        return false;
    struct model_answer answer = ask_for_sequencer(m, walk);
    sequencer_hear(m, &answer);
    m->now++;
    if (!m->run.open)
        return true;
    if (m->run.taken)
        walk = (struct model_walk){walk.head, walk.head, 1};
    if (m->run.step == RUN_SEND) {
        struct medium_transfer transfer = sequencer_transfer(m);
        sequencer_moved(m, medium->move(medium->context, &transfer) == MEDIUM_FAILED);
        m->now += MEDIUM_CYCLES;
    }
    answer = ask_for_sequencer(m, walk);
    sequencer_hear(m, &answer);
    m->now++;
    return true;
}

/* The first event in the queue raises the interrupt. */
__attribute__((flatten, noinline)) static void sequencer_pages(struct model *m, uint64_t bound,
                                                               const struct model_medium *medium)
{
    while (!m->run.open && sequencer_page(m, bound, medium) && m->run.step == RUN_TURN &&
           !m->awake && sequencer_has_room(m) && queue_level(&m->event_queue) > 1)
        continue;
}

/* Nothing can come between the pages of an EVICT_RUN that has the core to itself. */
__attribute__((flatten, noinline)) static void evict_pages(struct model *m, uint64_t bound)
{
    do {
        struct model_request request = {.op = OP_UNLINK, .tag = m->tag};
        struct model_walk walk = model_table_walk(&m->table, request.tag);
        if (!fits(m, walk, bound))
            return;
        struct model_answer answer = operate(m, &request, walk);
        operation_hear(m, &answer);
        m->now++;
        if (m->op_step != STEP_PAUSE)
            return;
        m->op_step = STEP_ASK;
        m->now++;
    } while (queue_level(&m->free_queue) < MODEL_FREE);
}

static void operation_turn(struct model *m, uint64_t bound)
{
    if (!operation_uses_table(m)) {
        operation_do_at_once(m);
        m->now++;
        return;
    }
    if (FIELD_GET(OP_CODE, m->op_word) == OP_EVICT_RUN) {
        evict_pages(m, bound);
        return;
    }
    struct model_request request = operation_request(m);
    if (request.op == OP_FIND_DIRTY) {
        uint32_t examined;
        struct model_answer answer = model_table_find_dirty(&m->table, request.page, &examined);
        if (m->now + 4 + examined > bound)
            return;
        operation_hear(m, &answer);
        m->now += 4 + examined;
        return;
    }
    struct model_walk walk = model_table_walk(&m->table, request.tag);
    if (!fits(m, walk, bound))
        return;
    struct model_answer answer = operate(m, &request, walk);
    operation_hear(m, &answer);
    m->now++;
}

uint64_t model_work(struct model *m, uint64_t cycle, uint64_t bound,
                    const struct model_medium *medium, struct core_outputs *out)
{
    m->now = cycle;
    if (model_is_operating(m)) {
        if (!dispatch_plans(m) && !dispatch_recalls(m) && !sequencer_works(m))
            operation_turn(m, bound);
    } else if (dispatch_plans(m)) {
        dispatch_page(m, bound, medium->answer, out);
    } else if (m->run.step == RUN_SEND) {
        if (!dispatch_recalls(m) && cycle + MEDIUM_CYCLES <= bound) {
            hear_medium(m, medium->answer, out);
            m->now += MEDIUM_CYCLES;
        }
    } else if (sequencer_works(m)) {
        if (medium->move && !m->awake && !m->run.open)
            sequencer_pages(m, bound, medium);
        if (m->now == cycle)
            sequencer_turn(m, bound, out);
    } else if (cycle + RECALL_CYCLES <= bound) {
        recall(m);
        m->now += RECALL_CYCLES;
    }
    show_levels(m, out);
    return m->now;
}
