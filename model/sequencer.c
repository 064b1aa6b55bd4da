/* The sequencer: opens each page of a run, has its sectors moved, and closes it. */
#include "model/state.h"

void sequencer_start(struct model *m, uint32_t word)
{
    m->run = (struct run){
        .step = RUN_TURN,
        .destage = FIELD_GET(OP_CODE, word) == OP_DESTAGE_RUN,
        .tag = m->tag,
        .further = FIELD_GET(OP_PAGE, word),
        .first = FIELD_GET(OP_FIRST, word),
        .end = FIELD_GET(OP_COUNT, word),
    };
}

struct model_request sequencer_request(const struct model *m)
{
    const struct run *run = &m->run;
    return (struct model_request){
        .op = run->destage && !run->failed ? OP_CLEAN
              : run->open                  ? OP_FILL
                                           : OP_INSERT,
        .tag = run->tag,
        .sectors = run->sectors,
        .page = free_page_on_offer(m),
        .lock = !run->open,
    };
}

static void open_page(struct model *m, const struct model_answer *answer)
{
    struct run *run = &m->run;
    uint32_t wanted = model_sector_bitmap(&m->table.geometry, run->first, 32);
    if (!run->further)
        wanted &= model_sector_bitmap(&m->table.geometry, 0, run->end);
    run->open = true;
    run->page = answer->page;
    run->taken = answer->outcome == OUTCOME_INSERTED;
    run->sectors = wanted & (run->destage ? answer->dirty : ~answer->valid);
    run->step = run->sectors ? RUN_SEND : RUN_TURN;
    m->free_queue.out += run->taken;
}

static void end_page(struct model *m, bool refused)
{
    struct run *run = &m->run;
    bool last = !run->further || run->failed || refused;
    *push_event(m) = (struct event){
        .lba = run->sectors,
        .word = FIELD_PUT(EVENT_KIND, KIND_MOVED) | FIELD_PUT(EVENT_PAGE, run->page) |
                FIELD_PUT(EVENT_TAKEN, run->taken) | FIELD_PUT(EVENT_LAST, last) |
                FIELD_PUT(EVENT_FAILED, run->failed) | FIELD_PUT(EVENT_REFUSED, refused),
    };
    m->awake |= m->dozing;
    m->dozing = 0;

    run->step = last ? RUN_IDLE : RUN_TURN;
    run->tag = next_tag(m, run->tag);
    run->further--;
    run->first = run->page = run->sectors = 0;
    run->open = run->taken = run->failed = false;
}

void sequencer_hear(struct model *m, const struct model_answer *answer)
{
    bool refused = answer->outcome == OUTCOME_REFUSED;
    if (m->run.open && refused)
        sequencer_moved(m, true);
    else if (m->run.open || refused || answer->outcome == OUTCOME_ABSENT)
        end_page(m, refused);
    else
        open_page(m, answer);
}

void sequencer_moved(struct model *m, bool failed)
{
    m->run.failed = failed;
    if (failed)
        m->run.sectors = 0;
    m->run.step = RUN_TURN;
}

struct medium_transfer sequencer_transfer(const struct model *m)
{
    const struct run *run = &m->run;
    return (struct medium_transfer){run->tag << m->table.geometry.index_bits, run->sectors,
                                    run->page, run->destage, !run->further};
}
