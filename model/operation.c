/* The operation that the firmware has written to OP. */
#include "model/state.h"

static uint32_t op_code(const struct model *m)
{
    uint32_t code = FIELD_GET(OP_CODE, m->op_word);
    return code <= OP_RECLAIM || has_runs(m) ? code : OP_CODE_MASK;
}

bool operation_uses_table(const struct model *m)
{
    if (op_code(m) == OP_EVICT_RUN)
        return FIELD_GET(OP_PAGE, m->op_word) && queue_level(&m->free_queue) < MODEL_FREE;
    return op_code(m) <= OP_FIND_DIRTY;
}

struct model_request operation_request(const struct model *m)
{
    uint32_t word = m->op_word, code = FIELD_GET(OP_CODE, word);
    return (struct model_request){
        .op = code == OP_EVICT_RUN ? OP_UNLINK : code,
        .tag = m->tag,
        .sectors = model_sector_bitmap(&m->table.geometry, FIELD_GET(OP_FIRST, word),
                                       FIELD_GET(OP_COUNT, word)),
        .page = FIELD_GET(OP_PAGE, word),
        .lock = FIELD_GET(OP_LOCK, word),
    };
}

void operation_hear(struct model *m, const struct model_answer *answer)
{
    m->op_step = STEP_IDLE;
    if (FIELD_GET(OP_CODE, m->op_word) != OP_EVICT_RUN) {
        m->result = *answer;
        return;
    }
    if (answer->outcome == OUTCOME_DONE) {
        push_free_page(m, answer->page);
        m->tag = next_tag(m, m->tag);
        m->op_word -= FIELD_PUT(OP_PAGE, 1);
    }
    uint32_t left = FIELD_GET(OP_PAGE, m->op_word);
    if (answer->outcome == OUTCOME_DONE && left)
        m->op_step = STEP_PAUSE;
    else
        m->result = (struct model_answer){.page = left, .outcome = answer->outcome};
}

static enum core_outcome queue_transfer(struct model *m)
{
    uint32_t page = FIELD_GET(OP_PAGE, m->op_word), first = FIELD_GET(OP_FIRST, m->op_word);
    uint32_t count = FIELD_GET(OP_COUNT, m->op_word);
    uint32_t page_sectors = 1u << m->table.geometry.index_bits;
    if (m->queued - m->retired == MODEL_TRANSFERS || page >= m->table.geometry.pages ||
        first >= page_sectors || first + count > page_sectors)
        return OUTCOME_REFUSED;

    uint32_t flags = m->transfer_word;
    uint8_t id = FIELD_GET(TRANSFER_ID, flags);
    struct transfer transfer = {
        page, first, count, id, FIELD_GET(TRANSFER_WRITE, flags), FIELD_GET(TRANSFER_LAST, flags)};
    descriptors_queue(m, transfer,
                      (struct completion){.id = id, .status = FIELD_GET(TRANSFER_STATUS, flags)},
                      true);
    return OUTCOME_DONE;
}

static uint32_t reclaim(struct model *m)
{
    uint32_t page = free_page_on_offer(m);
    m->free_queue.out += page != MODEL_NO_PAGE;
    return page;
}

static uint32_t unmark(struct model *m)
{
    if (!queue_has_head(&m->mark_queue, m->now))
        return MODEL_NO_PAGE;
    uint32_t page = m->marked_pages[m->mark_queue.out++ & m->mark_mask];
    m->marked[page] = false;
    return page;
}

void operation_do_at_once(struct model *m)
{
    uint32_t code = op_code(m), page = 0;
    enum core_outcome outcome = OUTCOME_REFUSED;
    if (code == OP_TRANSFER) {
        outcome = queue_transfer(m);
    } else if (code == OP_RECLAIM || code == OP_UNMARK) {
        page = code == OP_RECLAIM ? reclaim(m) : unmark(m);
        outcome = page == MODEL_NO_PAGE ? OUTCOME_ABSENT : OUTCOME_DONE;
        page = page == MODEL_NO_PAGE ? 0 : page;
    } else if (code == OP_EVICT_RUN) {
        page = FIELD_GET(OP_PAGE, m->op_word);
        outcome = page ? OUTCOME_REFUSED : OUTCOME_DONE;
    } else if ((code == OP_FILL_RUN || code == OP_DESTAGE_RUN) && m->run.step == RUN_IDLE) {
        sequencer_start(m, m->op_word);
        outcome = OUTCOME_DONE;
    }
    m->result = (struct model_answer){.page = page, .outcome = outcome};
    m->op_step = STEP_IDLE;
}
