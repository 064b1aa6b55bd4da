/*
 * The built-in prefetch policy. A stream earns its lookahead by its length, and a non-sequential
 * read by what has followed others.
 */
#include "firmware/read/locality.h"
#include "firmware/read/prefetch_policy.h"
#include "lib/numbers.h"

/*
 * A stream may look this many times as far ahead as it has come, up to the usual lookahead. A very
 * long one may go further, by that share of its length: the head then runs on through a pause.
 */
#define STREAM_GROWTH 4
#define USUAL_SECTORS 1024

/* After this many reads, a stream that has the usual lookahead has nothing more to teach. */
#define YOUNG_READS 8

struct state {
    struct prefetch_limits limits;
    struct locality locality;
};

static void *create(struct arena *arena, const struct prefetch_limits *limits)
{
    struct state *state = ARENA_NEW(arena, struct state, 1);
    if (state)
        state->limits = *limits;
    return state;
}

static void adapt(struct locality *locality, const struct prefetch_read *read, bool stream,
                  struct prefetch_advice *advice)
{
    uint32_t length = stream ? read->stream_sectors : 0;
    uint32_t earned = length < USUAL_SECTORS / STREAM_GROWTH
                          ? STREAM_GROWTH * length
                          : most(USUAL_SECTORS, length / STREAM_GROWTH);
    if (read->stream_reads > YOUNG_READS && earned >= USUAL_SECTORS) {
        advice->ahead = least(advice->ahead, earned);
        return;
    }
    locality_note(locality, read->lba, read->sectors, !stream);
    struct reach reach = locality_reach(locality, read->lba);
    advice->ahead =
        least(advice->ahead, most(least(reach.sectors[SIDE_AHEAD], USUAL_SECTORS), earned));
    advice->behind = least(advice->behind, reach.sectors[SIDE_BEHIND]);
    if (!stream)
        advice->minimum = reach.minimum_sectors;
}

static void advise(void *context, const struct prefetch_read *read, struct prefetch_advice *advice)
{
    struct state *state = context;
    const struct prefetch_limits *limits = &state->limits;
    bool stream = read->promised || read->stream_reads > 1;
    advice->ahead = limits->lookahead;
    advice->behind = stream ? 0 : limits->look_behind;
    if (read->promised) {
        advice->minimum = limits->minimum;
        return;
    }
    if (limits->adaptive)
        adapt(&state->locality, read, stream, advice);
    advice->minimum = least(limits->minimum, stream ? (uint64_t)read->stream_sectors + read->sectors
                                                    : advice->minimum);
}

const struct prefetch_policy prefetch_policy_streams = {
    .interface = PREFETCH_INTERFACE,
    .name = "streams",
    .summary = "lookahead that grows with a stream, and lengths learned for other reads",
    .create = create,
    .advise = advise,
};
