/* One clock cycle: whose turn it is at the table, and what the ports show. */
#include <string.h>

#include "model/state.h"

#define REGISTERS_OPEN_CYCLE 32

static void reset(struct model *m)
{
    const struct geometry *geometry = &m->table.geometry;
    uint32_t clear_cycles = 1u << geometry->hash_bits;
    while (clear_cycles < geometry->pages)
        clear_cycles *= 2;

    *m = (struct model){
        .table = m->table,
        .lacks_sequencer = m->lacks_sequencer,
        .marked = m->marked,
        .marked_pages = m->marked_pages,
        .mark_mask = m->mark_mask,
        .schedule.opens = clear_cycles,
        .histogram_free = REGISTERS_OPEN_CYCLE,
    };
    model_table_clear(&m->table);
    memset(m->marked, 0, geometry->pages);
}

static uint32_t mark_places(const struct geometry *geometry)
{
    return 2u << (31 - __builtin_clz(geometry->pages - 1));
}

size_t model_bytes(const struct geometry *geometry)
{
    return sizeof(struct model) + sizeof(struct model_entry) * geometry->pages +
           (sizeof(uint32_t) << geometry->hash_bits) + sizeof(uint16_t) * mark_places(geometry) +
           geometry->pages;
}

struct model *model_init(void *memory, const struct geometry *geometry)
{
    struct model *m = memory;
    m->lacks_sequencer = false;
    m->table.geometry = *geometry;
    m->table.entries = (struct model_entry *)(m + 1);
    m->table.heads = (uint32_t *)(m->table.entries + geometry->pages);
    m->marked_pages = (uint16_t *)(m->table.heads + (1u << geometry->hash_bits));
    m->marked = (bool *)(m->marked_pages + mark_places(geometry));
    m->mark_mask = mark_places(geometry) - 1;
    return m;
}

void model_leave_out_sequencer(struct model *m)
{
    m->lacks_sequencer = true;
}

const struct model_table *model_tables(const struct model *m)
{
    return &m->table;
}

bool model_is_planning(const struct model *m)
{
    return m->step == STEP_PLAN;
}

/* The register bus's handshakes. A read sees the registers as they were when the cycle began. */
static void begin_accesses(struct model *m, const struct core_inputs *in)
{
    struct core_outputs *out = &m->out;
    bool held = m->op_step != STEP_IDLE || m->now < m->histogram_free || dispatch_completes_read(m);

    if (out->ar_ready) {
        bool known = registers_read(m, in->read_address, &out->read_data);
        out->r_response = known ? AXI_OKAY : AXI_SLVERR;
    }
    out->r_valid = out->ar_ready || (out->r_valid && !in->r_ready);
    out->ar_ready = in->ar_valid && !out->r_valid && !held;

    out->b_valid = out->aw_ready || (out->b_valid && !in->b_ready);
    out->aw_ready = out->w_ready = in->aw_valid && in->w_valid && !out->b_valid && !held;
}

static void deliver_answer(struct model *m, const struct promise *promise)
{
    if (promise->asker == ASKER_DISPATCH) {
        dispatch_hear(m, &promise->answer);
    } else if (promise->asker == ASKER_FIRMWARE) {
        operation_hear(m, &promise->answer);
    } else if (promise->asker == ASKER_SEQUENCER) {
        sequencer_hear(m, &promise->answer);
    } else {
        m->probes_waiting--;
    }
}

static void start_probe(struct model *m, uint64_t beat)
{
    struct model_request request = {
        .op = OP_LOOKUP,
        .tag = (beat & LBA_MASK) >> m->table.geometry.index_bits,
    };
    m->probes_waiting += schedule_ask(m, &request, ASKER_PROBE, (uint8_t)(beat >> PROBE_ID_SHIFT));
}

static bool dispatch_has_table(const struct model *m)
{
    return m->step >= STEP_ASK && m->step <= STEP_REPORT;
}

static bool sequencer_has_table(const struct model *m)
{
    return m->run.step == RUN_ASK || m->run.step == RUN_WAIT;
}

static bool is_firmwares_turn(const struct model *m)
{
    return m->op_step == STEP_ASK && !dispatch_has_table(m) && !sequencer_has_table(m);
}

static bool ask(struct model *m, struct model_request request, enum asker asker)
{
    return schedule_ask(m, &request, asker, 0);
}

static void advance_dispatch(struct model *m, bool yields)
{
    if (m->step == STEP_IDLE || (m->step == STEP_PLAN && !dispatch_has_room(m)))
        return;
    dispatch_spend(m, 1);
    if (m->step == STEP_PLAN && !yields)
        dispatch_plan(m);
    else if (m->step == STEP_ASK && ask(m, dispatch_request(m), ASKER_DISPATCH))
        m->step = STEP_WAIT;
    else if (m->step == STEP_LOAD)
        m->step = STEP_PLAN;
    else if (m->step == STEP_RECALL)
        dispatch_recall(m);
}

static void advance_sequencer(struct model *m, const struct core_inputs *in, bool yields)
{
    enum run_step *step = &m->run.step;
    if (*step == RUN_TURN && sequencer_has_room(m) && !yields)
        *step = RUN_ASK;
    else if (*step == RUN_ASK && ask(m, sequencer_request(m), ASKER_SEQUENCER))
        *step = RUN_WAIT;
    else if (*step == RUN_SEND && in->medium_ready)
        *step = RUN_MOVE;
    else if (*step == RUN_MOVE && in->moved_valid)
        sequencer_moved(m, in->moved_error);
}

