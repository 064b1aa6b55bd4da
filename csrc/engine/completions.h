/* The completions that a core has given, and that nobody has taken from its engine yet. */
#ifndef PLATTER_ENGINE_COMPLETIONS_H
#define PLATTER_ENGINE_COMPLETIONS_H

#include "model/pins.h"

#define COMPLETION_PLACES 64

struct completions {
    uint32_t beats[COMPLETION_PLACES];
    uint32_t in, out;
};

static inline void completions_put(struct completions *completions, uint32_t beat)
{
    completions->beats[completions->in++ % COMPLETION_PLACES] = beat;
}

static inline bool completions_take(struct completions *completions, struct completion *completion)
{
    if (completions->out == completions->in)
        return false;
    *completion = completion_from_beat(completions->beats[completions->out++ % COMPLETION_PLACES]);
    return true;
}

#endif
