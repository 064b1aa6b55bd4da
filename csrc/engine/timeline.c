/* Drives a clocked core's pins from cycle to cycle, and takes the model's shortcuts where they fit.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "engine/cores.h"
#include "engine/one_by_one.h"
#include "engine/timeline_parts.h"
#include "interface/registers.h"

/* Far more than the longest wait: a few walks down a chain of every page. */
#define PATIENCE_CYCLES (64u * GEOMETRY_MAX_PAGES)

/* Long enough for what was queued to be usable. */
#define QUEUE_CYCLES 2

static void give_up(struct timeline *timeline)
{
    struct engine *engine = timeline->engine;
    if (!engine->fault.check_failed)
        error_check_failed(&engine->fault, "the core did not answer in %u cycles", PATIENCE_CYCLES);
    engine->broken = true;
}

static bool medium_answers(const struct timeline *timeline)
{
    return timeline->out.moved_ready && timeline->medium.answer != MEDIUM_SILENT;
}

static bool is_resting(const struct timeline *timeline)
{
    return timeline->out.idle && !medium_answers(timeline);
}

void timeline_add_descriptor(struct timeline *timeline, struct transfer transfer, uint64_t cycle)
{
    struct passage *passage = &timeline->passages[transfer.id];
    uint64_t done = timeline->partner.descriptor(timeline->partner.context, transfer, cycle);
    if (passage == timeline->planner)
        timeline->planner = NULL;
    if (!passage->described)
        passage->described = cycle;
    if (timeline->path) {
        data_path_add_descriptor(timeline->path, transfer_to_beat(&transfer));
        timeline->done_cycle = cycle;
    } else {
        if (!passage->first_byte) {
            passage->link_free = timeline->dones[(timeline->dones_in - 1) % TIMELINE_PLACES];
            passage->first_byte = passage->first_fetched = MAX(cycle, passage->link_free);
        }
        done = MAX(done, cycle + 1);
        if (timeline->dones_in == timeline->dones_out)
            timeline->done_cycle = done;
        timeline->dones[timeline->dones_in % TIMELINE_PLACES] = done;
    }
    if (++timeline->dones_in - timeline->dones_out == timeline->dispatch_places)
        timeline->full_cycle = cycle;
}

/* Dispatch has room again from the next cycle on. */
static void charge_for_full_queue(struct timeline *timeline)
{
    for (uint32_t offer = timeline->offers_out; offer != timeline->offers_in; offer++) {
        struct passage *passage = timeline->offers[offer % TIMELINE_PLACES].passage;
        uint64_t since = MAX(passage->offered, timeline->full_cycle);
        passage->full_cycles += since <= timeline->cycle ? timeline->cycle + 1 - since : 0;
    }
}

bool timeline_retire_descriptor(struct timeline *timeline)
{
    if (timeline->dones_in - timeline->dones_out++ == timeline->dispatch_places)
        charge_for_full_queue(timeline);
    if (!timeline->path) /* a completion keeps the next answer out for a cycle */
        timeline->done_cycle =
            timeline->dones_out == timeline->dones_in
                ? NEVER_CYCLE
                : MAX(timeline->dones[timeline->dones_out % TIMELINE_PLACES], timeline->cycle + 2);
    return !timeline->partner.retire(timeline->partner.context);
}

static void ask_medium(struct timeline *timeline)
{
    const struct timeline_partner *partner = &timeline->partner;
    if (!timeline->path) {
        timeline->medium.answer = partner->medium(partner->context, &timeline->out.medium);
        return;
    }
    timeline->moving = timeline->out.medium;
    timeline->medium.answer = MEDIUM_SILENT;
    timeline->done_cycle = timeline->cycle;
    data_path_add_medium_descriptor(timeline->path, &timeline->moving);
}

/* Runs the data path's part of this cycle, if it is due. True if it has an input for the core. */
static bool run_data_path(struct timeline *timeline)
{
    const struct timeline_partner *partner = &timeline->partner;
    struct data_path_answers answers = {0};
    if (timeline->done_cycle <= timeline->cycle)
        timeline->done_cycle =
            data_path_run(timeline->path, timeline->cycle, timeline->passages, &answers);
    if (answers.moved)
        timeline->medium.answer = partner->medium(partner->context, &timeline->moving);
    timeline->path_done |= answers.done;
    return answers.done || answers.moved;
}

