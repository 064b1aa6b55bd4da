/* When the table takes a request, and when it answers. */
#include "model/state.h"

static void promise(struct model *m, struct promise promised)
{
    struct schedule *schedule = &m->schedule;
    schedule->promises[promised.due % ROUND_CYCLES] = promised;
    if (promised.due > schedule->last_due)
        schedule->last_due = promised.due;
}

bool schedule_ask(struct model *m, const struct model_request *request, enum asker asker,
                  uint8_t probe_id)
{
    struct schedule *schedule = &m->schedule;
    struct promise promised = {.asker = asker, .probe_id = probe_id};

    if (request->op == OP_LOOKUP) {
        if (!schedule_takes_lookup(m))
            return false;
        struct model_walk walk = model_table_walk(&m->table, request->tag);
        promised.answer = model_table_describe(&m->table, *walk.link);
        promised.due = m->now + ROUND_CYCLES * walk.visits;
        promise(m, promised);
        return true;
    }

    if (m->now < schedule->opens || m->now < schedule->last_due)
        return false;
    if (request->op == OP_FIND_DIRTY) {
        uint32_t examined;
        promised.answer = model_table_find_dirty(&m->table, request->page, &examined);
        promised.due = m->now + 3 + examined;
    } else {
        schedule->change = *request;
        schedule->walk = model_table_walk(&m->table, request->tag);
        schedule->walk_ends = m->now + ROUND_CYCLES * schedule->walk.visits;
        promised.due = schedule->walk_ends + 2;
    }
    schedule->opens = promised.due + 1;
    promise(m, promised);
    return true;
}

void schedule_end_walk(struct model *m)
{
    struct schedule *schedule = &m->schedule;
    enum model_pin pin = descriptors_pin(m, *schedule->walk.link);
    schedule->promises[schedule->last_due % ROUND_CYCLES].answer =
        model_table_change(&m->table, &schedule->change, schedule->walk, pin);
}
