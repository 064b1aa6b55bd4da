/* What a core has put out, kept until its partner takes it. */
#ifndef PLATTER_MODEL_NEWS_H
#define PLATTER_MODEL_NEWS_H

#include "model/pins.h"

#define NEWS_PLACES 64

struct model_news {
    struct {
        struct transfer transfer;
        uint32_t delay_cycles; /* from the start of the call that led to it */
    } transfers[NEWS_PLACES];
    uint32_t transfers_in, transfers_out;

    uint32_t completions[NEWS_PLACES];
    uint32_t completions_in, completions_out;

    struct medium_transfer medium;
    bool has_medium;
};

static inline void news_add_transfer(struct model_news *news, struct transfer transfer,
                                     uint32_t delay_cycles)
{
    uint32_t place = news->transfers_in++ % NEWS_PLACES;
    news->transfers[place].transfer = transfer;
    news->transfers[place].delay_cycles = delay_cycles;
}

static inline void news_add_completion(struct model_news *news, uint32_t beat)
{
    news->completions[news->completions_in++ % NEWS_PLACES] = beat;
}

#endif
