#include "model/state.h"

void dispatch_accept(struct model *m, struct command_beat beat)
{
    m->progress = (struct event){.rest = command_from_beat(beat), .first = true};
    m->command_cycles = 1;
    m->step = STEP_PLAN;
}

bool dispatch_may_serve(const struct model *m, const struct command *rest)
{
    if (rest->fua || rest->sectors == 0 || rest->lba >> m->table.geometry.index_bits >= m->limit)
        return false;
    uint32_t region = 1u << (rest->lba >> CORE_REGION_SHIFT & 31);
    if (rest->op == COMMAND_READ)
        return FIELD_GET(CONTROL_READS, m->control) && !(m->guard_reads & region);
    if (rest->op == COMMAND_WRITE)
        return FIELD_GET(CONTROL_WRITES, m->control) && !(m->guard_writes & region);
    return false;
}

static void conclude(struct model *m, enum core_kind kind, uint32_t page)
{
    m->progress.kind = kind;
    m->progress.page = page;
    m->step = STEP_REPORT;
}

static void plan(struct model *m)
{
    const struct command *rest = &m->progress.rest;
    if (!dispatch_may_serve(m, rest)) {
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
    m->step = STEP_ASK;
}

static uint32_t piece_bitmap(const struct model *m)
{
    return model_sector_bitmap(&m->table.geometry, m->piece.first, m->piece.count);
}

static void ask(struct model *m)
{
    bool has_free_page = queue_has_head(&m->free_queue, m->now);
    struct model_request request = {
        .op = m->piece.write ? OP_WRITE : OP_LOOKUP,
        .tag = m->progress.rest.lba >> m->table.geometry.index_bits,
        .sectors = piece_bitmap(m),
        .page = has_free_page ? m->free_pages[m->free_queue.out % MODEL_FREE] : MODEL_NO_PAGE,
    };
    if (schedule_ask(m, &request, ASKER_DISPATCH, 0))
        m->step = STEP_WAIT;
}

void dispatch_advance(struct model *m, bool firmware_waits)
{
    if (m->step == STEP_PLAN && !dispatch_has_room(m))
        return;
    m->dispatch_cycles++;
    if (m->progress.first && m->command_cycles < UINT16_MAX)
        m->command_cycles++;

    if (m->step == STEP_PLAN && !firmware_waits)
        plan(m);
    else if (m->step == STEP_ASK)
        ask(m);
}

void dispatch_hear(struct model *m, const struct model_answer *answer)
{
    if (answer->outcome == OUTCOME_INSERTED)
        conclude(m, KIND_TAKEN, answer->page);
    else if (answer->outcome == OUTCOME_DONE && m->piece.write)
        conclude(m, KIND_WRITTEN, answer->page);
    else if (answer->outcome == OUTCOME_DONE && (piece_bitmap(m) & ~answer->valid) == 0)
        conclude(m, KIND_HIT, answer->page);
    else
        conclude(m, KIND_HANDOVER, 0);
}

static void hand_over(struct model *m)
{
    m->guard_writes = UINT32_MAX;
    if (m->progress.rest.op != COMMAND_READ)
        m->guard_reads = UINT32_MAX;
    m->handovers_waiting++;
    m->handovers++;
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

void dispatch_report(struct model *m)
{
    struct event *progress = &m->progress;
    m->events[queue_push(&m->event_queue, m->now) % MODEL_EVENTS] = *progress;
    m->step = STEP_IDLE;
    if (progress->kind == KIND_HANDOVER) {
        hand_over(m);
        return;
    }

    if (progress->kind == KIND_TAKEN)
        m->free_queue.out++;
    m->piece.page = progress->page;
    struct completion completion = {m->piece.id, STATUS_OK, true, m->command_cycles};
    descriptors_queue(m, &(struct descriptor){m->piece, completion});
    if (m->piece.last) {
        count_completed(m);
        return;
    }

    progress->rest.lba = (progress->rest.lba + m->piece.count) & LBA_MASK;
    progress->rest.sectors -= m->piece.count;
    progress->first = false;
    m->step = STEP_PLAN;
}
