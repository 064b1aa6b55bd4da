#include "model/shortcuts.h"

#include "model/state.h"

/* Long enough for what was queued to be usable. */
#define QUEUE_CYCLES 2

bool model_is_at_rest(const struct model *m)
{
    return m->out.idle && m->step == STEP_IDLE;
}

/* At rest, no other output can change. */
static void show_levels(struct model *m, struct core_outputs *out)
{
    out->irq = m->out.irq = interrupts(m);
    out->command_ready = m->out.command_ready = dispatch_has_room(m);
    out->done_ready = m->out.done_ready = m->retired != m->issued;
}

uint32_t model_read(struct model *m, uint8_t offset, struct core_outputs *out)
{
    uint32_t value;
    registers_read(m, offset, &value);
    if (registers_after_read(m, offset))
        show_levels(m, out);
    return value;
}

static void operate(struct model *m)
{
    operation_start(m);
    if (m->op_step != STEP_WAIT)
        return;
    if (m->schedule.walk_ends > m->now)
        schedule_end_walk(m);
    m->now = m->schedule.last_due;
    deliver_answer(m, schedule_answer(m));
    m->now++;
}

bool model_write(struct model *m, uint8_t offset, uint32_t value, struct core_outputs *out)
{
    registers_write(m, offset, value);
    m->now += QUEUE_CYCLES;
    if (m->op_step == STEP_ASK)
        operate(m);
    bool issues = m->issued != m->queued;
    if (issues)
        out->transfer = transfer_to_beat(&m->descriptors[m->issued++ % MODEL_TRANSFERS].transfer);
    show_levels(m, out);
    return issues;
}

bool model_hand_over(struct model *m, struct command_beat beat, struct core_outputs *out)
{
    struct command command = command_from_beat(beat);
    if (dispatch_may_serve(m, &command))
        return false;
    dispatch_accept(m, beat);
    dispatch_advance(m, false); /* the cycle in which it plans */
    dispatch_advance(m, false); /* and that in which it reports */
    dispatch_report(m);
    m->now += QUEUE_CYCLES;
    show_levels(m, out);
    return true;
}

bool model_retire(struct model *m, bool bus_error, struct core_outputs *out)
{
    descriptors_retire(m, bus_error);
    bool completes = m->out.completion_valid;
    m->out.completion_valid = false;
    out->completion = m->out.completion;
    show_levels(m, out);
    return completes;
}
