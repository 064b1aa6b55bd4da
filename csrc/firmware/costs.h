/* The operations that make up the firmware's running time. Each is charged as it starts. */
#ifndef PLATTER_FIRMWARE_COSTS_H
#define PLATTER_FIRMWARE_COSTS_H

/* A pass begins with the first. X(NAME, its name in settings and results, what it is) */
#define FIRMWARE_COSTS(X)                                                                          \
    X(WAKE, "wake", "waking for one pass of the main loop")                                        \
    X(EVENT, "event", "taking an event from the core")                                             \
    X(ARRIVAL, "arrival", "the same, for the first event of a new command")                        \
    X(COMMAND, "command", "admitting a command that was handed over")                              \
    X(STEP, "step", "taking a command as far as it can go")                                        \
    X(FINISH, "finish", "letting go of a command that is done")                                    \
    X(RESUME, "resume", "giving waiting commands back to the hardware")                            \
    X(TABLE, "table", "an operation on the core's table")                                          \
    X(LOOKUP, "lookup", "an operation on the software table")                                      \
    X(SEGMENT, "segment", "examining one row of the segment table")                                \
    X(DESCRIPTOR, "descriptor", "queueing a descriptor")                                           \
    X(STRETCH, "stretch", "finding where a segment's sectors lie in the cache memory")             \
    X(ALLOCATE, "allocate", "choosing a page or segment to reuse")                                 \
    X(VICTIM, "victim", "the same, for a page that a run of evictions frees")                      \
    X(EVICT, "evict", "ordering a run of evictions")                                               \
    X(ADOPT, "adopt", "entering a new page in the books")                                          \
    X(TAKE, "take", "entering a page that the hardware has taken for a write")                     \
    X(NOTE, "note", "noting that a page or segment has been used")                                 \
    X(DIRTY, "dirty", "noting that a page has been written")                                       \
    X(FILL, "fill", "filling a page without the sequencer")                                        \
    X(FILLED, "filled", "noting that the sequencer has filled a page")                             \
    X(RUN, "run", "ordering a run from the sequencer")                                             \
    X(PLAN, "plan", "choosing the prefetch for a read that follows the last one")                  \
    X(SEARCH, "search", "the same for any other, after a search of the streams")                   \
    X(HIT, "hit", "seeing whether a hit calls for more prefetch")                                  \
    X(MISS, "miss", "finding a job for a miss to share")                                           \
    X(SCHEDULE, "schedule", "listing the work that waits for a free arm")                          \
    X(LOCATE, "locate", "finding where a sector lies on the medium")                               \
    X(CANDIDATE, "candidate", "weighing one candidate for the arm")                                \
    X(COMPARE, "compare", "comparing a candidate, and its age, with the best so far")              \
    X(JOB, "job", "preparing a job for the medium")                                                \
    X(START, "start", "setting up the model of the medium to follow it")                           \
    X(POLL, "poll", "following a job on the medium")                                               \
    X(FETCH, "fetch", "looking after one read from the medium, in one pass")                       \
    X(ENLIST, "enlist", "adding one page or segment to a destage")                                 \
    X(CLAIM, "claim", "taking its bytes, without the sequencer")                                   \
    X(CLEANED, "cleaned", "noting that the sequencer has taken them")                              \
    X(RELEASE, "release", "letting it go once it is written")                                      \
    X(TIDY, "tidy", "ending a pass")

#define COST_CONSTANT(constant, name, meaning) COST_##constant,
#define COST_NAME(constant, name, meaning)     name,

enum cost { FIRMWARE_COSTS(COST_CONSTANT) COSTS };

static inline const char *cost_name(enum cost cost)
{
    static const char *const names[] = {FIRMWARE_COSTS(COST_NAME)};
    return names[cost];
}

#endif
