#include "model/state.h"

static enum core_outcome queue_transfer(struct model *m, uint32_t page, uint32_t first,
                                        uint32_t count)
{
    uint32_t page_sectors = 1u << m->table.geometry.index_bits;
    if (m->queued - m->retired == MODEL_TRANSFERS || page >= m->table.geometry.pages ||
        first >= page_sectors || first + count > page_sectors)
        return OUTCOME_REFUSED;

    uint32_t flags = m->transfer_word;
    uint8_t id = FIELD_GET(TRANSFER_ID, flags);
    struct descriptor descriptor = {
        {page, first, count, id, FIELD_GET(TRANSFER_WRITE, flags), FIELD_GET(TRANSFER_LAST, flags)},
        {.id = id, .status = FIELD_GET(TRANSFER_STATUS, flags)},
    };
    descriptors_queue(m, &descriptor);
    return OUTCOME_DONE;
}

static struct model_answer reclaim(struct model *m)
{
    if (!queue_has_head(&m->free_queue, m->now))
        return (struct model_answer){.outcome = OUTCOME_ABSENT};
    uint32_t page = m->free_pages[m->free_queue.out++ % MODEL_FREE];
    return (struct model_answer){.page = page, .outcome = OUTCOME_DONE};
}

void operation_start(struct model *m)
{
    uint32_t op = FIELD_GET(OP_CODE, m->op_word);
    uint32_t page = FIELD_GET(OP_PAGE, m->op_word);
    uint32_t first = FIELD_GET(OP_FIRST, m->op_word);
    uint32_t count = FIELD_GET(OP_COUNT, m->op_word);

    if (op <= OP_FIND_DIRTY) {
        struct model_request request = {
            .op = op,
            .tag = m->tag,
            .sectors = model_sector_bitmap(&m->table.geometry, first, count),
            .page = page,
            .lock = FIELD_GET(OP_LOCK, m->op_word),
        };
        if (schedule_ask(m, &request, ASKER_FIRMWARE, 0))
            m->op_step = STEP_WAIT;
        return;
    }

    if (op == OP_TRANSFER)
        m->result = (struct model_answer){.outcome = queue_transfer(m, page, first, count)};
    else if (op == OP_RECLAIM)
        m->result = reclaim(m);
    else
        m->result = (struct model_answer){.outcome = OUTCOME_REFUSED};
    m->op_step = STEP_IDLE;
}
