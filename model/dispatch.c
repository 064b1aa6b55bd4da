/* Dispatch: serves one command at a time, page by page, and keeps those that must wait. */
#include "model/state.h"

void dispatch_accept(struct model *m, struct command_beat beat)
{
    m->rest = command_from_beat(beat);
    m->first = true;
    m->resumed = false;
    m->command_cycles = 1;
    m->step = STEP_PLAN;
}

void dispatch_choose_waiting(struct model *m, uint8_t id)
{
    m->rest.id = id;
    m->resumed = true;
    m->step = STEP_RECALL;
}

void dispatch_recall(struct model *m)
{
    m->awake &= ~(1u << m->rest.id);
    m->rest = m->waiting[m->rest.id];
    m->rest.fua = false;
    m->first = true;
    m->step = STEP_LOAD;
}

static bool may_serve(const struct model *m)
{
    const struct command *rest = &m->rest;
    if (m->resumed)
        return true;
    if (rest->fua || rest->sectors == 0 || rest->lba >> m->table.geometry.index_bits >= m->limit)
        return false;
    uint32_t region = region_bit(rest->lba);
    if (rest->op == COMMAND_READ)
        return FIELD_GET(CONTROL_READS, m->control) && !(m->guard_reads & region);
    if (rest->op == COMMAND_WRITE)
        return FIELD_GET(CONTROL_WRITES, m->control) && !(m->guard_writes & region);
    return false;
}

static void conclude(struct model *m, enum core_kind kind, uint32_t page)
{
    m->kind = kind == KIND_HANDOVER && m->resumed ? KIND_STALLED : kind;
    m->piece.page = page;
    m->step = STEP_REPORT;
}

void dispatch_plan(struct model *m)
{
    const struct command *rest = &m->rest;
    if (!may_serve(m)) {
        conclude(m, KIND_HANDOVER, 0);
        return;
    }
    uint32_t page_sectors = 1u << m->table.geometry.index_bits;
    uint32_t first = rest->lba & (page_sectors - 1);
    bool last = first + rest->sectors <= page_sectors;
    m->piece = (struct transfer){
        .first = first,
        .count = last ? rest->sectors : page_sectors - first,
        .id = rest->id,
        .write = rest->op == COMMAND_WRITE,
        .last = last,
    };
    m->piece_bitmap = model_sector_bitmap(&m->table.geometry, first, m->piece.count);
    m->step = STEP_ASK;
}

struct model_request dispatch_request(const struct model *m)
{
    bool may_take = !has_runs(m) || (int8_t)(m->allowance - m->takes) > 0;
    return (struct model_request){
        .op = m->piece.write ? OP_WRITE : OP_LOOKUP,
        .tag = m->rest.lba >> m->table.geometry.index_bits,
        .sectors = m->piece_bitmap,
        .page = may_take ? free_page_on_offer(m) : MODEL_NO_PAGE,
    };
}

void dispatch_spend(struct model *m, uint32_t cycles)
{
    m->dispatch_cycles += cycles;
    if (m->first)
        m->command_cycles += cycles;
    if (m->command_cycles > UINT16_MAX)
        m->command_cycles = UINT16_MAX;
}

void dispatch_hear(struct model *m, const struct model_answer *answer)
{
    if (answer->outcome == OUTCOME_INSERTED)
        conclude(m, KIND_TAKEN, answer->page);
    else if (answer->outcome == OUTCOME_DONE && m->piece.write)
        conclude(m, KIND_WRITTEN, answer->page);
    else if (answer->outcome == OUTCOME_DONE && (m->piece_bitmap & ~answer->valid) == 0)
        conclude(m, KIND_HIT, answer->page);
    else
        conclude(m, KIND_HANDOVER, 0);
}

static void queue_event(struct model *m)
{
    const struct command *rest = &m->rest;
    *push_event(m) = (struct event){
        rest->lba,
        rest->sectors,
        FIELD_PUT(EVENT_PAGE, m->piece.page) | FIELD_PUT(EVENT_KIND, m->kind) |
            FIELD_PUT(EVENT_FIRST, m->first) | FIELD_PUT(EVENT_ID, rest->id) |
            FIELD_PUT(EVENT_OP, rest->op) | FIELD_PUT(EVENT_FUA, rest->fua) |
            FIELD_PUT(EVENT_HINT, (uint32_t)rest->hint),
    };
}

static uint32_t regions_to_guard(const struct command *rest, bool runs)
{
    if (runs && rest->op == COMMAND_FLUSH)
        return 0;
    if (!runs || rest->sectors > 1u << CORE_REGION_SHIFT)
        return UINT32_MAX;
    return region_bit(rest->lba) | region_bit(rest->lba + rest->sectors - 1);
}

static void set_guards(struct model *m, bool runs)
{
    uint32_t regions = regions_to_guard(&m->rest, runs);
    m->guard_writes |= regions;
    if (m->rest.op != COMMAND_READ)
        m->guard_reads |= regions;
    m->handovers_waiting++;
}

static void stop_short(struct model *m, bool runs)
{
    uint32_t id = 1u << m->rest.id;
    m->waiting[m->rest.id] = m->rest;
    m->parked &= ~id;
    m->dozing &= ~id;
    m->awake &= ~id;
    bool write = m->rest.op == COMMAND_WRITE;
    m->waiting_writes = (m->waiting_writes & ~id) | (write ? id : 0);
    if (m->resumed && !write && m->run.step != RUN_IDLE) {
        m->dozing |= id;
        return;
    }
    if (m->rest.op <= COMMAND_WRITE && m->rest.sectors)
        m->parked |= id;
    queue_event(m);
    m->handovers += !m->resumed;
    if (!m->resumed || write)
        set_guards(m, runs);
}

static void mark(struct model *m, uint32_t page)
{
    if (m->marked[page])
        return;
    m->marked[page] = true;
    m->marked_pages[queue_push(&m->mark_queue, m->now) & m->mark_mask] = page;
}

static void count_completed(struct model *m)
{
    if (m->piece.write) {
        m->cached_writes++;
        return;
    }
    m->read_hits++;
    m->histogram[m->command_cycles < HISTOGRAM_WORDS ? m->command_cycles : HISTOGRAM_WORDS - 1]++;
    m->histogram_free = m->now + 2;
}

void dispatch_report(struct model *m, bool runs, bool crowded)
{
    m->step = STEP_IDLE;
    if (m->kind == KIND_HANDOVER || m->kind == KIND_STALLED) {
        stop_short(m, runs);
        return;
    }

    bool taken = m->kind == KIND_TAKEN;
    m->free_queue.out += taken;
    m->takes += taken;
    if (runs && crowded && !taken && !(m->resumed && m->piece.last))
        mark(m, m->piece.page);
    else
        queue_event(m);

    struct completion completion = {m->piece.id, STATUS_OK, !m->resumed,
                                    m->resumed ? 0 : m->command_cycles};
    descriptors_queue(m, m->piece, completion, false);
    if (m->piece.last) {
        if (!m->resumed)
            count_completed(m);
        return;
    }

    m->rest.lba = (m->rest.lba + m->piece.count) & LBA_MASK;
    m->rest.sectors -= m->piece.count;
    m->first = false;
    m->step = STEP_PLAN;
}