static bool is_done_due(struct timeline *timeline)
{
    if (!timeline->path)
        return timeline->done_cycle <= timeline->cycle && timeline->out.done_ready;
    run_data_path(timeline);
    bool due = timeline->path_done && timeline->out.done_ready;
    timeline->path_done &= !due;
    return due;
}

static void follow_planner(struct timeline *timeline)
{
    const struct clocked *core = &timeline->core;
    if (core->ops->is_planning && core->ops->is_planning(core->core))
        timeline->planner->planned = timeline->cycle;
    else
        timeline->planner = NULL;
}

/* Hands the partner what is valid in the cycle that has just begun. */
static inline void deliver(struct timeline *timeline)
{
    const struct timeline_partner *partner = &timeline->partner;
    struct core_outputs *out = &timeline->out;
    if (out->transfer_valid) {
        out->transfer_valid = false;
        timeline->busy_cycles = 0;
        timeline_add_descriptor(timeline, transfer_from_beat(out->transfer), timeline->cycle);
    }
    if (out->completion_valid) {
        out->completion_valid = false;
        struct completion completion = completion_from_beat(out->completion);
        partner->complete(partner->context, &completion, timeline->cycle);
    }
    if (out->medium_valid) {
        out->medium_valid = false;
        ask_medium(timeline);
    }
}

void timeline_tick(struct timeline *timeline)
{
    struct core_inputs *in = &timeline->in;
    struct core_outputs *out = &timeline->out;
    if (timeline->leaping) {
        timeline->leaping = false;
        timeline_end_quiet(timeline);
        model_resume_clock(timeline->model, timeline->cycle, out);
    }
    if (timeline->planner)
        follow_planner(timeline);

    in->command_valid = timeline->offer_cycle <= timeline->cycle;
    if (in->command_valid) {
        in->command = timeline_oldest_offer(timeline);
        if (out->command_ready)
            timeline_drop_offer(timeline);
    }
    in->done_valid = is_done_due(timeline);
    if (in->done_valid)
        in->done_error = timeline_retire_descriptor(timeline);
    in->moved_valid = medium_answers(timeline);
    if (in->moved_valid)
        in->moved_error = timeline->medium.answer == MEDIUM_FAILED;

    timeline->core.ops->tick(timeline->core.core, in, out);
    timeline->cycle++;
    deliver(timeline);
    if (++timeline->busy_cycles == PATIENCE_CYCLES || timeline->engine->fault.check_failed)
        give_up(timeline);
}

static bool can_leap(struct timeline *timeline)
{
    if (!timeline->leaping && timeline->model && !medium_answers(timeline))
        timeline->leaping = model_pause_clock(timeline->model, &timeline->out);
    return timeline->leaping;
}

static bool leap_over_work(struct timeline *timeline, uint64_t until)
{
    uint64_t cycle = timeline->cycle, bound = MIN(until, timeline_next_input(timeline));
    if (bound <= cycle)
        return false;
    if (timeline->planner)
        follow_planner(timeline);
    timeline->cycle = model_work(timeline->model, cycle, bound, &timeline->medium, &timeline->out);
    deliver(timeline);
    return timeline->cycle != cycle;
}

static bool leap_over_input(struct timeline *timeline)
{
    struct core_outputs *out = &timeline->out;
    uint64_t cycle = timeline->cycle;
    bool offers = timeline->offer_cycle <= cycle && out->command_ready;
    if (timeline->done_cycle > cycle) {
        model_accept(timeline->model, cycle, timeline_oldest_offer(timeline), out);
        timeline_drop_offer(timeline);
    } else if (!offers && out->done_ready) {
        model_retire(timeline->model, cycle, timeline_retire_descriptor(timeline), out);
    } else {
        return false;
    }
    timeline->cycle++;
    deliver(timeline);
    return true;
}

/* Most beats pass while the core has nothing to do. */
static bool move_beat_alone(struct timeline *timeline)
{
    bool offers = timeline->offer_cycle <= timeline->cycle && timeline->out.command_ready;
    if (offers || run_data_path(timeline))
        return false;
    timeline->cycle++;
    return true;
}

/* Runs a cycle or more, from one in which there is something to do. */
static void step(struct timeline *timeline, uint64_t until)
{
    bool leaps = timeline->leaping;
    if (is_resting(timeline)) {
        timeline_end_quiet(timeline);
        if (timeline->path ? move_beat_alone(timeline) : leaps && leap_over_input(timeline))
            return;
    } else if (leaps && !medium_answers(timeline) && leap_over_work(timeline, until)) {
        return;
    }
    timeline_tick(timeline);
}

