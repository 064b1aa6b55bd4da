#include "model/shortcuts.h"

#include "model/state.h"

/* Long enough for what was queued to be usable. */
#define QUEUE_CYCLES 2

bool model_is_at_rest(const struct model *m)
{
    /* Otherwise one access could set two parts going at once. */
    return m->out.idle && !m->dozing && queue_level(&m->event_queue) < event_places(m) &&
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

static void run_dispatch(struct model *m)
{
    for (;;) {
        if (m->step == STEP_IDLE && m->awake) {
            dispatch_choose_waiting(m, __builtin_ctz(m->awake));
            dispatch_recall(m);
            dispatch_spend(m, 2);
            m->step = STEP_PLAN;
            m->now += 3;
        }
        if (m->step != STEP_PLAN || !dispatch_has_room(m))
            return;
        dispatch_page(m);
    }
}

static void run_sequencer(struct model *m, struct model_news *news)
{
    while (m->run.step == RUN_TURN && sequencer_has_room(m)) {
        m->now++;
        struct model_request request = sequencer_request(m);
        struct model_answer answer = operate(m, &request);
        sequencer_hear(m, &answer);
        m->now++;
    }
    if (m->run.step == RUN_SEND) {
        news->medium = sequencer_transfer(m);
        news->has_medium = true;
        m->run.step = RUN_MOVE;
        m->now++;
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
    if (m->run.step == RUN_TURN)
        run_sequencer(m, news);
    if (m->step != STEP_IDLE || m->awake)
        run_dispatch(m);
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
