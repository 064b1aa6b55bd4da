/* Plays a timeline's inputs through the engine's own calls. A pass of the firmware is never cut. */
#include "engine/one_by_one.h"

#include "engine/timeline_parts.h"
#include "interface/registers.h"

/* Hands the partner what the core has done since the timeline's present cycle. */
static void deliver(struct timeline *timeline)
{
    struct engine *engine = timeline->engine;
    const struct timeline_partner *partner = &timeline->partner;
    struct medium_transfer medium;
    struct transfer transfer;
    struct completion completion;
    uint32_t delay_cycles;

    timeline->out.irq = engine->ops->settle(engine);
    while (engine->ops->moved && engine->ops->next_medium_transfer(engine, &medium)) {
        engine->ops->moved(engine, partner->medium(partner->context, &medium) == MEDIUM_FAILED);
        timeline->out.irq = engine->ops->settle(engine);
    }
    while (engine->ops->next_transfer(engine, &transfer, &delay_cycles))
        timeline_add_descriptor(timeline, transfer, timeline->cycle + delay_cycles);
    while (engine->ops->next_completion(engine, &completion))
        partner->complete(partner->context, &completion, timeline->cycle + 1);
}

static void send_input(struct timeline *timeline, uint64_t cycle)
{
    struct engine *engine = timeline->engine;
    timeline->cycle = cycle;
    if (timeline->done_cycle == cycle) {
        engine->ops->retire(engine, timeline_retire_descriptor(timeline));
        timeline->out.command_ready = true;
    } else {
        struct command command = command_from_beat(timeline_oldest_offer(timeline));
        timeline->out.command_ready = engine->ops->submit(engine, &command);
        if (timeline->out.command_ready)
            timeline_drop_offer(timeline);
    }
    timeline->offer_cycle = MAX(timeline->offer_cycle, cycle); /* it may have been refused */
    deliver(timeline);
}

uint64_t one_by_one_sleep(struct timeline *timeline, uint64_t earliest, uint64_t alarm)
{
    if (timeline->unsettled) {
        timeline->unsettled = false;
        if (!timeline->out.command_ready)
            timeline->offer_cycle = MAX(timeline->offer_cycle, earliest);
        timeline->out.command_ready = true;
        deliver(timeline);
    }
    for (;;) {
        if (timeline->out.irq)
            alarm = MIN(alarm, MAX(timeline->cycle + 1, earliest));
        uint64_t input = timeline_next_input(timeline);
        if (input >= MIN(alarm, timeline->limit) || timeline->engine->broken)
            return alarm;
        send_input(timeline, input);
    }
}

uint32_t one_by_one_read(struct timeline *timeline, uint64_t cycle, uint32_t offset)
{
    const struct core_port *port = &timeline->engine->port;
    timeline->cycle = cycle;
    timeline->unsettled = true;
    return port->read(port->context, offset);
}

void one_by_one_write(struct timeline *timeline, uint64_t cycle, uint32_t offset, uint32_t value)
{
    static const uint32_t issuing = 1 << OP_TRANSFER | 1 << OP_FILL_RUN | 1 << OP_DESTAGE_RUN;
    const struct core_port *port = &timeline->engine->port;
    timeline->cycle = cycle;
    timeline->unsettled = true;
    port->write(port->context, offset, value);
    if (offset == REG_OP ? issuing >> FIELD_GET(OP_CODE, value) & 1 : offset == REG_RESUME)
        deliver(timeline);
}