/* Runs a cycle or more. False if there is nothing to run before `until` and the limit. */
static inline bool advance(struct timeline *timeline, uint64_t until)
{
    uint64_t cycle = timeline->cycle;
    until = MIN(until, timeline->limit);
    can_leap(timeline);
    if (is_resting(timeline))
        cycle = MAX(cycle, timeline_next_input(timeline));
    if (cycle >= until || timeline->engine->broken)
        return false;
    timeline->cycle = cycle;
    step(timeline, until);
    return true;
}

/* The model looks a cycle ahead, since a shortcut might carry it past the interrupt. */
static uint64_t interrupt_cycle(struct timeline *timeline)
{
    if (can_leap(timeline))
        return model_interrupt_cycle(timeline->model, timeline->cycle);
    return timeline->out.irq ? timeline->cycle : NEVER_CYCLE;
}

__attribute__((noinline)) static uint64_t run_to_interrupt(struct timeline *timeline,
                                                           uint64_t earliest, uint64_t alarm)
{
    do {
        uint64_t raised = interrupt_cycle(timeline);
        alarm = MIN(alarm, MAX(raised, earliest));
    } while (timeline->cycle + 1 < alarm && advance(timeline, alarm - 1));
    return alarm;
}

uint64_t timeline_sleep(struct timeline *timeline, uint64_t earliest, uint64_t alarm)
{
    if (timeline->one_by_one)
        return one_by_one_sleep(timeline, earliest, alarm);
    if (timeline->quiet_input != NEVER_CYCLE)
        return run_to_interrupt(timeline, earliest, alarm);
    uint64_t raised = model_interrupt_cycle(timeline->model, timeline->cycle);
    return MIN(alarm, MAX(raised, earliest));
}

bool timeline_settle(struct timeline *timeline)
{
    timeline->busy_cycles = 0;
    while (advance(timeline, NEVER_CYCLE))
        continue;
    timeline->cycle += timeline->leaping ? QUEUE_CYCLES : 0;
    return interrupt_cycle(timeline) != NEVER_CYCLE && !timeline->engine->broken;
}

uint64_t timeline_next_cycle(const struct timeline *timeline)
{
    if (!is_resting(timeline))
        return timeline->cycle;
    uint64_t input = MIN(timeline_next_input(timeline), timeline->access_cycle);
    return timeline->one_by_one ? input : MAX(timeline->cycle, input);
}

void timeline_offer(struct timeline *timeline, const struct command *command, uint64_t cycle)
{
    if (timeline->offers_in == timeline->offers_out)
        timeline->offer_cycle = cycle;
    uint32_t place = timeline->offers_in++ % TIMELINE_PLACES;
    timeline->offers[place].beat = command_to_beat(command);
    timeline->offers[place].passage = &timeline->passages[command->id];
    timeline->passages[command->id] = (struct passage){.offered = cycle};
    timeline_end_quiet(timeline);
}

/* The register bus */

static void wait_for_limit(struct timeline *timeline, uint64_t access_cycle)
{
    timeline->access_cycle = access_cycle;
    timeline->partner.wait(timeline->partner.context);
    timeline->access_cycle = NEVER_CYCLE;
}

static void run_until(struct timeline *timeline, uint64_t cycle)
{
    while (timeline->cycle < cycle && !timeline->engine->broken) {
        if (advance(timeline, cycle))
            continue;
        if (cycle <= timeline->limit)
            timeline->cycle = cycle;
        else
            wait_for_limit(timeline, cycle);
    }
}

/* Runs the core up to an access. True if the model can then take the access with no clock. */
static bool approach(struct timeline *timeline, uint64_t cycle)
{
    timeline->busy_cycles = 0;
    /* An access would only wait for the firmware's own operation, so that may go on past it. */
    while (can_leap(timeline) && !timeline->out.idle && model_is_operating(timeline->model) &&
           !medium_answers(timeline) && leap_over_work(timeline, timeline->limit))
        continue;
    run_until(timeline, cycle);
    if (!can_leap(timeline) || !is_resting(timeline) ||
        !model_is_quiet(timeline->model, timeline->cycle))
        return false;
    timeline->quiet_input = timeline_next_input(timeline);
    timeline->quiet_until = MIN(timeline->limit, timeline->quiet_input);
    return timeline->cycle + ACCESS_CYCLES <= timeline->quiet_until;
}