static void advance_operation(struct model *m, bool has_turn)
{
    if (m->op_step == STEP_PAUSE)
        m->op_step = STEP_ASK;
    else if (has_turn && !operation_uses_table(m))
        operation_do_at_once(m);
    else if (has_turn && ask(m, operation_request(m), ASKER_FIRMWARE))
        m->op_step = STEP_WAIT;
}

/* Everything that goes into or comes out of the table. The firmware goes first, then dispatch. */
static void use_table(struct model *m, const struct core_inputs *in)
{
    bool firmware_claims = m->op_step == STEP_ASK || m->op_step == STEP_WAIT;
    bool firmwares_turn = is_firmwares_turn(m);
    bool dispatch_yields = firmware_claims || sequencer_has_table(m);
    bool sequencer_yields =
        firmware_claims || dispatch_has_table(m) || (m->step == STEP_PLAN && dispatch_has_room(m));
    const struct promise *due = schedule_answer(m);
    struct promise answered;
    if (due)
        answered = *due; /* a new lookup may take its place */

    m->probe_cycles += m->probes_waiting != 0;
    if (m->schedule.walk_ends && m->now == m->schedule.walk_ends)
        schedule_end_walk(m);
    advance_dispatch(m, dispatch_yields);
    advance_sequencer(m, in, sequencer_yields);
    advance_operation(m, firmwares_turn);
    if (in->probe_valid && m->out.probe_ready)
        start_probe(m, in->probe);
    if (due)
        deliver_answer(m, &answered);
}

static void move_descriptors(struct model *m, const struct core_inputs *in)
{
    m->issued += m->out.transfer_valid && in->transfer_ready;
    if (in->completion_ready)
        m->out.completion_valid = false;
    if (in->done_valid && m->out.done_ready)
        descriptors_retire(m, in->done_error);
}

static bool is_idle(const struct model *m)
{
    const struct core_outputs *out = &m->out;
    if (m->op_step != STEP_IDLE || out->b_valid || out->r_valid || out->aw_ready || out->ar_ready ||
        out->transfer_valid || out->completion_valid)
        return false;
    enum run_step run = m->run.step;
    if (run != RUN_IDLE && run != RUN_MOVE && (run != RUN_TURN || sequencer_has_room(m)))
        return false;
    return ((m->step == STEP_IDLE && !m->awake) ||
            (m->step == STEP_PLAN && !dispatch_has_room(m))) &&
           m->now >= m->schedule.opens && m->now > m->schedule.last_due &&
           m->now >= m->histogram_free && m->now >= m->event_queue.newest_usable &&
           m->now >= m->free_queue.newest_usable && m->now >= m->mark_queue.newest_usable;
}

void show_outputs(struct model *m)
{
    struct core_outputs *out = &m->out;
    out->command_ready = dispatch_takes_command(m);
    out->done_ready = m->retired != m->issued && !out->completion_valid;
    out->transfer_valid = m->issued != m->queued;
    if (out->transfer_valid)
        out->transfer = transfer_to_beat(&m->descriptors[m->issued % MODEL_TRANSFERS].transfer);

    out->medium_valid = m->run.step == RUN_SEND;
    out->moved_ready = m->run.step == RUN_MOVE;
    if (out->medium_valid)
        out->medium = sequencer_transfer(m);

    bool firmware_asks = is_firmwares_turn(m) && operation_uses_table(m);
    out->probe_ready =
        m->step != STEP_ASK && m->run.step != RUN_ASK && !firmware_asks && schedule_takes_lookup(m);

    const struct promise *due = m->probes_waiting ? schedule_answer(m) : NULL;
    out->found_valid = due && due->asker == ASKER_PROBE;
    if (out->found_valid)
        out->found = due->answer.valid | (uint64_t)due->answer.page << FOUND_PAGE_SHIFT |
                     (uint64_t)due->probe_id << PROBE_ID_SHIFT |
                     (uint64_t)(due->answer.outcome == OUTCOME_DONE) << FOUND_HIT_SHIFT;

    out->irq = interrupts_in(m, m->now);
    out->idle = is_idle(m);
}

/* The order of the steps makes each decide on the state from the start of the cycle. */
static void run_cycle(struct model *m, const struct core_inputs *in)
{
    bool reads = m->out.ar_ready, writes = m->out.aw_ready, reports = m->step == STEP_REPORT;
    bool runs = has_runs(m), crowded = events_crowded(m);

    if (in->ar_valid || in->aw_valid || m->out.r_valid || m->out.b_valid)
        begin_accesses(m, in);
    bool was_idle = m->step == STEP_IDLE;
    uint32_t awake = m->awake;
    use_table(m, in);
    if (writes) {
        bool known =
            in->write_strobe == 0xf && registers_write(m, in->write_address, in->write_data);
        m->out.b_response = known ? AXI_OKAY : AXI_SLVERR;
    }
    if (reads)
        registers_after_read(m, in->read_address, runs);
    if (reports)
        dispatch_report(m, runs, crowded);
    if (in->command_valid && m->out.command_ready)
        dispatch_accept(m, in->command);
    else if (was_idle && awake)
        dispatch_choose_waiting(m, __builtin_ctz(awake));
    move_descriptors(m, in);
    m->now++;
}

void model_tick(struct model *m, const struct core_inputs *in, struct core_outputs *out)
{
    if (in->reset)
        reset(m);
    else
        run_cycle(m, in);
    show_outputs(m);
    *out = m->out;
}
