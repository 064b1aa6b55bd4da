/*
 * A prefetch policy: read ahead as far as the stream has come, so that the lookahead doubles.
 *
 *   cc -shared -fPIC doubling.c -o doubling.so $(pkg-config --cflags --libs platter)
 *   platter run synthetic:sequential -s prefetch.policy=./doubling.so
 */
#include <platter.h>

static void *create(struct platter_arena *arena, const struct platter_prefetch_limits *limits)
{
    uint32_t *longest = platter_allocate(arena, 1, sizeof *longest);
    if (longest)
        *longest = limits->lookahead;
    return longest;
}

static void advise(void *state, const struct platter_read *read, struct platter_advice *advice)
{
    const uint32_t *longest = state;
    if (read->stream_reads > 1)
        advice->ahead = read->stream_sectors < *longest ? read->stream_sectors : *longest;
}

const struct platter_prefetch platter_prefetch = {
    .interface = PLATTER_PREFETCH_INTERFACE,
    .name = "doubling",
    .create = create,
    .advise = advise,
};