/* Ticks until the end of the cycle in which `ready` is high. */
static void shake_hands(struct timeline *timeline, const bool *ready)
{
    for (bool taken = false; !taken && !timeline->engine->broken;) {
        while (timeline->cycle >= timeline->limit)
            wait_for_limit(timeline, timeline->cycle);
        taken = *ready;
        timeline_tick(timeline);
    }
}

uint32_t timeline_read_slowly(struct timeline *timeline, uint64_t cycle, uint32_t offset)
{
    if (timeline->one_by_one)
        return one_by_one_read(timeline, cycle, offset);
    if (approach(timeline, cycle)) {
        timeline->cycle += ACCESS_CYCLES;
        return model_read(timeline->model, timeline->cycle - ACCESS_CYCLES, (uint8_t)offset);
    }
    /* No input changes an operation's result, so those that come during its reading can follow. */
    if (offset == REG_RESULT && timeline->leaping && is_resting(timeline) &&
        timeline->cycle < timeline->limit && model_is_quiet(timeline->model, timeline->cycle)) {
        uint32_t result = model_read(timeline->model, timeline->cycle, REG_RESULT);
        run_until(timeline, timeline->cycle + ACCESS_CYCLES);
        return result;
    }
    timeline->in.read_address = (uint8_t)offset;
    timeline->in.ar_valid = true;
    shake_hands(timeline, &timeline->out.ar_ready);
    timeline->in.ar_valid = false;
    return timeline->engine->broken ? 0 : timeline->out.read_data;
}

void timeline_write_slowly(struct timeline *timeline, uint64_t cycle, uint32_t offset,
                           uint32_t value)
{
    if (timeline->one_by_one) {
        one_by_one_write(timeline, cycle, offset, value);
    } else if (approach(timeline, cycle)) {
        if (model_write(timeline->model, timeline->cycle, (uint8_t)offset, value, &timeline->out))
            timeline_end_quiet(timeline);
        timeline->cycle += ACCESS_CYCLES;
    } else {
        timeline->in.write_address = (uint8_t)offset;
        timeline->in.write_data = value;
        timeline->in.aw_valid = timeline->in.w_valid = true;
        shake_hands(timeline, &timeline->out.aw_ready);
        timeline->in.aw_valid = timeline->in.w_valid = false;
    }
}

/* Set-up */

void timeline_init(struct timeline *timeline, struct engine *engine,
                   const struct timeline_partner *partner)
{
    timeline->engine = engine;
    timeline->partner = *partner;
    timeline->limit = NEVER_CYCLE;
    timeline->offer_cycle = timeline->done_cycle = timeline->access_cycle = NEVER_CYCLE;
}

void timeline_start(struct timeline *timeline, struct clocked core)
{
    timeline->core = core;
    timeline->in = (struct core_inputs){
        .reset = true,
        .write_strobe = 0xf,
        .b_ready = true,
        .r_ready = true,
        .transfer_ready = true,
        .completion_ready = true,
        .medium_ready = true,
    };
    timeline_tick(timeline);
    timeline->in.reset = false;
    timeline->cycle = 0;
    timeline->model = clocked_as_model(core);
    timeline_restart(timeline);
}

void timeline_restart(struct timeline *timeline)
{
    if (!timeline->one_by_one)
        timeline_settle(timeline);
    if (timeline->leaping)
        model_restart_clock(timeline->model);
    timeline->cycle = 0;
    timeline_end_quiet(timeline);
}

struct timeline *timeline_take(struct engine *engine, const struct timeline_partner *partner,
                               bool overlapping)
{
    struct timeline *timeline = overlapping ? engine->timeline : NULL;
    if (!timeline) {
        timeline = must_allocate(1, sizeof *timeline);
        timeline_init(timeline, engine, partner);
        timeline->one_by_one = timeline->out.idle = timeline->out.command_ready = true;
    }
    timeline->partner = *partner;
    timeline->medium = (struct model_medium){partner->medium, partner->context, MEDIUM_SILENT};
    /* The last place is the firmware's. */
    timeline->dispatch_places =
        FIELD_GET(DEPTHS_TRANSFERS, timeline_read(timeline, 0, REG_DEPTHS)) - 1;
    return timeline;
}

void timeline_use_data_path(struct timeline *timeline, struct data_path *path)
{
    timeline->path = path;
    if (path)
        timeline->medium.move = NULL;
}

void timeline_release(struct timeline *timeline)
{
    data_path_close(timeline->path);
    if (timeline->one_by_one)
        free(timeline);
}
