/* The names of a Linux request's stages in blkparse, tracepoints and tables made from them. */
#include "trace/stage.h"

#include "trace/fields.h"

static const struct {
    const char *description;
    const char *tracepoint;
    const char *words[3];
} stages[STAGE_OTHER] = {
    [STAGE_ISSUE] = {"issue events (D)", "block_rq_issue", {"issue", "issued", "dispatch"}},
    [STAGE_QUEUE] = {"queue events (Q)", "block_bio_queue", {"queue", "queued"}},
    [STAGE_INSERT] = {"insert events (I)", "block_rq_insert", {"insert", "inserted"}},
    [STAGE_COMPLETE] = {"completion events (C)",
                        "block_rq_complete",
                        {"complete", "completed", "completion"}},
    [STAGE_REQUEUE] = {"requeue events (R)", "block_rq_requeue", {"requeue", "requeued"}},
};

/* blkparse's actions for merges, plugs, remaps, splits, messages and the like. */
#define OTHER_ACTIONS "ABFGMPSTUX"

enum stage stage_from_tracepoint(struct span name)
{
    span_take_prefix(&name, "block:");
    enum stage stage = STAGE_ISSUE;
    while (stage < STAGE_OTHER && !span_is(name, stages[stage].tracepoint))
        stage++;
    return stage;
}

bool stage_parse(struct span field, enum stage *stage)
{
    if (field.length == 1) {
        *stage = stage_from_action(field);
        return *stage != STAGE_OTHER ||
               (*field.text > ' ' && strchr(OTHER_ACTIONS, *field.text & ~0x20));
    }
    for (*stage = STAGE_ISSUE; *stage < STAGE_OTHER; (*stage)++)
        for (size_t i = 0; i < 3 && stages[*stage].words[i]; i++)
            if (span_is(field, stages[*stage].words[i]))
                return true;
    *stage = stage_from_tracepoint(field);
    return span_is(field, "UT") || span_take_prefix(&field, "block_") ||
           span_take_prefix(&field, "block:");
}

const char *stage_description(enum stage stage)
{
    return stages[stage].description;
}
