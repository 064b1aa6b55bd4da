/*
 * Paces the beats on the host link. Each crosses at the end of its own time, which starts when the
 * mover wants the beat. The link decides a cycle ahead.
 */
#ifndef PLATTER_ENGINE_PATH_LINK_PACER_H
#define PLATTER_ENGINE_PATH_LINK_PACER_H

#include <stdbool.h>
#include <stdint.h>

struct link_pacer {
    int64_t cycle_ps, beat_ps;
    bool paying;
    int64_t owed_ps; /* from the start of this cycle */
};

static inline void link_pacer_watch(struct link_pacer *link, bool wanted, bool moved)
{
    if (wanted && !link->paying)
        link->owed_ps = link->beat_ps;
    else if (moved)
        link->owed_ps = (link->owed_ps > 0 ? link->owed_ps : 0) + link->beat_ps;
    link->paying = wanted;
}

/* Whether a beat may move in the next cycle. */
static inline bool link_pacer_allows_beat(const struct link_pacer *link)
{
    return link->paying && link->owed_ps <= 2 * link->cycle_ps;
}

/* Until it does, or UINT64_MAX if no beat is wanted. */
static inline uint64_t link_pacer_cycles_left(const struct link_pacer *link)
{
    if (!link->paying)
        return UINT64_MAX;
    return link_pacer_allows_beat(link) ? 0 : (uint64_t)((link->owed_ps - 1) / link->cycle_ps - 1);
}

static inline void link_pacer_pass(struct link_pacer *link, uint64_t cycles)
{
    if (link->paying)
        link->owed_ps -= (int64_t)cycles * link->cycle_ps;
}

#endif
