/* How traces spell the stages of a Linux request (enum stage). */
#ifndef PLATTER_TRACE_STAGE_H
#define PLATTER_TRACE_STAGE_H

#include "trace/reader.h"

/* blkparse's letter for each stage but STAGE_OTHER. */
#define STAGE_LETTERS "DQICR"

/* From an action as blkparse prints it. */
static inline enum stage stage_from_action(struct span action)
{
    enum stage stage = STAGE_ISSUE;
    while (stage < STAGE_OTHER &&
           (action.length != 1 || (*action.text & ~0x20) != STAGE_LETTERS[stage]))
        stage++;
    return stage;
}

/* From a tracepoint's name, with or without perf's "block:" before it. */
enum stage stage_from_tracepoint(struct span name);

/* From either of those, or a word such as "issue". False if the field is none of them. */
bool stage_parse(struct span field, enum stage *stage);

/* For messages: "issue events (D)". */
const char *stage_description(enum stage stage);

#endif
