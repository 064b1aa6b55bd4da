/* The clockless transactions: each works out the cycles that core.c would have taken. */
#include "model/shortcuts.h"

#include "model/state.h"

/* Long enough for what was queued to be usable. */
#define QUEUE_CYCLES 2

/* From when idle dispatch sees a command awake to its plan. */
#define RECALL_CYCLES 3

bool model_is_at_rest(const struct model *m)
{
    /* Otherwise a read could make room for an event, and so set dispatch or the sequencer going. */
    return m->out.idle && queue_level(&m->event_queue) < event_places(m) &&
           (m->run.step == RUN_IDLE || m->run.step == RUN_MOVE);
}

/* At rest, no other output can change. */
static void show_levels(struct model *m, struct core_outputs *out)
{
    out->irq = m->out.irq = interrupts(m);
    out->command_ready = m->out.command_ready = dispatch_takes_command(m);
    out->done_ready = m->out.done_ready = m->retired != m->issued;
    out->moved_ready = m->out.moved_ready = m->run.step == RUN_MOVE;
}

/* Carries a request out on a table that nobody else is using. Ends in the cycle of the answer. */
static inline struct model_answer operate(struct model *m, const struct model_request *request)
{
    struct model_walk walk = model_table_walk(&m->table, request->tag);
    m->now += ROUND_CYCLES * walk.visits;
    if (request->op == OP_LOOKUP)
        return model_table_describe(&m->table, *walk.link);
    m->now += 2;
    bool minds_pins = request->op >= OP_CLEAN;
    return model_table_change(&m->table, request, walk,
                              minds_pins ? descriptors_pin(m, *walk.link) : MODEL_UNPINNED);
}

static void dispatch_page(struct model *m)
{
    uint64_t began = m->now++;
    dispatch_plan(m);
    if (m->step == STEP_ASK) {
        struct model_request request = dispatch_request(m);
        struct model_answer answer = operate(m, &request);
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

/* Opens or closes a page. Meanwhile dispatch may recall a command, and then waits for the table. */
static void sequencer_turn(struct model *m, struct model_news *news)
{
    uint64_t began = m->now++;
    struct model_request request = sequencer_request(m);
    struct model_answer answer = operate(m, &request);
    if (m->step == STEP_IDLE && m->awake) {
        recall(m);
        if (dispatch_has_room(m))
            dispatch_spend(m, m->now + 1 - began - RECALL_CYCLES);
    }
    sequencer_hear(m, &answer);
    m->now++;
    if (m->run.step == RUN_SEND) {
        news->medium = sequencer_transfer(m);
        news->has_medium = true;
        m->run.step = RUN_MOVE;
    }
}

static void take_turns(struct model *m, struct model_news *news)
{
    for (;;) {
        if (m->step == STEP_PLAN && dispatch_has_room(m)) {
            dispatch_page(m);
        } else if (m->run.step == RUN_TURN && sequencer_has_room(m)) {
            sequencer_turn(m, news);
        } else if (m->step == STEP_IDLE && m->awake) {
            recall(m);
            m->now += RECALL_CYCLES;
        } else {
            return;
        }
    }
}

static void run_operation(struct model *m)
{
    while (m->op_step != STEP_IDLE) {
        struct model_request request = operation_request(m);
        if (!operation_uses_table(m)) {
            operation_do_at_once(m);
        } else if (request.op == OP_FIND_DIRTY) {
            uint32_t examined;
            m->result = model_table_find_dirty(&m->table, request.page, &examined);
            m->op_step = STEP_IDLE;
            m->now += 3 + examined;
        } else {
            struct model_answer answer = operate(m, &request);
            operation_hear(m, &answer);
        }
        m->now += m->op_step == STEP_PAUSE ? 2 : 1;
    }
}

/* `began` is the cycle from which the descriptors' delays count. */
static void come_to_rest(struct model *m, uint64_t began, struct model_news *news,
                         struct core_outputs *out)
{
    take_turns(m, news);
    for (; m->issued != m->queued; m->issued++) {
        const struct descriptor *descriptor = &m->descriptors[m->issued % MODEL_TRANSFERS];
        news_add_transfer(news, descriptor->transfer, descriptor->queued_in + 1 - began);
    }
    m->now += QUEUE_CYCLES;
    show_levels(m, out);
}

uint32_t model_read(struct model *m, uint8_t offset, struct core_outputs *out)
{
    uint32_t value;
    registers_read(m, offset, &value);
    if (registers_after_read(m, offset, has_runs(m)))
        out->irq = m->out.irq = interrupts(m);
    return value;
}

void model_write(struct model *m, uint8_t offset, uint32_t value, struct model_news *news,
                 struct core_outputs *out)
{
    registers_write(m, offset, value);
    if (offset != REG_OP && offset != REG_RESUME && offset != REG_CONTROL) {
        m->now += QUEUE_CYCLES;
        return;
    }
    uint64_t began = ++m->now;
    run_operation(m);
    come_to_rest(m, began, news, out);
}

void model_submit(struct model *m, const struct command *command, struct model_news *news,
                  struct core_outputs *out)
{
    dispatch_accept(m, command_to_beat(command));
    come_to_rest(m, m->now++, news, out);
}

void model_retire(struct model *m, bool bus_error, struct model_news *news,
                  struct core_outputs *out)
{
    descriptors_retire(m, bus_error);
    if (m->out.completion_valid)
        news_add_completion(news, m->out.completion);
    m->out.completion_valid = false;
    come_to_rest(m, m->now++, news, out);
}

void model_moved(struct model *m, bool failed, struct model_news *news, struct core_outputs *out)
{
    sequencer_moved(m, failed);
    come_to_rest(m, m->now++, news, out);
}
