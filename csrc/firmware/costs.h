/* The operations that make up the firmware's running time. Each is charged as it starts. */
#ifndef PLATTER_FIRMWARE_COSTS_H
#define PLATTER_FIRMWARE_COSTS_H

/* X(NAME, its name in settings and results, what it is) */
#define FIRMWARE_COSTS(X)                                                                          \
    X(WAKE, "wake", "one pass of the main loop, up to its serving the commands")                   \
    X(EVENT, "event", "taking an event from the core")                                             \
    X(COMMAND, "command", "admitting and completing a command that was handed over")               \
    X(TABLE, "table", "an operation on the core's table")                                          \
    X(LOOKUP, "lookup", "an operation on the software table")                                      \
    X(SEGMENT, "segment", "examining one row of the segment table")                                \
    X(DESCRIPTOR, "descriptor", "queueing a descriptor")                                           \
    X(ALLOCATE, "allocate", "choosing a page or segment to reuse")                                 \
    X(CANDIDATE, "candidate", "weighing one candidate for the arm")                                \
    X(JOB, "job", "starting a job on the medium")                                                  \
    X(PLAN, "plan", "placing a read among the streams, and learning from it")                      \
    X(NOTE, "note", "noting what the hardware has done with one page")                             \
    X(TIDY, "tidy", "the rest of a pass, once the commands have been served")

#define COST_CONSTANT(constant, name, meaning) COST_##constant,
#define COST_NAME(constant, name, meaning)     name,

enum cost { FIRMWARE_COSTS(COST_CONSTANT) COSTS };

static inline const char *cost_name(enum cost cost)
{
    static const char *const names[] = {FIRMWARE_COSTS(COST_NAME)};
    return names[cost];
}

#endif
